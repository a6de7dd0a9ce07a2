// A wait without a predicate misses an early notification.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <condition_variable>
#include <mutex>
#include <thread>

std::mutex m;
std::condition_variable cv;
bool sent = false;

void sender() {
  std::lock_guard<std::mutex> lock(m);
  sent = true;
  cv.notify_one();
}

int main() {
  std::thread t(sender);
  {
    std::unique_lock<std::mutex> lock(m);
#ifndef BUG
    while (!sent)
#endif
      cv.wait(lock);
  }
  t.join();
}

// CHECK: warning: 'main' can sleep for ever on 'cv': the notification can come before the wait
// CHECK: sender notifies 'cv', but nobody sleeps on it yet
// CHECK: main falls asleep on 'cv'
// CHECK: note: a notification is not remembered

// CHECK: wakeproof: 1 finding;
