// Two sleepers need one change, and only one is woken.
//
// RUN: not %wakeproof %s -- -DBUG 2>&1 | FileCheck %s
// RUN: %wakeproof --require=bounded %s --

#include <condition_variable>
#include <mutex>
#include <thread>

std::mutex m;
std::condition_variable cv;
bool go = false;

void runner() {
  std::unique_lock<std::mutex> lock(m);
  cv.wait(lock, [] { return go; });
}

int main() {
  std::thread a(runner), b(runner);
  {
    std::lock_guard<std::mutex> lock(m);
    go = true;
  }
#ifdef BUG
  cv.notify_one();
#else
  cv.notify_all();
#endif
  a.join();
  b.join();
}

// CHECK: warning: 'runner{{.*}}' can sleep for ever on 'cv': the notification wakes only 'runner
// CHECK: main notifies 'cv', which wakes runner{{.*}} and not runner
// CHECK: note: wake all threads that sleep on 'cv'

// CHECK: wakeproof: 1 finding;
