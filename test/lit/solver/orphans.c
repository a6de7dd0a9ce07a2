// A thread that outlives its parent races with the next thread of that kind.
//
// RUN: %wakeproof --require=proved %s -- -DLOCKED
// RUN: %exits 1 %wakeproof %s -- | FileCheck %s

#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static _Atomic int is_open;
static int turn;
static pthread_t guest;

static void *enter(void *unused) {
  pthread_mutex_lock(&mutex);
  while (!is_open)
    // CHECK: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
    pthread_cond_wait(&changed, &mutex);
  pthread_mutex_unlock(&mutex);
  return 0;
}

static void *host(void *unused) {
  if (turn == 0) {
    pthread_create(&guest, 0, enter, 0);
    return 0;
  }
  is_open = 1;
#ifdef LOCKED
  pthread_mutex_lock(&mutex);
  pthread_mutex_unlock(&mutex);
#endif
  pthread_cond_signal(&changed);
  pthread_join(guest, 0);
  return 0;
}

int main(void) {
  for (turn = 0; turn < 2; ++turn) {
    pthread_t thread;
    pthread_create(&thread, 0, host, 0);
    pthread_join(thread, 0);
  }
}
