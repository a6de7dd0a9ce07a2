// A cancelled wait takes its mutex again, and then runs the cleanup handlers.
// RUN: %wakeproof --require=bounded %s -- -std=gnu89
// RUN: %wakeproof --require=bounded %s -- -std=gnu11 -O2
// RUN: not %wakeproof %s -- -DNO_HANDLER 2>&1 | FileCheck %s
// CHECK: [deadlock-lock-leak]
#include <pthread.h>

static pthread_mutex_t Lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t Never = PTHREAD_COND_INITIALIZER;

static void release(void *Mutex) {
#ifndef NO_HANDLER
  pthread_mutex_unlock(Mutex);
#endif
}
static void *sleeper(void *Unused) {
  pthread_mutex_lock(&Lock);
  pthread_cleanup_push(release, &Lock);
  for (;;)
    pthread_cond_wait(&Never, &Lock);
  pthread_cleanup_pop(1);
  return Unused;
}

int main(void) {
  pthread_t Thread;
  pthread_create(&Thread, 0, sleeper, 0);
  pthread_cancel(Thread);
  pthread_join(Thread, 0);
  pthread_mutex_lock(&Lock);
  return 0;
}
