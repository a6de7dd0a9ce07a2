// The loop polls a flag that the other thread leaves alone.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <atomic>
#include <thread>

std::atomic<bool> done{false};

void worker() {
#ifndef BUG
  done = true;
#endif
}

int main() {
  std::thread t(worker);
  while (!done)
    std::this_thread::yield();
  t.join();
}

// CHECK: warning: 'main' can spin for ever: {{.*}}'done'{{.*}} [deadlock-livelock]
// CHECK: main circles for ever in a loop that tests 'done'

// CHECK: wakeproof: 1 finding;
