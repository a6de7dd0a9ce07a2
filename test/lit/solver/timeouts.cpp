// A timeout that never comes ends no wait.
//
// RUN: %wakeproof --require=proved %s -- '-DDUE=Clock::now() + std::chrono::seconds(1)' -DREADS=CLOCK_MONOTONIC
// RUN: %exits 1 %wakeproof %s -- '-DDUE=Clock::time_point::max()' -DREADS=CLOCK_MONOTONIC | FileCheck %s --check-prefix=GREATEST
// RUN: %exits 1 %wakeproof %s -- '-DDUE=Clock::now()' -DREADS=CLOCK_REALTIME | FileCheck %s --check-prefix=CLOCK
// RUN: %exits 1 %wakeproof %s -- '-DDUE=Clock::now()' -DREADS=CLOCK_MONOTONIC -DSECONDS=INT_MAX | FileCheck %s --check-prefix=CLOCK

#include <climits>
#include <condition_variable>
#include <mutex>
#include <pthread.h>

using Clock = std::chrono::steady_clock;

int main() {
  std::mutex mutex;
  std::condition_variable changed;
  std::unique_lock<std::mutex> lock(mutex);
  const Clock::time_point due = DUE;
  // GREATEST: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  changed.wait_until(lock, due, [] { return false; });

  pthread_condattr_t attributes;
  pthread_cond_t condition;
  timespec until;
  pthread_condattr_init(&attributes);
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
  pthread_cond_init(&condition, &attributes);
  clock_gettime(READS, &until);
#ifdef SECONDS
  until.tv_sec = SECONDS;
#endif
  // CLOCK: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  while (pthread_cond_timedwait(&condition, mutex.native_handle(), &until) == 0) {
  }
}
