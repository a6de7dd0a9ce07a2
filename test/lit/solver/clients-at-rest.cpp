// Faults that a client sees while the instance lives on.
//
// RUN: %wakeproof %s -- 2>&1 | grep 'no findings; 5 entries: 5 bounded;'
// RUN: %exits 1 %wakeproof %s -- -DBUG | FileCheck %s --implicit-check-not=warning:

#include <pthread.h>

// The destructor's broadcast must not hide that a job was left lying.
class Worker {
public:
  Worker() { pthread_create(&thread, nullptr, serve, this); }
  ~Worker() {
    pthread_mutex_lock(&mutex);
    stop = true;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&mutex);
    pthread_join(thread, nullptr);
  }
  void post() {
    pthread_mutex_lock(&mutex);
    ++jobs;
#ifndef BUG
    pthread_cond_signal(&changed);
#endif
    pthread_mutex_unlock(&mutex);
  }

private:
  static void *serve(void *argument) {
    Worker &self = *static_cast<Worker *>(argument);
    pthread_mutex_lock(&self.mutex);
    while (!self.stop)
      if (self.jobs)
        --self.jobs;
      else
        // CHECK: :[[@LINE+1]]:{{.*}}warning: {{.*}}no notification follows
        pthread_cond_wait(&self.changed, &self.mutex);
    pthread_mutex_unlock(&self.mutex);
    return nullptr;
  }

  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
  pthread_t thread;
  int jobs = 0;
  bool stop = false;
};

// No method could give this lock back, so it is not taken on purpose.
class Total {
public:
  void add() {
    // CHECK: :[[@LINE+1]]:{{.*}}warning: {{.*}}[deadlock-lock-leak]
    pthread_mutex_lock(&mutex);
    ++sum;
#ifndef BUG
    pthread_mutex_unlock(&mutex);
#endif
  }

private:
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  int sum = 0;
};

// A count of waiters around the wait does not hide its predicate.
class Gate {
public:
  void pass() {
    pthread_mutex_lock(&mutex);
    while (!open) {
      ++waiters;
      // CHECK: :[[@LINE+1]]:{{.*}}warning: {{.*}}the notification wakes only
      pthread_cond_wait(&opened, &mutex);
      --waiters;
    }
    pthread_mutex_unlock(&mutex);
  }
  void lift() {
    pthread_mutex_lock(&mutex);
    open = true;
    if (waiters)
#ifdef BUG
      pthread_cond_signal(&opened);
#else
      pthread_cond_broadcast(&opened);
#endif
    pthread_mutex_unlock(&mutex);
  }

private:
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t opened = PTHREAD_COND_INITIALIZER;
  int waiters = 0;
  bool open = false;
};

// What a client supplies may answer differently next time.
class Status {
public:
  Status() {}
  bool ok() const { return code == Ok; }

private:
  enum { Ok, Missing } code = Ok;
};
struct Files {
  virtual Status exists() = 0;
};
class Rotator {
public:
  explicit Rotator(Files &files) {
    pthread_mutex_lock(&mutex);
    while (files.exists().ok()) {
      pthread_mutex_unlock(&mutex);
      pthread_mutex_lock(&mutex);
    }
    pthread_mutex_unlock(&mutex);
  }
  ~Rotator() {}

private:
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
};

// The owner was to stop the thread before the condition variable goes.
class Stoppable {
public:
  ~Stoppable() { pthread_cond_destroy(&halted); }
  void start() { pthread_create(&thread, nullptr, idle, this); }
  void halt() {
    pthread_mutex_lock(&mutex);
    stop = true;
    pthread_cond_broadcast(&halted);
    pthread_mutex_unlock(&mutex);
  }
  void join() { pthread_join(thread, nullptr); }

private:
  static void *idle(void *argument) {
    Stoppable &self = *static_cast<Stoppable *>(argument);
    pthread_mutex_lock(&self.mutex);
    while (!self.stop)
      pthread_cond_wait(&self.halted, &self.mutex);
    pthread_mutex_unlock(&self.mutex);
    return nullptr;
  }

  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t halted = PTHREAD_COND_INITIALIZER;
  pthread_t thread = 0;
  bool stop = false;
};
