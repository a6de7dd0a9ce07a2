// A second unlock.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <mutex>

std::mutex m;

int main() {
  m.lock();
  m.unlock();
#ifdef BUG
  m.unlock();
#endif
}

// CHECK: :14:{{[0-9]+}}: warning: 'main' unlocks 'm' without holding it [deadlock-misuse]
// CHECK: :12:{{[0-9]+}}: note: 2. main unlocks 'm'

// CHECK: wakeproof: 1 finding;
