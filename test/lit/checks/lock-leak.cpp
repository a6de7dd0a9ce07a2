// An exception skips the unlock.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <mutex>
#include <thread>

std::mutex m;

void worker() {
  try {
    m.lock();
    throw 1;
  } catch (int) {
#ifndef BUG
    m.unlock();
#endif
  }
}

int main() {
  std::thread(worker).join();
  std::lock_guard<std::mutex> lock(m);
}

// CHECK: warning: {{.*}} in 'worker' leaves {{.*}} [deadlock-lock-leak]
// CHECK: :13:{{[0-9]+}}: note: 1. worker locks 'm'
// CHECK: :14:{{[0-9]+}}: note: unlock 'm' before this exception leaves

// CHECK: wakeproof: 1 finding;
