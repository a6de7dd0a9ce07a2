// An input is a free choice, but the same one each time that it is tested. A
// value that is not followed supports no warning, unless it makes no difference.
//
// RUN: %wakeproof --require=proved %s -- '-DFIRST=mode>10' '-DSECOND=mode<5'
// RUN: %exits 1 %wakeproof %s -- '-DFIRST=mode>10' '-DSECOND=mode<12' 2>&1 \
// RUN:   | FileCheck %s --check-prefix=CYCLE
// RUN: %wakeproof --require=proved %s -- '-DFIRST=(mode&6)==6' '-DSECOND=(mode&2)==0'
// RUN: %wakeproof --require=proved %s -- '-DFIRST=mode%%10==7' '-DSECOND=mode%%2==0'
// RUN: %exits 1 %wakeproof %s -- '-DFIRST=mode%%1000==777' '-DSECOND=mode%%7==3' 2>&1 \
// RUN:   | FileCheck %s --check-prefix=CYCLE
// RUN: %wakeproof %s -- '-DFIRST=ratio*ratio>2' '-DSECOND=1' 2>&1 \
// RUN:   | FileCheck %s --check-prefix=UNKNOWN
// RUN: %exits 1 %wakeproof %s -- '-DFIRST=(ratio>2?1:2)' '-DSECOND=1' 2>&1 \
// RUN:   | FileCheck %s --check-prefix=CYCLE

#include <pthread.h>
#include <stdlib.h>

static pthread_mutex_t a = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t b = PTHREAD_MUTEX_INITIALIZER;
static int mode;
static double ratio;

static void both(pthread_mutex_t *first, pthread_mutex_t *second) {
  pthread_mutex_lock(first);
  pthread_mutex_lock(second);
  pthread_mutex_unlock(second);
  pthread_mutex_unlock(first);
}

static void *other(void *unused) {
  if (FIRST)
    both(&a, &b);
  return 0;
}

int main(void) {
  pthread_t thread;
  mode = rand();
  ratio = mode / 3.0;
  pthread_create(&thread, 0, other, 0);
  if (SECOND)
    both(&b, &a);
  pthread_join(thread, 0);
}

// CYCLE: [deadlock-lock-cycle]
// UNKNOWN: inputs.c:{{.*}} is unknown: whether a thread hangs depends on a value that is not followed
