// An obstacle hides only what depends on it.
//
// RUN: %exits 1 %wakeproof --format=json %s -- '-DOBSTACLE=flockfile(stdout)' -DWHEN=1 | FileCheck %s --check-prefix=FOUND
// RUN: %exits 1 %wakeproof --format=json %s -- '-DOBSTACLE=marks[slot] = 1' '-DWHEN=(marks[0] || 1) && enabled' | FileCheck %s --check-prefix=FOUND
// RUN: (%wakeproof %s -- '-DOBSTACLE=marks[slot] = 1' '-DWHEN=!marks[0]' 2>&1 || true) | FileCheck %s --check-prefix=DEPENDS
//
// What is not understood may have started a thread that posts.
// RUN: (%wakeproof %s -- '-DOBSTACLE=flockfile(stdout); sem_wait(&ready)' -DWHEN=0 2>&1 || true) | FileCheck %s --check-prefix=DEPENDS

// FOUND: "entry": "main"
// FOUND-NOT: "verdict": "unknown"
// FOUND: "verdict": "deadlock"
// DEPENDS: 'main' is unknown

#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static sem_t ready;
static int marks[4], enabled = 1;
double scale = 0.5;

int main(void) {
  int slot = (int)sinh(scale);
  OBSTACLE;
  pthread_mutex_lock(&mutex);
  if (WHEN)
    pthread_mutex_lock(&mutex);
}
