// The parts of Boost.Thread that have no bodies in its headers. Its mutexes,
// condition variables, barriers and futures are followed down to pthreads.
#pragma clang system_header

namespace __wakeproof {

/// A Boost thread, as other threads see it. It is also the lock for its fields.
struct interruptible {
  bool requested, finished;
  /// Where the thread waits, if it does.
  void *lock, *wait_set;
};

} // namespace __wakeproof

extern "C" {
/// Set before main if the program can call interrupt(). Others are spared the
/// locking that interruption takes.
__WAKEPROOF_GLOBAL int __wakeproof__boost_interrupts;
__WAKEPROOF_GLOBAL __thread __wakeproof::interruptible *__wakeproof__boost_self;
__WAKEPROOF_GLOBAL __thread int __wakeproof__boost_uninterruptible;
}

namespace __wakeproof {

template <class> struct interrupts_in_use {
  static int mark;
};
template <class T>
int interrupts_in_use<T>::mark = __wakeproof__boost_interrupts = 1;

/// This thread, if it can be interrupted now.
inline interruptible *interruptible_self() {
  return __wakeproof_ir_load(__wakeproof_quiet,
                             &__wakeproof__boost_interrupts) &&
                 !__wakeproof__boost_uninterruptible
             ? __wakeproof__boost_self
             : 0;
}

/// Locks \p self, unless it throws.
inline void lock_or_throw_interrupted(interruptible *self) {
  __wakeproof_ir_acquire(__wakeproof_plain, self);
  if (!self->requested)
    return;
  self->requested = false;
  __wakeproof_ir_release(self);
  __WAKEPROOF_THROW("boost::thread_interrupted");
}

struct boost_start {
  interruptible *self;
  void *call;
  void *(*run_call)(void *);

  static void *run(void *object) {
    boost_start *start = (boost_start *)object;
    __wakeproof__boost_self = start->self;
    void *ignored;
    // Where there are interruptions, any exception is taken to be one.
    if (!__wakeproof_ir_attempt(start->run_call, start->call, &ignored) &&
        !__wakeproof_ir_load(__wakeproof_quiet, &__wakeproof__boost_interrupts))
      __wakeproof_ir_exit(__wakeproof_aborting);
    __wakeproof_ir_store(__wakeproof_polled, &start->self->finished, true);
    return 0;
  }
};

} // namespace __wakeproof

namespace __wakeproof_boost {
using namespace __wakeproof;

// They compare thread ids.
using __wakeproof_std::operator==;
using __wakeproof_std::operator!=;
using __wakeproof_std::operator<;

namespace this_thread {

inline void interruption_point() {
  if (interruptible *self = interruptible_self()) {
    lock_or_throw_interrupted(self);
    __wakeproof_ir_release(self);
  }
}
inline bool interruption_enabled() {
  return __wakeproof__boost_self && !__wakeproof__boost_uninterruptible;
}
inline bool interruption_requested() {
  interruptible *self = __wakeproof__boost_self;
  if (!self)
    return false;
  __wakeproof_ir_acquire(__wakeproof_plain, self);
  bool requested = self->requested;
  __wakeproof_ir_release(self);
  return requested;
}
struct disable_interruption {
  int before;
  disable_interruption() : before(__wakeproof__boost_uninterruptible) {
    __wakeproof__boost_uninterruptible = 1;
  }
  ~disable_interruption() { __wakeproof__boost_uninterruptible = before; }
};
struct restore_interruption {
  explicit restore_interruption(disable_interruption &disabled) {
    __wakeproof__boost_uninterruptible = disabled.before;
  }
  ~restore_interruption() { __wakeproof__boost_uninterruptible = 1; }
};

using __wakeproof_std::this_thread::get_id;
using __wakeproof_std::this_thread::yield;
template <class Time> void sleep(const Time &) {
  __wakeproof_ir_yield();
  interruption_point();
}
template <class Time> void sleep_for(const Time &) { sleep(0); }
template <class Time> void sleep_until(const Time &) { sleep(0); }

} // namespace this_thread

namespace detail {

inline void *get_current_thread_data() { return 0; }

/// Takes a condition variable's inner lock, and tells interrupt() about it.
struct interruption_checker : concurrent {
  interruptible *self;
  void *lock;

  interruption_checker(void *lock, void *wait_set)
      : self(interruptible_self()), lock(lock) {
    if (self) {
      lock_or_throw_interrupted(self);
      self->lock = lock;
      self->wait_set = wait_set;
    }
    __wakeproof_ir_acquire(__wakeproof_plain, lock);
    if (self)
      __wakeproof_ir_release(self);
  }
  ~interruption_checker() { unlock_if_locked(); }
  void unlock_if_locked() {
    if (!lock)
      return;
    __wakeproof_ir_release(lock);
    lock = 0;
    if (self) {
      __wakeproof_ir_acquire(__wakeproof_plain, self);
      self->lock = self->wait_set = 0;
      __wakeproof_ir_release(self);
    }
  }
};

} // namespace detail

namespace thread_detail {
template <class Flag> bool enter_once_region(Flag &flag) {
  return __wakeproof_ir_once_begin(&flag);
}
template <class Flag> void commit_once_region(Flag &flag) {
  __wakeproof_ir_once_end(&flag, 1);
}
template <class Flag> void rollback_once_region(Flag &flag) {
  __wakeproof_ir_once_end(&flag, 0);
}
} // namespace thread_detail

/// Detaches when it is destroyed, as it does by default.
struct thread : thread_handle {
  typedef thread_id id;
  interruptible *state;

  thread() : state(0) {}
  thread(thread &&other) : thread_handle(other.take()), state(other.state) {}
  template <class F, class... Args> explicit thread(F &&function, Args &&...args) {
    start((rank<1> *)0, __WAKEPROOF_FORWARD(function),
          __WAKEPROOF_FORWARD(args)...);
  }
  ~thread() { detach(); }
  thread &operator=(thread &&other) {
    thread(__WAKEPROOF_MOVE(other)).swap(*this);
    return *this;
  }
  void swap(thread &other) {
    exchange_values(handle, other.handle);
    exchange_values(state, other.state);
  }

  template <class... Values> void start(rank<0> *, Values &&...values) {
    boost_start *start = (boost_start *)__wakeproof_ir_alloc("");
    start->self = state = (interruptible *)__wakeproof_ir_alloc("");
    __wakeproof::bind_call(start->call, start->run_call,
                           __WAKEPROOF_FORWARD(values)...);
    handle = __wakeproof__spawn(&boost_start::run, start);
  }
  template <class Attributes, class... Values>
  __decltype((void)declval<Attributes &>().get_stack_size())
  start(rank<1> *, Attributes &&, Values &&...values) {
    start((rank<0> *)0, __WAKEPROOF_FORWARD(values)...);
  }

  void join() {
    if (interruptible_self())
      __wakeproof_ir_unsupported("a join that can be interrupted");
    if (handle)
      thread_handle::join();
  }
  template <class Time> bool timed_join(const Time &) {
    if (!handle || !__wakeproof_ir_load(__wakeproof_polled, &state->finished))
      return false;
    thread_handle::join();
    return true;
  }
  template <class Time> bool try_join_for(const Time &) { return timed_join(0); }
  template <class Time> bool try_join_until(const Time &) {
    return timed_join(0);
  }
  void detach() {
    if (handle)
      __wakeproof_ir_detach(take());
  }
  template <class Result> void interrupt() {
    if (!interrupts_in_use<Result>::mark || !state)
      return;
    __wakeproof_ir_acquire(__wakeproof_plain, state);
    state->requested = true;
    if (state->wait_set) {
      __wakeproof_ir_acquire(__wakeproof_plain, state->lock);
      __wakeproof_ir_notify_all(state->wait_set);
      __wakeproof_ir_release(state->lock);
    }
    __wakeproof_ir_release(state);
  }
  static unsigned physical_concurrency() { return hardware_concurrency(); }
  static void yield() { __wakeproof_ir_yield(); }
};

/// One thread at a time is taken to use a group, so it has no lock.
template <class> struct basic_thread_group : synchronization {
  __wakeproof::vector<thread *> threads;

  ~basic_thread_group() {
    for (size_t i = 0; i < threads.count; ++i)
      threads[i]->~thread();
  }
  template <class F> void *create_thread(F &&function) {
    thread *created = ::new thread(__WAKEPROOF_FORWARD(function));
    threads.push_back(created);
    return created;
  }
  void add_thread(void *added) {
    if (added)
      threads.push_back((thread *)added);
  }
  void join_all() {
    for (size_t i = 0; i < threads.count; ++i)
      threads[i]->join();
  }
  void interrupt_all() {
    for (size_t i = 0; i < threads.count; ++i)
      threads[i]->interrupt<void>();
  }
  size_t size() const { return threads.count; }
};
typedef basic_thread_group<void> thread_group;

/// boost::function keeps small callables in raw bytes, and copies those.
template <class Signature> struct function : erased_function<Signature, true> {
  typedef erased_function<Signature, true> base;
  function() {}
  function(const function &other) : base(static_cast<const base &>(other)) {}
  function(function &&other) : base(static_cast<base &&>(other)) {}
  /// From a null pointer.
  explicit function(const void *) {}
  template <class F> function(F &&callable, int) : base(__WAKEPROOF_FORWARD(callable)) {}
  function &operator=(const function &other) {
    function(other).swap(*this);
    return *this;
  }
  function &operator=(function &&other) {
    function(__WAKEPROOF_MOVE(other)).swap(*this);
    return *this;
  }
  template <class F> function &operator=(F &&callable) {
    assign(__WAKEPROOF_FORWARD(callable), (rank<1> *)0);
    return *this;
  }
  template <class Null>
  typename enable_if<!__is_function(Null)>::type assign(Null *, rank<1> *) {
    clear();
  }
  template <class F> void assign(F &&callable, rank<0> *) {
    function(__WAKEPROOF_FORWARD(callable), 0).swap(*this);
  }
  void clear() { function().swap(*this); }
  bool empty() const { return !this->call; }
  bool operator!() const { return empty(); }
  bool converted() const { return !empty(); }
};
typedef function<void()> function_base;
#define __WAKEPROOF_FUNCTION(arity)                                            \
  template <class R, class... Args> using function##arity = function<R(Args...)>;
__WAKEPROOF_FUNCTION(0)
__WAKEPROOF_FUNCTION(1)
__WAKEPROOF_FUNCTION(2)
__WAKEPROOF_FUNCTION(3)
__WAKEPROOF_FUNCTION(4)
__WAKEPROOF_FUNCTION(5)
__WAKEPROOF_FUNCTION(6)
__WAKEPROOF_FUNCTION(7)
__WAKEPROOF_FUNCTION(8)
__WAKEPROOF_FUNCTION(9)
__WAKEPROOF_FUNCTION(10)

} // namespace __wakeproof_boost
