// A join of a detached thread.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <thread>

void worker() {}

int main() {
  std::thread t(worker);
  t.detach();
#ifdef BUG
  t.join();
#endif
}

// CHECK: :14:{{[0-9]+}}: warning: 'main' joins {{.*}}, which is not joinable [deadlock-misuse]
// CHECK: :12:{{[0-9]+}}: note: {{.*}} main detaches

// CHECK: wakeproof: 1 finding;
