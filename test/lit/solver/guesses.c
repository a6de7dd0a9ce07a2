// A witness may pass guesses as long as it needs none to come out one way.
//
// RUN: %exits 1 %wakeproof %s -- | FileCheck %s
// RUN: %wakeproof %s -- -DNEEDED 2>&1 | FileCheck %s --check-prefix=NEEDED

// NEEDED: 'main' is unknown: whether a thread hangs depends on a value that is not followed

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
double level = 0.5;

int main(int argc, char **argv) {
  int tries = 0;
  // The C library's variables are inputs, and not another file's.
  if (getopt(argc, argv, "n:") == 'n' && (!*optarg || argv[optind++] || !stdin))
    return 0;
  pthread_mutex_lock(&mutex);
  // The loop may go round, and the assertion fail, on the way.
  while (sin(level *= 1.5) > 0.25) {
    pthread_mutex_unlock(&mutex);
    pthread_mutex_lock(&mutex);
  }
  if (cos(level) > 2.5 && ++tries)
    if (tries == 1)
      abort();
#ifdef NEEDED
  if (tan(level) > 0.25)
    return 0;
#endif
  // CHECK: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-self-lock]
  pthread_mutex_lock(&mutex);
}
