// A join or a wait under a lock that the other side needs.
// RUN: %exits 1 %wakeproof %s 2>&1 | FileCheck %s --implicit-check-not=warning:
#include <pthread.h>

struct pump { pthread_mutex_t lock; pthread_t thread; int strokes; };
static void *work(void *argument) {
  struct pump *p = argument;
  pthread_mutex_lock(&p->lock);
  ++p->strokes;
  pthread_mutex_unlock(&p->lock);
  return 0;
}
void pump_start(struct pump *p) { pthread_create(&p->thread, 0, work, p); }
void pump_stop(struct pump *p) {
  pthread_mutex_lock(&p->lock);
  // CHECK: blocked-under-lock.c:[[#@LINE+1]]:3: warning: {{.*}}'pump_stop' holds 'p.lock' while it waits to join work
  pthread_join(p->thread, 0);
  pthread_mutex_unlock(&p->lock);
}

// The thread has said that it is done with the lock.
struct job { pthread_mutex_t lock; pthread_t thread; int done; };
static void *finish(void *argument) {
  struct job *j = argument;
  pthread_mutex_lock(&j->lock);
  j->done = 1;
  pthread_mutex_unlock(&j->lock);
  return 0;
}
void job_start(struct job *j) { pthread_create(&j->thread, 0, finish, j); }
void job_reap(struct job *j) {
  pthread_mutex_lock(&j->lock);
  if (j->done)
    pthread_join(j->thread, 0);
  pthread_mutex_unlock(&j->lock);
}

struct inbox { pthread_mutex_t outer, inner; pthread_cond_t filled; int letters; };
void inbox_take(struct inbox *b) {
  pthread_mutex_lock(&b->outer);
  pthread_mutex_lock(&b->inner);
  // CHECK: blocked-under-lock.c:[[#@LINE+2]]:5: warning: {{.*}}'inbox_take' holds 'b.outer' while it sleeps on 'b.filled'
  while (!b->letters)
    pthread_cond_wait(&b->filled, &b->inner);
  --b->letters;
  pthread_mutex_unlock(&b->inner);
  pthread_mutex_unlock(&b->outer);
}
void inbox_put(struct inbox *b) {
  pthread_mutex_lock(&b->outer);
  pthread_mutex_lock(&b->inner);
  ++b->letters;
  pthread_cond_signal(&b->filled);
  pthread_mutex_unlock(&b->inner);
  pthread_mutex_unlock(&b->outer);
}
