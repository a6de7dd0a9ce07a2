// An atomic flag does not close the gap between the test and the sleep.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

std::mutex m;
std::condition_variable cv;
std::atomic<bool> stop{false};

void worker() {
  std::unique_lock<std::mutex> lock(m);
  while (!stop)
    cv.wait(lock);
}

int main() {
  std::thread t(worker);
  {
#ifndef BUG
    std::lock_guard<std::mutex> lock(m);
#endif
    stop = true;
  }
  cv.notify_one();
  t.join();
}

// CHECK: :18:{{[0-9]+}}: warning: 'worker' can sleep for ever on 'cv' although 'stop' is true [deadlock-lost-wakeup]
// CHECK: note: 1. worker, holding 'm', finds 'stop' false
// CHECK: note: 2. main sets 'stop' to true without holding 'm'
// CHECK: note: 3. main notifies 'cv', but nobody sleeps on it yet
// CHECK: note: 4. worker falls asleep on 'cv'
// CHECK: note: 5. main waits for ever to join worker
// CHECK: :27:{{[0-9]+}}: note: hold 'm' while setting 'stop'

// CHECK: wakeproof: 1 finding;
