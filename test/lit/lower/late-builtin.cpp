// An implicit assignment that is defined only during lowering may be the first
// to need __builtin_memcpy.
//
// RUN: %wakeproof --require=proved %s -- -nostdinc++ -isystem %S/Inputs

#include <assigns-later.h>

struct Record {
  struct Name {
    Name &operator=(const Name &) { return *this; }
  } name;
  int numbers[4];
};

int main() {
  Record a = {}, b = {};
  assign(a, b);
}
