// A timed waiter that takes the notification and reports a timeout strands the
// other waiter. std::condition_variable can do that, and glibc cannot.
//
// RUN: %wakeproof %s -- 2>&1 | grep 'no findings'
// RUN: %exits 1 %wakeproof %s -- -DSTANDARD | FileCheck %s
// CHECK: warning: {{.*}}the notification wakes only
// CHECK: note: {{.*}}times out

#include <condition_variable>
#include <mutex>
#include <pthread.h>

class Permits {
public:
  void give() {
    std::lock_guard<std::mutex> guard(mutex);
    ++count;
#ifdef STANDARD
    changed.notify_one();
#else
    pthread_cond_signal(&changed);
#endif
  }
  void take() {
    std::unique_lock<std::mutex> guard(mutex);
    while (count < 1)
#ifdef STANDARD
      changed.wait(guard);
#else
      pthread_cond_wait(&changed, mutex.native_handle());
#endif
    --count;
  }
  void tryTake() {
    std::unique_lock<std::mutex> guard(mutex);
    while (count < 1)
#ifdef STANDARD
      if (changed.wait_for(guard, std::chrono::seconds(1)) ==
          std::cv_status::timeout)
#else
      if (pthread_cond_timedwait(&changed, mutex.native_handle(), &deadline))
#endif
        return;
    --count;
  }

private:
  std::mutex mutex;
#ifdef STANDARD
  std::condition_variable changed;
#else
  pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
  timespec deadline = {1, 0};
#endif
  int count = 0;
};
