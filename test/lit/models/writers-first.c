// A reader may take its lock again, unless writers are preferred.
// RUN: %{variants} %s -D_GNU_SOURCE
#include <pthread.h>

#ifdef PREFERRED
// PREFERRED: [deadlock-lock-cycle]
static pthread_rwlock_t Table = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
#else
static pthread_rwlock_t Table = PTHREAD_RWLOCK_INITIALIZER;
#endif

static void *update(void *Unused) {
  pthread_rwlock_wrlock(&Table);
  pthread_rwlock_unlock(&Table);
  return Unused;
}

int main(void) {
  pthread_t Writer;
  pthread_create(&Writer, 0, update, 0);
  pthread_rwlock_rdlock(&Table);
  pthread_rwlock_rdlock(&Table);
  pthread_rwlock_unlock(&Table);
  pthread_rwlock_unlock(&Table);
  pthread_join(Writer, 0);
}
