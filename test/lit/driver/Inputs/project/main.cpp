#include "bank.h"

int main() {
  AuditLog log;
  log.record();
}
