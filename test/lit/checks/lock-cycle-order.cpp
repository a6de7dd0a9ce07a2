// Two locks in opposite orders.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <mutex>
#include <thread>

std::mutex a, b;

void other() { std::lock_guard<std::mutex> first(a), second(b); }

int main() {
  std::thread t(other);
  {
#ifdef BUG
    std::lock_guard<std::mutex> first(b), second(a);
#else
    std::lock_guard<std::mutex> first(a), second(b);
#endif
  }
  t.join();
}

// CHECK: warning: {{.*}} in opposite orders [deadlock-lock-cycle]
// CHECK-DAG: other, holding 'a', waits for ever to lock 'b', which main holds
// CHECK-DAG: main, holding 'b', waits for ever to lock 'a', which other holds
// CHECK: in the same order everywhere

// CHECK: wakeproof: 1 finding;
