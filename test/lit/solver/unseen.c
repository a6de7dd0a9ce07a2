// Code that we cannot see may end a wait, if it can reach what the wait tests.
//
// RUN: %exits 1 %wakeproof %s -- '-DCALL=0' 2>&1 | FileCheck %s --check-prefix=HANGS
// RUN: %exits 1 %wakeproof %s -- '-DCALL=elsewhere(0)' 2>&1 | FileCheck %s --check-prefix=HANGS
// RUN: %wakeproof %s -- '-DCALL=elsewhere(&gate)' 2>&1 | FileCheck %s --check-prefix=UNKNOWN
// RUN: %wakeproof %s -- '-DCALL=elsewhere(open_gate)' 2>&1 | FileCheck %s --check-prefix=UNKNOWN
// RUN: %wakeproof %s -- '-DCALL=elsewhere(0)' -DVISIBLE 2>&1 | FileCheck %s --check-prefix=UNKNOWN

#include <pthread.h>

void elsewhere(void *);

#ifndef VISIBLE
static
#endif
struct {
  pthread_mutex_t mutex;
  pthread_cond_t opened;
  int is_open;
} gate = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

static void open_gate(void) {
  pthread_mutex_lock(&gate.mutex);
  gate.is_open = 1;
  pthread_cond_signal(&gate.opened);
  pthread_mutex_unlock(&gate.mutex);
}

int main(void) {
  CALL;
  pthread_mutex_lock(&gate.mutex);
  while (!gate.is_open)
    pthread_cond_wait(&gate.opened, &gate.mutex);
  pthread_mutex_unlock(&gate.mutex);
}

// HANGS: [deadlock-lost-wakeup]
// UNKNOWN: unseen.c:30:{{.*}} is unknown: 'elsewhere' has no definition here
