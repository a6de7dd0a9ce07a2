// A chain of gates is decided gate by gate. Closed to a ring it is one cluster,
// and hangs although each gate alone looks fine.
//
// RUN: %wakeproof --format=json %s -- -DFIRST_OPEN=1 | FileCheck %s --check-prefix=CHAIN
// RUN: %exits 1 %wakeproof %s -- -DFIRST_OPEN=0 2>&1 | FileCheck %s --check-prefix=RING

#include <pthread.h>

enum { Stages = 30 };

static struct gate {
  pthread_mutex_t mutex;
  pthread_cond_t opened;
  int is_open;
} gates[Stages + 1];

static void *stage(void *argument) {
  struct gate *in = argument;
  struct gate *out = !FIRST_OPEN && in == &gates[Stages - 1] ? gates : in + 1;
  pthread_mutex_lock(&in->mutex);
  while (!in->is_open)
    pthread_cond_wait(&in->opened, &in->mutex);
  pthread_mutex_unlock(&in->mutex);
  pthread_mutex_lock(&out->mutex);
  out->is_open = 1;
  pthread_cond_signal(&out->opened);
  pthread_mutex_unlock(&out->mutex);
  return 0;
}

int main(void) {
  pthread_t threads[Stages];
  gates[0].is_open = FIRST_OPEN;
  for (int i = 0; i < Stages; ++i)
    pthread_create(&threads[i], 0, stage, &gates[i]);
  for (int i = 0; i < Stages; ++i)
    pthread_join(threads[i], 0);
}

// CHAIN: "verdict": "proved"
// CHAIN-NEXT: decided in 31 clusters
// RING: [deadlock-lost-wakeup]
