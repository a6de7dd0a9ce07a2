// Without <mutex>, the user's own lock stands in for a template's parameter.
// RUN: %wakeproof --no-cache --dump=ir %s -- -std=c++17 | FileCheck %s
#include <pthread.h>

struct Latch {
  void lock() { pthread_mutex_lock(&mutex); }
  void unlock() { pthread_mutex_unlock(&mutex); }
  pthread_mutex_t mutex;
};

// CHECK-DAG: function @_Z5pauseI5LatchEvRT_
template <class M> void pause(M &m) { m.unlock(); m.lock(); }

// CHECK-DAG: function @_ZN4HoldI5LatchE4takeERS0_
template <class M> struct Hold { void take(M &m) { m.lock(); } };

// Braces that do not compile for the placeholder must not stop the lowering.
template <class T> struct Wrong {
  struct Pair { T first; };
  virtual void run(Latch &latch) { latch.lock(); fill(); }
  void fill() { Pair pair = {1, 2, 3}; }
};
