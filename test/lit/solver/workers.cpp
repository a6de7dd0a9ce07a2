// A vector of identical threads is proved for any length, but only if nothing
// depends on that length.
//
// RUN: %wakeproof --require=proved %s -- '-DLOOP=;wanted>0;--wanted' -DSEATS=0
// RUN: %wakeproof --require=proved %s -- '-DLOOP=int i=0;i<wanted;++i' -DSEATS=0
//
// These hang with many workers only.
// RUN: not %wakeproof --require=proved %s -- '-DLOOP=;wanted>0;--wanted' -DSEATS=500
// RUN: not %wakeproof --require=proved %s -- '-DLOOP=int i=0;i<wanted;++i' -DSEATS=0 \
// RUN:   '-DWAKES=workers.size()<500'

#include <cstdlib>
#include <pthread.h>
#include <thread>
#include <vector>

#ifndef WAKES
#define WAKES true
#endif

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static bool stop;
static int seated;

static void work() {
  pthread_mutex_lock(&mutex);
  while (!stop || (SEATS && seated == SEATS))
    pthread_cond_wait(&changed, &mutex);
  ++seated;
  pthread_mutex_unlock(&mutex);
}

int main(int, char **argv) {
  std::vector<std::thread> workers;
  int wanted = std::atoi(argv[1]);
  for (LOOP)
    workers.emplace_back(work);
  pthread_mutex_lock(&mutex);
  stop = true;
  pthread_mutex_unlock(&mutex);
  if (WAKES)
    pthread_cond_broadcast(&changed);
  for (std::thread &worker : workers)
    worker.join();
}
