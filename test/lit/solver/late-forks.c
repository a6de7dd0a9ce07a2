// A proof by clusters allows main to fork after it has synchronized.
//
// RUN: %wakeproof --format=json %s -- | FileCheck %s --check-prefix=APART
// RUN: %exits 1 %wakeproof %s -- -DTOO_LATE | FileCheck %s --check-prefix=HANGS

// APART: "verdict": "proved"
// APART-NEXT: decided in {{[0-9]+}} clusters
// HANGS: [deadlock-lost-wakeup]

#include <pthread.h>
#include <semaphore.h>

enum { Pairs = 12 };
static sem_t loaded, items[Pairs], greeting;

static void *produce(void *item) {
  sem_post(item);
  sem_post(item);
  return 0;
}

static void *consume(void *item) {
  sem_wait(item);
  sem_wait(item);
  return 0;
}

int main(void) {
  pthread_t loader, greeter, threads[2 * Pairs];
  pthread_create(&loader, 0, produce, &loaded);
  sem_wait(&loaded);
  for (int i = 0; i < Pairs; ++i) {
    pthread_create(&threads[2 * i], 0, produce, &items[i]);
    pthread_create(&threads[2 * i + 1], 0, consume, &items[i]);
  }
#ifdef TOO_LATE
  sem_wait(&greeting);
#endif
  pthread_create(&greeter, 0, produce, &greeting);
  sem_wait(&greeting);
  for (int i = 0; i < 2 * Pairs; ++i)
    pthread_join(threads[i], 0);
  pthread_join(greeter, 0);
  pthread_join(loader, 0);
}
