// A class is blamed only for what no client can be blamed for.
//
// RUN: %wakeproof %s -- 2>&1 | FileCheck %s --check-prefix=QUIET
// RUN: %exits 1 %wakeproof %s -- -DBUG 2>&1 | FileCheck %s

#include <pthread.h>

class Monitor {
protected:
  Monitor() = default;
  ~Monitor() { pthread_cond_destroy(&changed); }
  void lock() { pthread_mutex_lock(&mutex); }
  void unlock() { pthread_mutex_unlock(&mutex); }
  void wait() { pthread_cond_wait(&changed, &mutex); }
  void wake() { pthread_cond_broadcast(&changed); }

private:
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
};

// A client may unlock first, or take from an empty counter.
class Counter : Monitor {
public:
  void acquire() { lock(); }
  void release() { unlock(); }
  void take() {
    lock();
    while (count == 0)
      wait();
    --count;
    unlock();
  }
  void give() {
    lock();
    ++count;
#ifndef BUG
    wake();
#endif
    unlock();
  }

private:
  int count = 0;
};

// A wait without a predicate is over when the client says so.
class Signal : Monitor {
public:
  void next() {
    lock();
    wait();
    unlock();
  }
};

// A client must leave what it has entered.
class Registry : Monitor {
public:
  ~Registry() {
    lock();
    while (users > 0)
      wait();
    unlock();
  }
  void enter() { change(1); }
  void leave() { change(-1); }

private:
  void change(int by) {
    lock();
    users += by;
    wake();
    unlock();
  }
  int users = 0;
};

// And stop what it has started.
class Service : Monitor {
public:
  void start() {
    lock();
    if (!started)
      started = pthread_create(&thread, nullptr, run, this) == 0;
    unlock();
  }
  void stop() {
    lock();
    const bool joins = started && !stopping;
    stopping = true;
    wake();
    unlock();
    if (joins)
      pthread_join(thread, nullptr);
  }

private:
  static void *run(void *argument) {
    auto *self = static_cast<Service *>(argument);
    self->lock();
    while (!self->stopping)
      self->wait();
    self->unlock();
    return nullptr;
  }
  pthread_t thread{};
  bool started = false, stopping = false;
};

// QUIET: no findings; 4 entries: 4 bounded;
// CHECK: although 'count' is 1: no notification follows the change [deadlock-lost-wakeup]
// CHECK: clients.cpp:27:{{.*}} calls 'Counter::take'
// CHECK: 1 finding; 4 entries
