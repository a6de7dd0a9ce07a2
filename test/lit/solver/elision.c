// A lock that orders nothing leaves the net, so monitors that share only a log
// are decided apart.
//
// RUN: %wakeproof --format=json %s -- | FileCheck %s --check-prefix=APART
// RUN: %wakeproof --format=json %s -- -DNESTED | FileCheck %s --check-prefix=APART
//
// It stays if it lies on a cycle, or if a thread keeps it.
// RUN: %exits 1 %wakeproof --format=json %s -- -DNESTED -DREVERSED | FileCheck %s --check-prefix=HANGS
// RUN: %exits 1 %wakeproof --format=json %s -- -DKEPT | FileCheck %s --check-prefix=HANGS

// APART: "entry": "main"
// APART: "verdict": "proved"
// APART-NEXT: decided in {{[0-9]+}} clusters
// HANGS: "entry": "main"
// HANGS-NOT: "verdict": "proved"
// HANGS: "verdict": "deadlock"

#include <pthread.h>
#include <semaphore.h>

enum { Pairs = 12 };
static sem_t items[Pairs];
static pthread_mutex_t journal = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t console = PTHREAD_MUTEX_INITIALIZER;

static void print(pthread_mutex_t *outer, pthread_mutex_t *inner) {
  pthread_mutex_lock(outer);
#ifdef NESTED
  pthread_mutex_lock(inner);
  pthread_mutex_unlock(inner);
#endif
  pthread_mutex_unlock(outer);
}

static void *produce(void *item) {
  print(&journal, &console);
  sem_post(item);
  return 0;
}

static void *consume(void *item) {
  sem_wait(item);
#ifdef REVERSED
  print(&console, &journal);
#elif defined(KEPT)
  pthread_mutex_lock(&journal);
#else
  print(&journal, &console);
#endif
  return 0;
}

int main(void) {
  pthread_t threads[2 * Pairs];
  for (int i = 0; i < Pairs; ++i) {
    pthread_create(&threads[2 * i], 0, produce, &items[i]);
    pthread_create(&threads[2 * i + 1], 0, consume, &items[i]);
    print(&journal, &console);
  }
  for (int i = 0; i < 2 * Pairs; ++i)
    pthread_join(threads[i], 0);
}
