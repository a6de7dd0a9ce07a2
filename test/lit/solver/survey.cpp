// A class with too many inputs to search is still looked into.
//
// RUN: %wakeproof --require=bounded %s -- 2>&1 | FileCheck %s --check-prefix=QUIET
// RUN: %exits 1 %wakeproof %s -- -DBUG | FileCheck %s --implicit-check-not=warning:

// QUIET: 'Store' is bounded: with one value for all inputs, {{[23]}} of 3 methods alone, and {{[1-9]}} pair

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

class Store {
public:
  Store() {
    for (int i = 0; i < 24; ++i)
      shards = 2 * shards + (rand() > 100);
  }
  void read() {
    pthread_mutex_lock(&mutex);
    while (shards >= 0 && !filled)
      // CHECK: :[[@LINE+2]]:{{.*}}warning: {{.*}}although 'filled' is true
      // CHECK: each number is 0
      pthread_cond_wait(&changed, &mutex);
    pthread_mutex_unlock(&mutex);
  }
  void fill() {
    pthread_mutex_lock(&mutex);
    filled = true;
#ifndef BUG
    pthread_cond_broadcast(&changed);
#endif
    pthread_mutex_unlock(&mutex);
  }
  // It is only the one value that keeps this loop going.
  void flush() {
    pthread_mutex_lock(&mutex);
    while (rand() < 2)
      sched_yield();
    pthread_mutex_unlock(&mutex);
  }

private:
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
  int shards = 0;
  bool filled = false;
};
