// A check on an unfollowed value hides nothing, if all it can do is to end the
// program before that has started.
//
// RUN: %exits 1 %wakeproof %s -- '-DOTHERWISE=return 1' | FileCheck %s
// RUN: %wakeproof %s -- '-DOTHERWISE=sem_post(&ready)' 2>&1 | FileCheck %s --check-prefix=NEEDED

// NEEDED: 'main' is unknown: whether a thread hangs depends on a value that is not followed

#include <math.h>
#include <semaphore.h>

static sem_t ready;
double scale = 0.5;

int main(void) {
  if (sinh(scale) > 2)
    OTHERWISE;
  // CHECK: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  sem_wait(&ready);
}
