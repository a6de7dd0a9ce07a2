// A join under a lock that the joined thread needs.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <mutex>
#include <thread>

std::mutex m;

void worker() { std::lock_guard<std::mutex> lock(m); }

int main() {
  std::thread t(worker);
  std::unique_lock<std::mutex> lock(m);
#ifndef BUG
  lock.unlock();
#endif
  t.join();
}

// CHECK: warning: {{.*}} can wait for each other for ever: 'main' holds 'm' while it waits to join worker [deadlock-lock-cycle]
// CHECK: note: 1. main locks 'm'
// CHECK-DAG: worker waits for ever to lock 'm', which main holds
// CHECK-DAG: main, holding 'm', waits for ever to join worker
// CHECK: note: release 'm' before waiting to join worker

// CHECK: wakeproof: 1 finding;
