// Only a schedule in which every thread holds its first lock hangs. Widening
// would never get there.
//
// RUN: %exits 1 %wakeproof %s -- 2>&1 | FileCheck %s

#include <pthread.h>

enum { Seats = 50 };
static pthread_mutex_t forks[Seats];

static void *dine(void *seat) {
  pthread_mutex_t *left = seat;
  pthread_mutex_t *right = &forks[(left - forks + 1) % Seats];
  pthread_mutex_lock(left);
  pthread_mutex_lock(right);
  pthread_mutex_unlock(right);
  pthread_mutex_unlock(left);
  return 0;
}

int main(void) {
  pthread_t threads[Seats];
  for (int i = 0; i < Seats; ++i)
    pthread_create(&threads[i], 0, dine, &forks[i]);
  for (int i = 0; i < Seats; ++i)
    pthread_join(threads[i], 0);
}

// CHECK: deep.c:15:{{.*}} [deadlock-lock-cycle]
// CHECK: 1 finding
