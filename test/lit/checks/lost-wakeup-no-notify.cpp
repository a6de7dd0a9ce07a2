// A change that nobody announces.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <condition_variable>
#include <mutex>
#include <thread>

std::mutex m;
std::condition_variable cv;
bool ready = false;

void worker() {
  std::unique_lock<std::mutex> lock(m);
  cv.wait(lock, [] { return ready; });
}

int main() {
  std::thread t(worker);
  {
    std::lock_guard<std::mutex> lock(m);
    ready = true;
  }
#ifndef BUG
  cv.notify_one();
#endif
  t.join();
}

// CHECK: warning: 'worker' can sleep for ever on 'cv' although 'ready' is true: no notification follows the change
// CHECK: worker falls asleep on 'cv'
// CHECK: main, holding 'm', sets 'ready' to true, but does not notify 'cv'
// CHECK: note: notify 'cv' after changing 'ready'

// CHECK: wakeproof: 1 finding;
