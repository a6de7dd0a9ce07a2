// The waiters' own count is not the change that lacks a notification.
//
// RUN: %exits 1 %wakeproof %s -- | FileCheck %s

#include <condition_variable>
#include <mutex>
#include <thread>

std::mutex mutex;
std::condition_variable changed;
unsigned state;

void await() {
  std::unique_lock lock(mutex);
  while (!(state & 1)) {
    state += 2;
    // CHECK: :[[@LINE+1]]:{{.*}}warning: {{.*}}the notification wakes only
    changed.wait(lock);
    state -= 2;
  }
}

int main() {
  std::jthread first(await), second(await);
  std::lock_guard lock(mutex);
  state |= 1;
  changed.notify_one();
}
