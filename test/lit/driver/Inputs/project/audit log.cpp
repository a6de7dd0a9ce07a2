#include "bank.h"

void AuditLog::record() { std::lock_guard<std::mutex> lock(mutex_); }
