// Abseil's synchronization. Its guards have bodies, and are followed.
#pragma clang system_header

namespace __wakeproof_absl {
using namespace __wakeproof;

struct Condition {
  /// Null in kTrue.
  bool (*test)(const Condition *);
  void *callable, *argument;

  explicit Condition(const bool *flag)
      : test(&read), callable(0), argument((void *)flag) {}
  template <class T>
  explicit Condition(const T *functor)
      : test(&call_functor<T>), callable(0), argument((void *)functor) {}
  template <class T, class U>
  Condition(bool (*function)(T *), U *argument)
      : test(&call<bool (*)(T *), T>), callable(keep(function)),
        argument((void *)argument) {}
  template <class T, class Class, class Method>
  Condition(T *object, Method Class::*method)
      : test(&call<Method Class::*, T>), callable(keep(method)),
        argument((void *)object) {}

  template <class F> static void *keep(F function) { return ::new F(function); }
  static bool read(const Condition *self) { return *(bool *)self->argument; }
  template <class T> static bool call_functor(const Condition *self) {
    return (*(const T *)self->argument)();
  }
  template <class F, class T> static bool call(const Condition *self) {
    return __wakeproof::invoke(*(F *)self->callable, (T *)self->argument);
  }
  bool Eval() const { return !test || test(this); }
};

#define __WAKEPROOF_BOTH_TIMEOUTS(name, body)                                  \
  bool name##Timed(const Condition &condition) body                            \
  template <class Time>                                                        \
  bool name##WithTimeout(const Condition &condition, const Time &time) {       \
    return is_never(time) ? (name(condition), true) : name##Timed(condition);  \
  }                                                                            \
  template <class Time>                                                        \
  bool name##WithDeadline(const Condition &condition, const Time &time) {      \
    return name##WithTimeout(condition, time);                                 \
  }

/// Also the wait set of those who await a condition. Whenever a writer lets go,
/// they all test theirs again.
struct Mutex : synchronization {
  /// Await() takes the lock again in the mode that it was held in.
  long readers;

  explicit Mutex(int = 0) : readers(0) {}
  void count_reader(int change) {
    __wakeproof_ir_store(__wakeproof_quiet, &readers,
                         __wakeproof_ir_load(__wakeproof_quiet, &readers) +
                             change);
  }
  void Lock() { __wakeproof_ir_acquire(__wakeproof_plain, this); }
  bool TryLock() { return __wakeproof_ir_try_acquire(__wakeproof_plain, this); }
  void Unlock() {
    __wakeproof_ir_notify_all(this);
    __wakeproof_ir_release(this);
  }
  void ReaderLock() {
    __wakeproof_ir_acquire(__wakeproof_shared, this);
    count_reader(1);
  }
  bool ReaderTryLock() {
    if (!__wakeproof_ir_try_acquire(__wakeproof_shared, this))
      return false;
    count_reader(1);
    return true;
  }
  void ReaderUnlock() {
    count_reader(-1);
    __wakeproof_ir_release(this);
  }

  template <int Mode> bool await(const Condition &condition) {
    while (!condition.Eval())
      if (!__wakeproof_ir_wait(Mode, this, this))
        return condition.Eval();
    return true;
  }
  template <int Mode> bool await_as_reader(const Condition &condition) {
    while (!condition.Eval()) {
      __wakeproof_ir_enqueue(this);
      ReaderUnlock();
      bool notified = __wakeproof_ir_wait(Mode, this);
      ReaderLock();
      if (!notified)
        return condition.Eval();
    }
    return true;
  }
  template <int Mode> bool await_as_held(const Condition &condition) {
    if (__wakeproof_ir_load(__wakeproof_quiet, &readers))
      return await_as_reader<Mode>(condition);
    __wakeproof_ir_notify_all(this);
    return await<Mode>(condition);
  }
  void Await(const Condition &condition) {
    await_as_held<__wakeproof_untimed>(condition);
  }
  void LockWhen(const Condition &condition) {
    Lock();
    await<__wakeproof_untimed>(condition);
  }
  void ReaderLockWhen(const Condition &condition) {
    ReaderLock();
    await_as_reader<__wakeproof_untimed>(condition);
  }
  __WAKEPROOF_BOTH_TIMEOUTS(Await, {
    return await_as_held<__wakeproof_timed>(condition);
  })
  __WAKEPROOF_BOTH_TIMEOUTS(LockWhen, {
    Lock();
    return await<__wakeproof_timed>(condition);
  })
  __WAKEPROOF_BOTH_TIMEOUTS(ReaderLockWhen, {
    ReaderLock();
    return await_as_reader<__wakeproof_timed>(condition);
  })

  void WriterLock() { Lock(); }
  bool WriterTryLock() { return TryLock(); }
  void WriterUnlock() { Unlock(); }
  void WriterLockWhen(const Condition &condition) { LockWhen(condition); }
  __WAKEPROOF_BOTH_TIMEOUTS(WriterLockWhen,
                            { return LockWhenWithTimeout(condition, 0); })
  void lock() { Lock(); }
  bool try_lock() { return TryLock(); }
  void unlock() { Unlock(); }
  void lock_shared() { ReaderLock(); }
  bool try_lock_shared() { return ReaderTryLock(); }
  void unlock_shared() { ReaderUnlock(); }

  void AssertHeld() const {}
  void AssertReaderHeld() const {}
  void AssertNotHeld() const {}
  void ForgetDeadlockInfo() {}
  void EnableDebugLog(const char *) {}
};

/// Its Release() has no body.
struct ReleasableMutexLock : concurrent {
  Mutex *held;
  explicit ReleasableMutexLock(void *mutex) : held((Mutex *)mutex) {
    held->Lock();
  }
  ReleasableMutexLock(void *mutex, const Condition &condition)
      : held((Mutex *)mutex) {
    held->LockWhen(condition);
  }
  ~ReleasableMutexLock() {
    if (held)
      held->Unlock();
  }
  void Release() {
    held->Unlock();
    held = 0;
  }
};

struct CondVar : synchronization {
  template <int Mode> bool sleep(void *mutex) {
    __wakeproof_ir_notify_all(mutex);
    return __wakeproof_ir_wait(Mode, this, mutex);
  }
  void Wait(void *mutex) { sleep<__wakeproof_untimed>(mutex); }
  /// These two return whether the time ran out.
  template <class Time> bool WaitWithTimeout(void *mutex, const Time &time) {
    return is_never(time) ? (Wait(mutex), false)
                          : !sleep<__wakeproof_timed>(mutex);
  }
  template <class Time> bool WaitWithDeadline(void *mutex, const Time &time) {
    return WaitWithTimeout(mutex, time);
  }
  void Signal() { __wakeproof_ir_notify(this); }
  void SignalAll() { __wakeproof_ir_notify_all(this); }
};

struct Notification : __wakeproof_std::latch {
  explicit Notification(bool notified = false) : latch(!notified) {}
  void Notify() { __wakeproof_ir_store(__wakeproof_polled, &count, 0); }
  bool HasBeenNotified() const { return try_wait(); }
  void WaitForNotification() const { wait(); }
  template <class Time>
  bool WaitForNotificationWithTimeout(const Time &time) const {
    return is_never(time) ? (wait(), true) : try_wait();
  }
  template <class Time>
  bool WaitForNotificationWithDeadline(const Time &time) const {
    return WaitForNotificationWithTimeout(time);
  }
};

struct BlockingCounter : __wakeproof_std::latch {
  explicit BlockingCounter(int count) : latch(count) {}
  bool DecrementCount() { return __wakeproof__add(&count, -1) == 0; }
  void Wait() { wait(); }
};

struct Barrier : __wakeproof_std::latch {
  long inside;
  explicit Barrier(int count) : latch(count), inside(count) {}
  /// True for the last thread to leave, which may destroy the barrier.
  bool Block() {
    arrive_and_wait();
    return __wakeproof__add(&inside, -1) == 0;
  }
};

template <class Time> void SleepFor(const Time &) { __wakeproof_ir_yield(); }

template <class Flag, class F, class... Args>
void call_once(Flag &flag, F &&function, Args &&...args) {
  __wakeproof_std::call_once(object_at<__wakeproof_std::once_flag &>(&flag),
                             __WAKEPROOF_FORWARD(function),
                             __WAKEPROOF_FORWARD(args)...);
}

} // namespace __wakeproof_absl
