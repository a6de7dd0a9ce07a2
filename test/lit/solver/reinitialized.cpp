// A once flag that is made anew in the same place runs its function again.
//
// RUN: %wakeproof --require=proved %s -- -DRESETS
// RUN: %exits 1 %wakeproof %s -- | FileCheck %s

#include <mutex>
#include <new>
#include <pthread.h>
#include <semaphore.h>

static sem_t ready;
static void post() { sem_post(&ready); }

int main() {
  std::once_flag flag;
  pthread_once_t control = PTHREAD_ONCE_INIT;
  for (int turn = 0; turn < 2; ++turn) {
    std::call_once(flag, post);
    // CHECK: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
    sem_wait(&ready);
    pthread_once(&control, post);
    sem_wait(&ready);
#ifdef RESETS
    new (&flag) std::once_flag;
    control = PTHREAD_ONCE_INIT;
#endif
  }
}
