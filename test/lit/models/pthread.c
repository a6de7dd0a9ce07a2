// POSIX threads, from C and from old C++.
// RUN: %{variants} %s -std=gnu89 -D_GNU_SOURCE
// RUN: %{correct} %s -x c++ -std=c++98
#include "Inputs/expect.h"

#include <errno.h>
#include <semaphore.h>

static pthread_mutex_t Mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t Changed = PTHREAD_COND_INITIALIZER;
static pthread_barrier_t Barrier;
static pthread_rwlock_t Table;
static pthread_once_t Once = PTHREAD_ONCE_INIT;
static pthread_key_t Key;
static sem_t Gone;
static int Ready, Runs;

static void kinds(void) {
  static pthread_mutex_t Static = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
  pthread_mutex_t Checked;
  pthread_mutexattr_t Attributes;
  pthread_spinlock_t Spin;
  pthread_mutexattr_init(&Attributes);
#ifndef NORMAL
  pthread_mutexattr_settype(&Attributes, PTHREAD_MUTEX_ERRORCHECK);
#endif
  pthread_mutex_init(&Checked, &Attributes);
  pthread_mutex_lock(&Checked);
  // NORMAL: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  EXPECT(pthread_mutex_lock(&Checked) == EDEADLK);
  pthread_mutex_unlock(&Checked);
  EXPECT(pthread_mutex_unlock(&Checked) == EPERM);

  pthread_mutex_lock(&Static);
  EXPECT(pthread_mutex_trylock(&Static) == 0);
  pthread_mutex_unlock(&Static);
  pthread_mutex_unlock(&Static);

  pthread_spin_init(&Spin, PTHREAD_PROCESS_PRIVATE);
  pthread_spin_lock(&Spin);
  EXPECT(pthread_spin_trylock(&Spin) == EBUSY);
  pthread_spin_unlock(&Spin);
}

static void count(void) { ++Runs; }
static void farewell(void *Semaphore) { sem_post((sem_t *)Semaphore); }
static void unlock(void *Lock) { pthread_mutex_unlock((pthread_mutex_t *)Lock); }
static void leave(void) {
  pthread_mutex_lock(&Mutex);
  pthread_cleanup_push(unlock, &Mutex);
  pthread_exit(&Ready);
  pthread_cleanup_pop(0);
}

static void *work(void *Unused) {
  pthread_once(&Once, count);
#ifndef NO_POST
  pthread_setspecific(Key, &Gone);
#endif
#ifdef WRITER
  // WRITER: warning: {{.*}}[deadlock-
  pthread_rwlock_wrlock(&Table);
#else
  pthread_rwlock_rdlock(&Table);
#endif
  pthread_rwlock_unlock(&Table);
  pthread_barrier_wait(&Barrier);
  pthread_mutex_lock(&Mutex);
  Ready = 1;
#ifndef SILENT
  pthread_cond_broadcast(&Changed);
#endif
  pthread_mutex_unlock(&Mutex);
  leave();
  return Unused;
}

int main(void) {
  pthread_t Worker;
  pthread_attr_t Attributes;
  void *Result;
  kinds();
  sem_init(&Gone, 0, 0);
  EXPECT(sem_trywait(&Gone) == -1 && errno == EAGAIN);
  pthread_key_create(&Key, farewell);
  pthread_barrier_init(&Barrier, 0, 2);
  pthread_rwlock_init(&Table, 0);
  pthread_rwlock_rdlock(&Table);
  pthread_attr_init(&Attributes);
#ifdef DETACHED
  // DETACHED: [deadlock-misuse]
  pthread_attr_setdetachstate(&Attributes, PTHREAD_CREATE_DETACHED);
#endif
  pthread_create(&Worker, &Attributes, work, 0);
  pthread_once(&Once, count);
  pthread_barrier_wait(&Barrier);
  pthread_rwlock_unlock(&Table);

  pthread_mutex_lock(&Mutex);
  while (!Ready)
    // SILENT: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
    pthread_cond_wait(&Changed, &Mutex);
  pthread_mutex_unlock(&Mutex);
  // NO_POST: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  sem_wait(&Gone);
  pthread_join(Worker, &Result);
  EXPECT(Result == &Ready && Runs == 1);
  EXPECT(!pthread_equal(Worker, pthread_self()));
  // REACH: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  END;
  return 0;
}
