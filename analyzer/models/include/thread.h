// <thread>, and the clocks.
#pragma clang system_header

namespace __wakeproof {

template <class Call> struct thread_body {
  static void *run(void *call) {
    ((Call *)call)->template call<void>();
    ((Call *)call)->~Call();
    return 0;
  }
  static void *start(void *call) { return __wakeproof__live(&run, call); }
};

/// Starts a thread with its own copies of a callable and its arguments.
template <class... Values> word spawn(Values &&...values) {
  typedef bound_call<__decay(Values)...> Call;
  void *call = __wakeproof_ir_alloc("");
  __WAKEPROOF_NEW_AT(call) Call(0, __WAKEPROOF_FORWARD(values)...);
  __wakeproof__add(&__wakeproof__live_threads, 1);
  return __wakeproof_ir_fork(__wakeproof_handed_over, &thread_body<Call>::start,
                             call);
}

/// Copies a callable and its arguments, for a later `run(call)`.
template <class... Values>
void bind_call(void *&call, void *(*&run)(void *), Values &&...values) {
  typedef bound_call<__decay(Values)...> Call;
  call = __wakeproof_ir_alloc("");
  __WAKEPROOF_NEW_AT(call) Call(0, __WAKEPROOF_FORWARD(values)...);
  run = &thread_body<Call>::run;
}

/// Passes a stop token first, if the callable takes one.
template <class Token, class F, class... Args>
__decltype((void)__wakeproof::invoke(declval<__decay(F)>(), declval<Token>(),
                                     declval<__decay(Args)>()...),
           word())
spawn_stoppable(rank<1> *, stop_state *state, F &&function, Args &&...args) {
  __wakeproof_std::stop_token token(state);
  return __wakeproof::spawn(__WAKEPROOF_FORWARD(function),
                            object_at<Token &&>(&token),
                            __WAKEPROOF_FORWARD(args)...);
}
template <class Token, class... Values>
word spawn_stoppable(rank<0> *, stop_state *, Values &&...values) {
  return __wakeproof::spawn(__WAKEPROOF_FORWARD(values)...);
}

struct thread_id {
  word handle;
  explicit thread_id(word handle = 0) : handle(handle) {}
};

struct thread_handle : synchronization {
  word handle;

  explicit thread_handle(word handle = 0) : handle(handle) {}
  word take() {
    word taken = handle;
    handle = 0;
    return taken;
  }
  /// In one step, so that of two threads that race to start, one gets the blame.
  void receive(word given) {
    __wakeproof_ir_atomic_begin(__wakeproof_writing, &handle);
    word old = handle;
    handle = given;
    __wakeproof_ir_atomic_end();
    if (old)
      __wakeproof_ir_misuse(__wakeproof_joinable_destroyed, this);
  }
  bool joinable() const {
    return __wakeproof_ir_load(__wakeproof_polled, &handle) != 0;
  }
  void join() {
    word joined = handle;
    if (!joined)
      __wakeproof_ir_misuse(__wakeproof_join_not_joinable, this);
    __wakeproof_ir_join(joined);
    handle = 0;
  }
  void detach() {
    if (!handle)
      __wakeproof_ir_misuse(__wakeproof_detach_not_joinable, this);
    __wakeproof_ir_detach(take());
  }
  thread_id get_id() const { return thread_id(handle); }
  word native_handle() const { return handle; }
  static unsigned hardware_concurrency() {
    return __WAKEPROOF_STABLE(
        __wakeproof__known_get_nprocs,
        __wakeproof_ir_input("hardware_concurrency()", 1, 4096));
  }
};

struct clock {
  template <class Result> static Result now() {
    return Result(typename Result::duration(
        __wakeproof_ir_input_of(__wakeproof_any_time, "now()")));
  }
};

} // namespace __wakeproof

inline void __wakeproof__require_joinable(__wakeproof::thread_handle *thread) {
  if (!thread->handle)
    __WAKEPROOF_THROW("std::system_error");
}

namespace __wakeproof_std {

struct thread : thread_handle {
  typedef thread_id id;

  thread() {}
  thread(thread &&other) : thread_handle(other.take()) {}
  template <class F, class... Args>
  explicit thread(F &&function, Args &&...args)
      : thread_handle(__wakeproof::spawn(__WAKEPROOF_FORWARD(function),
                                         __WAKEPROOF_FORWARD(args)...)) {}
  ~thread() {
    if (handle)
      __wakeproof_ir_misuse(__wakeproof_joinable_destroyed, this);
  }
  thread &operator=(thread &&other) {
    receive(other.take());
    return *this;
  }
  void swap(thread &other) { exchange_values(handle, other.handle); }
};

template <class Real> struct jthread : thread_handle {
  typedef __decltype(declval<Real &>().get_stop_token()) real_token;
  stop_source source;

  jthread() : source(nostopstate_t()) {}
  jthread(jthread &&other)
      : thread_handle(other.take()), source(__WAKEPROOF_MOVE(other.source)) {}
  template <class F, class... Args>
  explicit jthread(F &&function, Args &&...args) {
    handle = __wakeproof::spawn_stoppable<real_token>(
        (rank<1> *)0, source.state, __WAKEPROOF_FORWARD(function),
        __WAKEPROOF_FORWARD(args)...);
  }
  ~jthread() { finish(); }
  jthread &operator=(jthread &&other) {
    if (this != &other) {
      finish();
      receive(other.take());
      source = __WAKEPROOF_MOVE(other.source);
    }
    return *this;
  }

  void finish() {
    if (handle) {
      source.request_stop();
      join();
    }
  }

  void swap(jthread &other) {
    exchange_values(handle, other.handle);
    source.swap(other.source);
  }
  stop_source get_stop_source() const { return source; }
  stop_token get_stop_token() const { return source.get_token(); }
  bool request_stop() { return source.request_stop(); }
};

// libc++
typedef thread_id __thread_id;

#define __WAKEPROOF_COMPARE_IDS(op)                                            \
  inline bool operator op(const thread_id &left, const thread_id &right) {     \
    return left.handle op right.handle;                                        \
  }
__WAKEPROOF_COMPARE_IDS(==)
__WAKEPROOF_COMPARE_IDS(!=)
__WAKEPROOF_COMPARE_IDS(<)
__WAKEPROOF_COMPARE_IDS(<=)
__WAKEPROOF_COMPARE_IDS(>)
__WAKEPROOF_COMPARE_IDS(>=)
#if __cplusplus > 201703L
template <class Result>
Result operator<=>(const thread_id &left, const thread_id &right) {
  return ordering<Result>(left.handle == right.handle  ? 0
                          : left.handle < right.handle ? -1
                                                       : 1);
}
#endif

namespace this_thread {
inline thread_id get_id() { return thread_id(__wakeproof_ir_self()); }
inline void yield() { __wakeproof_ir_yield(); }
template <class Time> void sleep_for(const Time &) { __wakeproof_ir_yield(); }
template <class Time> void sleep_until(const Time &) { __wakeproof_ir_yield(); }
} // namespace this_thread

namespace chrono {
typedef __wakeproof::clock steady_clock, system_clock;
}

} // namespace __wakeproof_std
