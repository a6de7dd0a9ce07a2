// A class with too many inputs to search says so, and is not guessed at.
//
// RUN: %wakeproof %s -- 2>&1 | FileCheck %s

// CHECK: 'Store' is unknown: the search stopped at its budget

#include <pthread.h>
#include <stdlib.h>

class Store {
public:
  Store() {
    for (int i = 0; i < 24; ++i)
      shards = 2 * shards + (rand() > 100);
  }
  void read() {
    if (shards < 0)
      return;
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
  }

private:
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  int shards = 0;
};
