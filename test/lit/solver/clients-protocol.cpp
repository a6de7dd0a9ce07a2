// What a method does with a lock says how a client may call it. Its name does
// not.
//
// RUN: %wakeproof %s -- 2>&1 | FileCheck %s --check-prefix=QUIET
// RUN: %exits 1 %wakeproof %s -- -DBUG | FileCheck %s --implicit-check-not=warning:

// QUIET: 'Journal' is bounded: clients of up to 3 threads
// QUIET: no findings

#include <pthread.h>

class Journal {
public:
  // It makes the mutex recursive, so it runs before all other calls.
  void prepare() {
    pthread_mutexattr_t kind;
    pthread_mutexattr_init(&kind);
#ifndef BUG
    pthread_mutexattr_settype(&kind, PTHREAD_MUTEX_RECURSIVE);
#endif
    pthread_mutex_init(&mutex, &kind);
  }
  void write() {
    pthread_mutex_lock(&mutex);
    flush();
    pthread_mutex_unlock(&mutex);
  }
  void flush() {
    // CHECK: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-self-lock]
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
  }
  // Each undoes the other.
  void quiet() { pthread_mutex_lock(&pause); }
  void loud() { pthread_mutex_unlock(&pause); }

private:
  pthread_mutex_t mutex, pause = PTHREAD_MUTEX_INITIALIZER;
};

// A second call of start() would lose the thread, so one signal is enough.
class Sweeper {
public:
  void start() { pthread_create(&thread, 0, run, this); }
  void stop() {
    pthread_mutex_lock(&mutex);
    stops = true;
    pthread_cond_signal(&changed);
    pthread_mutex_unlock(&mutex);
    pthread_join(thread, 0);
  }

private:
  static void *run(void *object) {
    Sweeper *self = static_cast<Sweeper *>(object);
    pthread_mutex_lock(&self->mutex);
    while (!self->stops)
      pthread_cond_wait(&self->changed, &self->mutex);
    pthread_mutex_unlock(&self->mutex);
    return 0;
  }
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
  pthread_t thread = 0;
  bool stops = false;
};
