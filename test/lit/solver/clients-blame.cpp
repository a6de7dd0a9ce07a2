// What only a synthesized client would do wrong is no fault of the class.
//
// RUN: %wakeproof %s --
// RUN: %exits 1 %wakeproof %s -- -DBUG | FileCheck %s

#include <pthread.h>
#include <semaphore.h>
#include <time.h>

struct Stop {
  Stop() { sem_init(&signal, 0, 0); }
  sem_t signal;
};

// Its only owner posts before it destroys it.
class Helper {
public:
  explicit Helper(Stop *stop) { pthread_create(&thread, 0, run, stop); }
  ~Helper() { pthread_join(thread, 0); }

private:
  static void *run(void *stop) {
    // CHECK-DAG: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
    sem_wait(&static_cast<Stop *>(stop)->signal);
    return 0;
  }
  pthread_t thread;
};

class Owner {
public:
  Owner() : stop(), helper(&stop) {}
  ~Owner() {
#ifndef BUG
    sem_post(&stop.signal);
#endif
  }

private:
  Stop stop;
  Helper helper;
};

// A caller of await() holds a reference, so release() cannot destroy it then.
class Counted {
public:
  void release() {
    if (--references == 0)
      pthread_cond_destroy(&changed);
  }
  void await() {
    pthread_mutex_lock(&mutex);
    // Going from one wait of the loop to the other is no progress.
    while (!done) {
      pthread_cond_timedwait(&changed, &mutex, &soon);
      if (!done)
        pthread_cond_wait(&changed, &mutex);
    }
    pthread_mutex_unlock(&mutex);
  }
  void finish() {
    pthread_mutex_lock(&mutex);
    done = true;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&mutex);
  }

private:
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
  timespec soon = {};
  int references = 1;
  bool done = false;
};
