// <mutex> and <shared_mutex>. A timed attempt is a plain attempt: one that
// succeeds after a while is one that was scheduled later.
#pragma clang system_header

namespace __wakeproof {

template <int Mode> struct basic_mutex : synchronization {
  void lock() { __wakeproof_ir_acquire(Mode, this); }
  bool try_lock() { return __wakeproof_ir_try_acquire(Mode, this); }
  template <class Time> bool try_lock_for(const Time &) { return try_lock(); }
  template <class Time> bool try_lock_until(const Time &time) {
    return is_never(time) ? (lock(), true) : try_lock();
  }
  void unlock() { __wakeproof_ir_release(this); }

  void lock_shared() { __wakeproof_ir_acquire(__wakeproof_shared, this); }
  bool try_lock_shared() {
    return __wakeproof_ir_try_acquire(__wakeproof_shared, this);
  }
  template <class Time> bool try_lock_shared_for(const Time &) {
    return try_lock_shared();
  }
  template <class Time> bool try_lock_shared_until(const Time &) {
    return try_lock_shared();
  }
  void unlock_shared() { __wakeproof_ir_release(this); }

  void *native_handle() {
    if (Mode == __wakeproof_recursive)
      __wakeproof_ir_store(__wakeproof_quiet,
                           &((__wakeproof_pthread_mutex_t *)(void *)this)->kind,
                           __wakeproof_recursive_mutex);
    return this;
  }
};

/// libc++ makes a reader wait for a writer that is only queued. libstdc++ uses
/// the default lock of POSIX, which does not.
struct read_write_mutex : basic_mutex<__wakeproof_plain> {
  int gate;
  void lock() {
    if (__wakeproof_ir_has(__wakeproof_libcxx))
      __wakeproof__write_lock(this, &gate);
    else
      __wakeproof_ir_acquire(__wakeproof_plain, this);
  }
  void lock_shared() {
    if (__wakeproof_ir_has(__wakeproof_libcxx))
      __wakeproof__read_lock(this, &gate);
    else
      __wakeproof_ir_acquire(__wakeproof_shared, this);
  }
};

/// Tries each in turn. Returns -1 with all held, or else the index of the one
/// that failed, with none held.
inline int try_each() { return -1; }
template <class First, class... Rest>
int try_each(First &first, Rest &...rest) {
  if (!first.try_lock())
    return 0;
  int failed = __wakeproof::try_each(rest...);
  if (failed < 0)
    return -1;
  first.unlock();
  return failed + 1;
}

template <int Left> struct rotation {
  /// Rotates the locks by \p skip, waits for the first and tries the rest.
  /// Returns what try_each() does for the rest.
  template <class First, class... Rest>
  static int lock(int skip, First &first, Rest &...rest) {
    if (skip > 0)
      return rotation<Left - 1>::lock(skip - 1, rest..., first);
    first.lock();
    int failed = __wakeproof::try_each(rest...);
    if (failed >= 0)
      first.unlock();
    return failed;
  }
};
template <> struct rotation<0> {
  template <class... Locks> static int lock(int, Locks &...) { return -1; }
};

inline void lock_all() {}
template <class Only> void lock_all(Only &only) { only.lock(); }
/// Waits for one lock while holding none, tries the others, and starts again
/// with the one that failed.
template <class... Locks> void lock_all(Locks &...locks) {
  const int count = sizeof...(Locks);
  for (int first = 0;;) {
    int failed = rotation<count>::lock(first, locks...);
    if (failed < 0)
      return;
    first = (first + 1 + failed) % count;
  }
}

template <class... Mutexes> struct held_mutexes {
  void unlock() {}
};
template <class First, class... Rest> struct held_mutexes<First, Rest...> {
  First *device;
  held_mutexes<Rest...> others;
  explicit held_mutexes(First &first, Rest &...rest)
      : device(__builtin_addressof(first)), others(rest...) {}
  void unlock() {
    device->unlock();
    others.unlock();
  }
};

struct once_attempt {
  void *flag;
  bool done;
  explicit once_attempt(void *flag) : flag(flag), done(false) {}
  ~once_attempt() { __wakeproof_ir_once_end(flag, done); }
};

} // namespace __wakeproof

namespace __wakeproof_std {

typedef basic_mutex<__wakeproof_plain> mutex, timed_mutex;
typedef read_write_mutex shared_mutex, shared_timed_mutex;
typedef basic_mutex<__wakeproof_recursive> recursive_mutex,
    recursive_timed_mutex;

struct adopt_lock_t : parameter_only {};
struct defer_lock_t : parameter_only {};
struct try_to_lock_t : parameter_only {};

template <class Mutex> struct lock_guard : concurrent {
  Mutex *device;
  explicit lock_guard(Mutex &mutex) : device(__builtin_addressof(mutex)) {
    mutex.lock();
  }
  lock_guard(Mutex &mutex, const adopt_lock_t &)
      : device(__builtin_addressof(mutex)) {}
  ~lock_guard() { device->unlock(); }
};

template <class... Mutexes> struct scoped_lock : concurrent {
  held_mutexes<Mutexes...> held;
  explicit scoped_lock(Mutexes &...mutexes) : held(mutexes...) {
    __wakeproof::lock_all(mutexes...);
  }
  explicit scoped_lock(const adopt_lock_t &, Mutexes &...mutexes)
      : held(mutexes...) {}
  ~scoped_lock() { held.unlock(); }
};

// unique_lock and shared_lock differ only in the members that they call.
#define __WAKEPROOF_MOVABLE_LOCK(guard, LOCK, TRY, TRY_FOR, TRY_UNTIL, UNLOCK) \
  template <class Mutex> struct guard : concurrent {                           \
    Mutex *device;                                                             \
    bool owns;                                                                 \
    guard() : device(0), owns(false) {}                                        \
    explicit guard(Mutex &mutex)                                               \
        : device(__builtin_addressof(mutex)), owns(true) {                     \
      mutex.LOCK();                                                            \
    }                                                                          \
    guard(Mutex &mutex, const adopt_lock_t &)                                  \
        : device(__builtin_addressof(mutex)), owns(true) {}                    \
    guard(Mutex &mutex, const defer_lock_t &)                                  \
        : device(__builtin_addressof(mutex)), owns(false) {}                   \
    guard(Mutex &mutex, const try_to_lock_t &)                                 \
        : device(__builtin_addressof(mutex)), owns(mutex.TRY()) {}             \
    template <class Time>                                                      \
    guard(Mutex &mutex, const Time &time, typename Time::period * = 0,         \
          typename enable_if<!is_time_point<Time>::value>::type * = 0)         \
        : device(__builtin_addressof(mutex)), owns(mutex.TRY_FOR(time)) {}     \
    template <class Time>                                                      \
    guard(Mutex &mutex, const Time &time, typename Time::clock * = 0)          \
        : device(__builtin_addressof(mutex)), owns(mutex.TRY_UNTIL(time)) {}   \
    guard(guard &&other) : device(other.device), owns(other.owns) {            \
      other.release();                                                         \
    }                                                                          \
    ~guard() {                                                                 \
      if (owns)                                                                \
        device->UNLOCK();                                                      \
    }                                                                          \
    guard &operator=(guard &&other) {                                          \
      guard(__WAKEPROOF_MOVE(other)).swap(*this);                              \
      return *this;                                                            \
    }                                                                          \
    void require_unlocked() {                                                  \
      if (!device || owns)                                                     \
        __WAKEPROOF_THROW("std::system_error");                                \
    }                                                                          \
    void lock() {                                                              \
      require_unlocked();                                                      \
      device->LOCK();                                                          \
      owns = true;                                                             \
    }                                                                          \
    bool try_lock() {                                                          \
      require_unlocked();                                                      \
      return owns = device->TRY();                                             \
    }                                                                          \
    template <class Time> bool try_lock_for(const Time &time) {                \
      require_unlocked();                                                      \
      return owns = device->TRY_FOR(time);                                     \
    }                                                                          \
    template <class Time> bool try_lock_until(const Time &time) {              \
      require_unlocked();                                                      \
      return owns = device->TRY_UNTIL(time);                                   \
    }                                                                          \
    void unlock() {                                                            \
      if (!owns)                                                               \
        __wakeproof_ir_misuse(__wakeproof_unlock_without_lock, device);        \
      device->UNLOCK();                                                        \
      owns = false;                                                            \
    }                                                                          \
    Mutex *release() {                                                         \
      Mutex *released = device;                                                \
      device = 0;                                                              \
      owns = false;                                                            \
      return released;                                                         \
    }                                                                          \
    void swap(guard &other) {                                                  \
      __wakeproof::exchange_values(device, other.device);                      \
      __wakeproof::exchange_values(owns, other.owns);                          \
    }                                                                          \
    Mutex *mutex() const { return device; }                                    \
    bool owns_lock() const { return owns; }                                    \
    explicit operator bool() const { return owns; }                            \
  };

template <class T, class = void> struct is_time_point {
  enum { value = false };
};
template <class T>
struct is_time_point<T, typename enable_if<!!sizeof(typename T::clock *)>::type> {
  enum { value = true };
};

__WAKEPROOF_MOVABLE_LOCK(unique_lock, lock, try_lock, try_lock_for,
                         try_lock_until, unlock)
__WAKEPROOF_MOVABLE_LOCK(shared_lock, lock_shared, try_lock_shared,
                         try_lock_shared_for, try_lock_shared_until,
                         unlock_shared)

template <class... Locks> void lock(Locks &...locks) {
  __wakeproof::lock_all(locks...);
}
template <class... Locks> int try_lock(Locks &...locks) {
  return __wakeproof::try_each(locks...);
}

struct once_flag : synchronization {};

template <class F, class... Args>
void call_once(once_flag &flag, F &&function, Args &&...args) {
  if (!__wakeproof_ir_once_begin(&flag))
    return;
  once_attempt attempt(&flag);
  __wakeproof::invoke(__WAKEPROOF_FORWARD(function),
                      __WAKEPROOF_FORWARD(args)...);
  attempt.done = true;
}

} // namespace __wakeproof_std
