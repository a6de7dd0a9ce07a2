// The notification depends on a field that the predicate does not test.
// RUN: %wakeproof --sites %s 2>&1 | FileCheck %s
#include <pthread.h>

struct batch { pthread_mutex_t lock; pthread_cond_t done; int open; long bytes; };

void batch_begin(struct batch *b, long size) {
  pthread_mutex_lock(&b->lock);
  ++b->open, b->bytes += size;
  pthread_mutex_unlock(&b->lock);
}
void batch_end(struct batch *b, long size) {
  pthread_mutex_lock(&b->lock);
  --b->open, b->bytes -= size;
  if (b->bytes == 0)
    pthread_cond_broadcast(&b->done);
  pthread_mutex_unlock(&b->lock);
}
void batch_await(struct batch *b) {
  pthread_mutex_lock(&b->lock);
  // CHECK: outside-data.c:[[#@LINE+2]]:5: note: this wait on 'batch::done' is unknown: whether 'batch_end' wakes it depends on 'bytes'
  while (b->open > 0)
    pthread_cond_wait(&b->done, &b->lock);
  pthread_mutex_unlock(&b->lock);
}
