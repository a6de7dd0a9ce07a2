// <condition_variable>.
#pragma clang system_header

namespace __wakeproof {

/// The values of std::cv_status.
enum { no_timeout, timeout };

struct wait_set : synchronization {
  ~wait_set() { __wakeproof_ir_destroy_wait(this); }
  void notify_one() { __wakeproof_ir_notify(this); }
  void notify_all() { __wakeproof_ir_notify_all(this); }
  void *native_handle() { return this; }
};

/// Wakes a wait that has a stop token. The wait set's own lock keeps that from
/// happening between the waiter's test of the token and its sleep.
struct wake_on_stop {
  void *wait_set;
  explicit wake_on_stop(void *wait_set) : wait_set(wait_set) {}
  void operator()() const {
    __wakeproof_ir_acquire(__wakeproof_plain, wait_set);
    __wakeproof_ir_notify_all(wait_set);
    __wakeproof_ir_release(wait_set);
  }
};

} // namespace __wakeproof

namespace __wakeproof_std {

// The waits of a class that has sleep<Mode>(lock).
#define __WAKEPROOF_TIMED_WAITS(name)                                          \
  template <class Lock, class Time> int name(Lock &lock, const Time &time) {   \
    return sleep_until(lock, time) ? no_timeout : timeout;                     \
  }                                                                            \
  template <class Lock, class Time, class Predicate>                           \
  bool name(Lock &lock, const Time &time, Predicate &&ready) {                 \
    while (!ready())                                                           \
      if (!sleep_until(lock, time))                                            \
        return static_cast<bool>(ready());                                     \
    return true;                                                               \
  }
#define __WAKEPROOF_WAITS                                                      \
  template <class Lock, class Time>                                            \
  bool sleep_until(Lock &lock, const Time &time) {                             \
    return is_never(time) ? sleep<__wakeproof_untimed>(lock)                   \
                          : sleep<__wakeproof_timed>(lock);                    \
  }                                                                            \
  template <class Lock> void wait(Lock &lock) {                                \
    sleep<__wakeproof_untimed>(lock);                                          \
  }                                                                            \
  template <class Lock, class Predicate>                                       \
  void wait(Lock &lock, Predicate &&ready) {                                   \
    while (!ready())                                                           \
      sleep<__wakeproof_untimed>(lock);                                        \
  }                                                                            \
  __WAKEPROOF_TIMED_WAITS(wait_for)                                            \
  __WAKEPROOF_TIMED_WAITS(wait_until)

struct condition_variable : wait_set {
  template <int Mode, class Lock> bool sleep(Lock &lock) {
    return __wakeproof_ir_wait(Mode, this, lock.device);
  }
  __WAKEPROOF_WAITS
};

struct condition_variable_any : wait_set {
  template <int Mode, class Lock> bool sleep(Lock &lock) {
    __wakeproof_ir_enqueue(this);
    return sleep_enqueued<Mode>(lock);
  }
  template <int Mode, class Lock> bool sleep_enqueued(Lock &lock) {
    lock.unlock();
    bool notified = __wakeproof_ir_wait(Mode, this);
    lock.lock();
    return notified;
  }
  __WAKEPROOF_WAITS

  template <int Mode, class Lock, class Predicate>
  bool wait_or_stop(Lock &lock, const stop_token &token, Predicate &ready) {
    if (token.stop_requested())
      return static_cast<bool>(ready());
    stop_callback<wake_on_stop> waker(token, wake_on_stop(this));
    while (!ready()) {
      __wakeproof_ir_acquire(__wakeproof_plain, this);
      bool stopped = token.stop_requested();
      if (!stopped)
        __wakeproof_ir_enqueue(this);
      __wakeproof_ir_release(this);
      if (stopped || !sleep_enqueued<Mode>(lock))
        return static_cast<bool>(ready());
    }
    return true;
  }
  template <class Lock, class Predicate>
  bool wait(Lock &lock, const stop_token &token, Predicate &&ready) {
    return wait_or_stop<__wakeproof_untimed>(lock, token, ready);
  }
  template <class Lock, class Time, class Predicate>
  bool wait_for(Lock &lock, const stop_token &token, const Time &,
                Predicate &&ready) {
    return wait_or_stop<__wakeproof_timed>(lock, token, ready);
  }
  template <class Lock, class Time, class Predicate>
  bool wait_until(Lock &lock, const stop_token &token, const Time &,
                  Predicate &&ready) {
    return wait_or_stop<__wakeproof_timed>(lock, token, ready);
  }
};

struct exit_notification {
  void *wait_set, *lock;
  static void run(void *object) {
    __wakeproof_ir_release(((exit_notification *)object)->lock);
    __wakeproof_ir_notify_all(((exit_notification *)object)->wait_set);
  }
};

template <class Mutex>
void notify_all_at_thread_exit(condition_variable &condition,
                               unique_lock<Mutex> &&lock) {
  exit_notification *pending = (exit_notification *)__wakeproof_ir_alloc("");
  pending->wait_set = &condition;
  pending->lock = lock.release();
  __wakeproof_at_thread_exit(&exit_notification::run, pending);
}

} // namespace __wakeproof_std
