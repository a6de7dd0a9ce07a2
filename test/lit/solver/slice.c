// Only data that decides synchronization is left in the slice.
//
// RUN: %wakeproof --dump=slice %s -- | FileCheck %s --implicit-check-not=served \
// RUN:   --implicit-check-not=checksum --implicit-check-not=balance

#include <assert.h>
#include <pthread.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int served, balance, wanted = 1;

static int checksum(int n) { return n < 2 ? n : checksum(n - 1) + n; }

int main(void) {
  assert(balance >= 0);
  if (wanted) {
    pthread_mutex_lock(&mutex);
    served += checksum(balance);
    pthread_mutex_unlock(&mutex);
  }
}

// CHECK: load {{.*}}wanted
// CHECK: acquire
