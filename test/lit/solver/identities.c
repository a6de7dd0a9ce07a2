// Identical threads are only counted, until the program tells them apart.
//
// RUN: %wakeproof --require=proved %s -- -DWORKERS=100
// RUN: %exits 1 %wakeproof %s -- -DWORKERS=2 -DONE_BY_ONE 2>&1 | FileCheck %s

#include <pthread.h>
#include <semaphore.h>

static sem_t turns;

static void *worker(void *unused) {
  sem_wait(&turns);
  return 0;
}

int main(void) {
  pthread_t threads[WORKERS];
  sem_init(&turns, 0, 0);
  for (int i = 0; i < WORKERS; ++i)
    pthread_create(&threads[i], 0, worker, 0);
#ifndef ONE_BY_ONE
  for (int i = 0; i < WORKERS; ++i)
    sem_post(&turns);
#endif
  for (int i = 0; i < WORKERS; ++i) {
#ifdef ONE_BY_ONE
    // Some worker ends, but it need not be this one.
    sem_post(&turns);
#endif
    pthread_join(threads[i], 0);
  }
}

// CHECK: identities.c:12:{{.*}} [deadlock-lost-wakeup]
