// A counter without a limit is a token count, and Z3 covers all its values.
//
// RUN: %wakeproof --format=json %s -- | FileCheck %s --check-prefix=PROVED
// RUN: %exits 1 %wakeproof %s -- -DQUIET_AT=0 2>&1 | FileCheck %s --check-prefix=HANGS
//
// A fault beyond the search must not be proved away. Its site shows it.
// RUN: %exits 1 %wakeproof --max-markings=9000 %s -- -DSTUCK_AT=1000000 2>&1 \
// RUN:   | FileCheck %s --check-prefix=BOUNDED

#include <pthread.h>
#include <stdio.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int pending, closed;

static void *consumer(void *unused) {
  pthread_mutex_lock(&mutex);
  for (;;) {
    while (!closed && pending == 0)
      pthread_cond_wait(&changed, &mutex);
    if (pending == 0)
      break;
#ifdef STUCK_AT
    if (pending == STUCK_AT)
      pthread_mutex_lock(&mutex);
#endif
    --pending;
  }
  pthread_mutex_unlock(&mutex);
  return 0;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, consumer, 0);
  while (getchar() != EOF) {
    pthread_mutex_lock(&mutex);
    ++pending;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&mutex);
  }
  pthread_mutex_lock(&mutex);
  closed = 1;
#ifdef QUIET_AT
  if (pending != QUIET_AT)
#endif
    pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);
  pthread_join(thread, 0);
}

// PROVED: "verdict": "proved"
// PROVED-NEXT: an invariant covers any number
// HANGS: [deadlock-lost-wakeup]
// BOUNDED-DAG: warning: 'consumer' locks 'mutex' while it already holds it
// BOUNDED-DAG: 'main' is bounded: the search stopped at its budget of 9000 markings
