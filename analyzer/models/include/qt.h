// Qt 5 and 6: locks, wait conditions, semaphores, and threads without an event
// loop.
#pragma clang system_header

struct __wakeproof_QDeadlineTimer {
  bool forever;
  explicit __wakeproof_QDeadlineTimer(int = 0) : forever(false) {}
  /// From the constant Forever.
  __wakeproof_QDeadlineTimer(int, int) : forever(true) {}
  __wakeproof_QDeadlineTimer(long long milliseconds, int)
      : forever(milliseconds == -1) {}
  template <class Time, class = typename Time::period>
  __wakeproof_QDeadlineTimer(const Time &, int) : forever(false) {}
  bool isForever() const { return forever; }
  bool hasExpired() const {
    return !forever &&
           __wakeproof_ir_input_of(__wakeproof_any_time, "hasExpired()") > 0;
  }
};

namespace __wakeproof {

// Qt has three ways to say that a timeout never comes.
inline bool is_forever(int milliseconds) { return milliseconds < 0; }
inline bool is_forever(unsigned long milliseconds) {
  return milliseconds == ~0UL;
}
inline bool is_forever(const __wakeproof_QDeadlineTimer &deadline) {
  return deadline.forever;
}
template <class Time, class = typename Time::period>
bool is_forever(const Time &) {
  return false;
}

struct qt_lock : synchronization {
  bool recursive;

  explicit qt_lock(int recursion_mode = 0) : recursive(recursion_mode) {}
  bool isRecursive() const {
    return __wakeproof_ir_load(__wakeproof_quiet, &recursive);
  }
  void lock() {
    if (isRecursive())
      __wakeproof_ir_acquire(__wakeproof_recursive, this);
    else
      __wakeproof_ir_acquire(__wakeproof_plain, this);
  }
  bool try_lock() {
    return isRecursive()
               ? __wakeproof_ir_try_acquire(__wakeproof_recursive, this)
               : __wakeproof_ir_try_acquire(__wakeproof_plain, this);
  }
  template <class Time> bool try_lock_for(const Time &) { return try_lock(); }
  template <class Time> bool try_lock_until(const Time &) { return try_lock(); }
  void unlock() { __wakeproof_ir_release(this); }
  template <class Time = int> bool tryLock(const Time &timeout = 0) {
    if (!__wakeproof::is_forever(timeout))
      return try_lock();
    lock();
    return true;
  }

  // QReadWriteLock. A reader waits for a writer that is only queued, unless it
  // holds a recursive lock already.
  int gate;
  bool reenters() const { return isRecursive() && __wakeproof_ir_holds(this); }
  void lockForWrite() {
    if (reenters())
      return lock();
    __wakeproof_ir_acquire(__wakeproof_plain, &gate);
    lock();
    __wakeproof_ir_release(&gate);
  }
  void lockForRead() {
    if (reenters())
      __wakeproof_ir_acquire(__wakeproof_shared, this);
    else
      __wakeproof__read_lock(this, &gate);
  }
  template <class Time = int> bool tryLockForWrite(const Time &timeout = 0) {
    if (!__wakeproof::is_forever(timeout))
      return try_lock();
    lockForWrite();
    return true;
  }
  template <class Time = int> bool tryLockForRead(const Time &timeout = 0) {
    if (!__wakeproof::is_forever(timeout))
      return __wakeproof_ir_try_acquire(__wakeproof_shared, this);
    lockForRead();
    return true;
  }
};

template <class Mutex>
__decltype((void)declval<Mutex &>().lock(), true) refuses_wait(Mutex *mutex,
                                                               rank<1> *) {
  return ((qt_lock *)(void *)mutex)->isRecursive();
}
inline bool refuses_wait(void *, rank<0> *) { return false; }

enum { for_mutex, for_reading, for_writing };

/// The real ones keep a flag in the pointer's lowest bit.
template <int Purpose> struct qt_locker : concurrent {
  qt_lock *device;
  bool owns;

  explicit qt_locker(void *lock) : device((qt_lock *)lock), owns(false) {
    relock();
  }
  qt_locker(qt_locker &&other) : device(other.device), owns(other.owns) {
    other.device = 0;
    other.owns = false;
  }
  ~qt_locker() { unlock(); }
  void relock() {
    if (!device || owns)
      return;
    if (Purpose == for_reading)
      device->lockForRead();
    else if (Purpose == for_writing)
      device->lockForWrite();
    else
      device->lock();
    owns = true;
  }
  void unlock() {
    if (owns)
      device->unlock();
    owns = false;
  }
  bool isLocked() const { return owns; }
  void *mutex() const { return device; }
  void *readWriteLock() const { return device; }
};

} // namespace __wakeproof

typedef __wakeproof::qt_lock __wakeproof_QBasicMutex, __wakeproof_QMutex,
    __wakeproof_QReadWriteLock;
struct __wakeproof_QRecursiveMutex : __wakeproof::qt_lock {
  __wakeproof_QRecursiveMutex() : qt_lock(true) {}
};
typedef __wakeproof::qt_locker<__wakeproof::for_mutex> __wakeproof_QMutexLocker;
typedef __wakeproof::qt_locker<__wakeproof::for_reading> __wakeproof_QReadLocker;
typedef __wakeproof::qt_locker<__wakeproof::for_writing>
    __wakeproof_QWriteLocker;

struct __wakeproof_QWaitCondition : __wakeproof::wait_set {
  /// Qt refuses to wait with a recursive mutex, and keeps it locked.
  template <class Lock, class Time> bool wait(Lock *lock, const Time &timeout) {
    if (__wakeproof::refuses_wait(lock, (__wakeproof::rank<1> *)0))
      return false;
    if (__wakeproof::is_forever(timeout))
      return __wakeproof_ir_wait(__wakeproof_untimed, this, lock);
    return __wakeproof_ir_wait(__wakeproof_timed, this, lock);
  }
  void wakeOne() { notify_one(); }
  void wakeAll() { notify_all(); }
};

struct __wakeproof_QSemaphore : __wakeproof::synchronization,
                                __wakeproof__semaphore {
  explicit __wakeproof_QSemaphore(int count) { permits = count; }
  void acquire(int count) { __wakeproof__take(this, count); }
  template <class Time = int>
  bool tryAcquire(int count, const Time &timeout = 0) {
    if (!__wakeproof::is_forever(timeout))
      return __wakeproof__try_take(this, count);
    acquire(count);
    return true;
  }
  void release(int count) { __wakeproof__give(this, count); }
  int available() const {
    return __wakeproof_ir_load(__wakeproof_polled, &permits);
  }
};

extern "C" {
__WAKEPROOF_GLOBAL __thread void *__wakeproof__current_qthread;
}

template <class Real> struct __wakeproof_QThread : __wakeproof::synchronization {
  enum { fresh, running, finished };
  int phase;
  bool interrupted;
  __wakeproof_word handle;
  /// What create() was given.
  void *call;
  void *(*run_call)(void *);

  explicit __wakeproof_QThread(void *)
      : phase(fresh), interrupted(false), handle(0), call(0), run_call(0) {}
  ~__wakeproof_QThread() {
    if (isRunning())
      __wakeproof_ir_misuse(__wakeproof_joinable_destroyed, this);
  }
  template <class... Values> static void *create(Values &&...values) {
    __wakeproof_QThread *made = (__wakeproof_QThread *)(void *)::new Real;
    __wakeproof::bind_call(made->call, made->run_call,
                           __WAKEPROOF_FORWARD(values)...);
    return made;
  }

  void run() {
    if (run_call)
      run_call(call);
    else
      __wakeproof_ir_unsupported("the event loop of a QThread");
  }
  static void *enter(void *self) {
    __wakeproof__current_qthread = self;
    ((Real *)self)->run();
    __wakeproof_ir_store(__wakeproof_polled,
                         &((__wakeproof_QThread *)self)->phase, finished);
    return 0;
  }
  void start(int) {
    if (isRunning())
      return;
    __wakeproof_ir_store(__wakeproof_polled, &interrupted, false);
    __wakeproof_ir_store(__wakeproof_polled, &phase, running);
    __wakeproof_word started = __wakeproof__spawn(&enter, this);
    __wakeproof_ir_store(__wakeproof_polled, &handle, started);
  }
  /// Several threads may wait. The first one joins, which tells the solver whom
  /// it waits for.
  template <class Time> bool wait(const Time &timeout) {
    if (__wakeproof__current_qthread == this)
      return false;
    if (!__wakeproof::is_forever(timeout))
      return !isRunning();
    if (__wakeproof_word joined =
            __wakeproof::atomic_access<__wakeproof_word>::exchange(&handle, 0))
      __wakeproof_ir_join(joined);
    __wakeproof_ir_atomic_begin(__wakeproof_blocking, &phase);
    if (phase == running)
      __wakeproof_ir_block(__wakeproof_on_other, this);
    __wakeproof_ir_atomic_end();
    return true;
  }
  bool isRunning() const {
    return __wakeproof_ir_load(__wakeproof_polled, &phase) == running;
  }
  bool isFinished() const {
    return __wakeproof_ir_load(__wakeproof_polled, &phase) == finished;
  }
  void requestInterruption() {
    __wakeproof_ir_store(__wakeproof_polled, &interrupted, true);
  }
  bool isInterruptionRequested() const {
    return __wakeproof_ir_load(__wakeproof_polled, &interrupted);
  }

  void quit() {}
  void exit(int) {}
  void setPriority(int) {}
  void setStackSize(unsigned) {}
  static void *currentThread() {
    if (!__wakeproof__current_qthread)
      __wakeproof__current_qthread = __wakeproof_ir_alloc("");
    return __wakeproof__current_qthread;
  }
  static void *currentThreadId() { return (void *)__wakeproof_ir_self(); }
  static int idealThreadCount() {
    return __wakeproof::thread_handle::hardware_concurrency();
  }
  static void yieldCurrentThread() { __wakeproof_ir_yield(); }
  template <class Time> static void sleep(Time) { __wakeproof_ir_yield(); }
  static void msleep(unsigned long) { __wakeproof_ir_yield(); }
  static void usleep(unsigned long) { __wakeproof_ir_yield(); }
};
