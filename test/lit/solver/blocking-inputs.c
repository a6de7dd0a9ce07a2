// A thread blocks for some values of an input, and passes for others.
//
// RUN: %exits 1 %wakeproof %s -- -DLEAST=1 | FileCheck %s
// RUN: %wakeproof --require=proved %s -- -DLEAST=2
// RUN: %wakeproof %s -- -DLEAST=2 -DUNFOLLOWED 2>&1 | FileCheck %s --check-prefix=UNFOLLOWED

// UNFOLLOWED: is unknown: whether a thread blocks depends on a value that is not followed

#include <math.h>
#include <semaphore.h>
#include <stdlib.h>

double share = 0.3;

int main(void) {
  sem_t slots;
  int count = rand();
  if (count < LEAST || count > 5)
    return 0;
#ifdef UNFOLLOWED
  count = (int)sinh(share);
#endif
  sem_init(&slots, 0, count);
  sem_wait(&slots);
  // CHECK: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  sem_wait(&slots);
}
