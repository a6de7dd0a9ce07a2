// A call under the lock takes it again.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <mutex>

#ifdef BUG
std::mutex m;
#else
std::recursive_mutex m;
#endif

void inner() { std::lock_guard lock(m); }

int main() {
  std::lock_guard lock(m);
  inner();
}

// CHECK: :14:{{[0-9]+}}: warning: 'main' locks 'm' while it already holds it [deadlock-self-lock]
// CHECK: :17:{{[0-9]+}}: note: 1. main locks 'm'
// CHECK: :14:{{[0-9]+}}: note: 2. main waits for ever to lock 'm', which it holds itself
// CHECK: :18:{{[0-9]+}}: note: main gets there through this call

// CHECK: wakeproof: 1 finding;
