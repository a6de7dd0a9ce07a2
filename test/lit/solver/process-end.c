// The end of the process frees nobody.
//
// RUN: %wakeproof --require=proved %s -- '-DGIVE_UP=exit(1)'
// RUN: %exits 1 %wakeproof %s -- '-DGIVE_UP=exit(1)' -DRELOCK | FileCheck %s --check-prefix=RELOCK
// RUN: %exits 1 %wakeproof %s -- '-DGIVE_UP=exit(0)' -DRELOCK -DALWAYS | FileCheck %s --check-prefix=RELOCK
// RUN: %exits 1 %wakeproof %s -- '-DGIVE_UP=exit(1)' -DFORGET | FileCheck %s --check-prefix=FORGET
// RUN: %exits 1 %wakeproof %s -- '-DGIVE_UP=die(2)' -DFORGET | FileCheck %s --check-prefix=FORGET
// RUN: %exits 1 %wakeproof %s -- '-DGIVE_UP=exit(1)' -DFORGET -DHANDLER | FileCheck %s --check-prefix=FORGET
//
// A thread that ends the process in good order may be what main waits for.
// RUN: %wakeproof %s -- '-DGIVE_UP=exit(0)' -DFORGET 2>&1 | FileCheck %s --check-prefix=PARKED
// RUN: %wakeproof --require=proved %s -- '-DGIVE_UP=exit(0)' -DFORGET -DALWAYS

// RELOCK: [deadlock-self-lock]
// FORGET: [deadlock-lost-wakeup]
// PARKED: is bounded: this waits until another thread ends the process

#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <unistd.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static sem_t finished;

static void die(int status) { _exit(status); }
static void release(void) {
  pthread_mutex_lock(&mutex);
  sem_post(&finished);
  pthread_mutex_unlock(&mutex);
}

static void *tick(void *unused) {
#ifndef ALWAYS
  while (write(1, ".", 1) == 1)
    sleep(1);
#endif
  GIVE_UP;
}

static void *work(void *unused) {
  pthread_mutex_lock(&mutex);
#ifdef RELOCK
  pthread_mutex_lock(&mutex);
#endif
  pthread_mutex_unlock(&mutex);
#ifndef FORGET
  sem_post(&finished);
#endif
  return 0;
}

int main(void) {
  pthread_t ticker, worker;
  sem_init(&finished, 0, 0);
#ifdef HANDLER
  atexit(release);
#endif
  pthread_create(&ticker, 0, tick, 0);
  pthread_create(&worker, 0, work, 0);
  sem_wait(&finished);
}
