// Rounds that change nothing but their counter are skipped, exactly.
//
// RUN: %wakeproof --require=proved %s -- -DEXPECTED=30000000
// RUN: %exits 1 %wakeproof %s -- -DEXPECTED=29999997 | FileCheck %s

#include <pthread.h>
#include <semaphore.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static sem_t finished;
static long total;

static void *count(void *unused) {
  int i;
  for (i = 0; i < 29999999; i += 3) {
    pthread_mutex_lock(&mutex);
    ++total;
    pthread_mutex_unlock(&mutex);
  }
  if (i == EXPECTED)
    sem_post(&finished);
  return 0;
}

int main(void) {
  pthread_t threads[3];
  for (int i = 0; i < 3; ++i)
    pthread_create(&threads[i], 0, count, 0);
  for (int i = 0; i < 3; ++i)
    // CHECK: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
    sem_wait(&finished);
}
