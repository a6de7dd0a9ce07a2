// The waiter expects more results than are made.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <condition_variable>
#include <mutex>
#include <thread>

std::mutex m;
std::condition_variable cv;
int pending = 2;

void finish() {
  std::lock_guard<std::mutex> lock(m);
  --pending;
  cv.notify_all();
}

int main() {
  std::thread t(finish);
#ifndef BUG
  finish();
#endif
  t.join();
  std::unique_lock<std::mutex> lock(m);
  cv.wait(lock, [] { return pending == 0; });
}

// CHECK: warning: 'main' can sleep for ever on 'cv': its condition never comes true ('pending' is 1)
// CHECK: finish, holding 'm', sets 'pending' to 1
// CHECK: :16:{{[0-9]+}}: note: this is the last change to 'pending': on every path, some thread must change 'pending'

// CHECK: wakeproof: 1 finding;
