// Each macro plants one lost wake-up in a handle that no client could open.
// RUN: %wakeproof --sites %s 2>&1 | FileCheck %s --check-prefix=CLEAN
// CLEAN: this wait on 'spool::work' is bounded: from any state, no one call that changes
// CLEAN: this wait on 'spool::idle' is bounded
// CLEAN: no findings
// RUN: %exits 1 %wakeproof %s -- -DSILENT_STOP 2>&1 | FileCheck %s --check-prefix=STOP
// RUN: %exits 1 %wakeproof %s -- -DUNLOCKED_STOP 2>&1 | FileCheck %s --check-prefix=UNLOCKED
// RUN: %exits 1 %wakeproof %s -- -DSILENT_IDLE 2>&1 | FileCheck %s --check-prefix=IDLE
// RUN: %exits 1 %wakeproof %s -- -DWAKE_ONE 2>&1 | FileCheck %s --check-prefix=ONE
#include <pthread.h>
#include <unistd.h>

struct spool {
  pthread_mutex_t lock;
  pthread_cond_t work, idle;
  pthread_t threads[4];
  int jobs, busy, sleepers, stopping, file;
};

static void *serve(void *argument) {
  struct spool *s = argument;
  pthread_mutex_lock(&s->lock);
  for (;;) {
    while (!s->jobs && !s->stopping) {
      ++s->sleepers;
      // STOP: monitors.c:[[#@LINE+3]]:7: warning: 'serve' can sleep for ever on {{.*}}stopping' is 1: no notification follows
      // UNLOCKED: monitors.c:[[#@LINE+2]]:7: warning: 'serve' can sleep for ever
      // ONE: monitors.c:[[#@LINE+1]]:7: warning: {{.*}} the notification wakes only
      pthread_cond_wait(&s->work, &s->lock);
      --s->sleepers;
    }
    if (!s->jobs)
      break;
    --s->jobs, ++s->busy;
    pthread_mutex_unlock(&s->lock);
    write(s->file, "x", 1);
    pthread_mutex_lock(&s->lock);
    --s->busy;
#ifndef SILENT_IDLE
    if (!s->jobs && !s->busy)
      pthread_cond_broadcast(&s->idle);
#endif
  }
  pthread_mutex_unlock(&s->lock);
  return 0;
}

void spool_open(struct spool *s, int file) {
  s->jobs = s->busy = s->sleepers = s->stopping = 0, s->file = file;
  pthread_mutex_init(&s->lock, 0);
  for (int i = 0; i < 4; ++i)
    pthread_create(&s->threads[i], 0, serve, s);
}

static void count_job(struct spool *s) { ++s->jobs; }

// The notification is rightly left out if nobody sleeps, and follows the unlock.
void spool_add(struct spool *s) {
  pthread_mutex_lock(&s->lock);
  count_job(s);
  int sleepers = s->sleepers;
  pthread_mutex_unlock(&s->lock);
  if (sleepers > 0)
    pthread_cond_signal(&s->work);
}

void spool_drain(struct spool *s) {
  pthread_mutex_lock(&s->lock);
  // IDLE: monitors.c:[[#@LINE+2]]:5: warning: 'spool_drain' can sleep for ever
  while (s->jobs || s->busy)
    pthread_cond_wait(&s->idle, &s->lock);
  pthread_mutex_unlock(&s->lock);
}

void spool_close(struct spool *s) {
#ifdef UNLOCKED_STOP
  // UNLOCKED: monitors.c:[[#@LINE+1]]:{{.*}} note: hold {{.*}}lock' while setting
  s->stopping = 1;
#else
  pthread_mutex_lock(&s->lock);
  s->stopping = 1;
  pthread_mutex_unlock(&s->lock);
#endif
#if defined(WAKE_ONE)
  pthread_cond_signal(&s->work);
#elif !defined(SILENT_STOP)
  pthread_cond_broadcast(&s->work);
#endif
  for (int i = 0; i < 4; ++i)
    pthread_join(s->threads[i], 0);
}
