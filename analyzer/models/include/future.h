// <future>.
#pragma clang system_header

namespace __wakeproof {

/// The values of std::future_errc.
enum { already_retrieved = 1, already_satisfied, no_state, broken_promise };

inline void *future_failure(int number) {
  error *made = (error *)__wakeproof_ir_make_exception("std::future_error");
  made->number = number;
  made->category = &__wakeproof__future_errors;
  return made;
}

/// Its owners are its promise and its futures, but not the thread of async().
struct future_state : owners {
  enum { empty, claimed, ready };
  int phase;
  bool is_retrieved;
  void *exception;
  /// The address of the result.
  void *value;
  void (*destroy_value)(void *);

  // What async() and packaged_task add.
  void *call;
  void (*destroy_call)(void *);
  void (*deferred)(future_state *);
  word thread;

  static future_state *make() {
    future_state *state = (future_state *)__wakeproof_ir_alloc("");
    state->count = 1;
    state->dispose = &finish;
    return state;
  }
  static void finish(owners *self) {
    future_state *state = static_cast<future_state *>(self);
    state->join();
    if (state->destroy_value)
      state->destroy_value(state->value);
    __wakeproof__drop_exception(state->exception);
    if (state->destroy_call)
      state->destroy_call(state->call);
  }

  void fail(void *thrown) {
    __wakeproof__hold_exception(thrown);
    exception = thrown;
  }
  void join() {
    if (thread)
      __wakeproof_ir_join(thread);
    thread = 0;
  }
  /// Only the first caller may give the result.
  bool claim() {
    __wakeproof_ir_atomic_begin(__wakeproof_writing, &phase);
    bool is_first = phase == empty;
    if (is_first)
      phase = claimed;
    __wakeproof_ir_atomic_end();
    return is_first;
  }
  void publish() { __wakeproof_ir_store(__wakeproof_polled, &phase, ready); }
  static void publish_and_release(void *state) {
    ((future_state *)state)->publish();
    release((future_state *)state);
  }
  void publish_at_thread_exit() {
    retain(this);
    __wakeproof_at_thread_exit(&publish_and_release, this);
  }
  void wait(const void *future) {
    if (deferred && claim())
      deferred(this);
    __wakeproof_ir_atomic_begin(__wakeproof_blocking, &phase);
    if (phase != ready)
      __wakeproof_ir_block(__wakeproof_on_future, future);
    __wakeproof_ir_atomic_end();
  }
  /// A std::future_status. To get ready in time is to be asked later.
  int status() const {
    word now = __wakeproof_ir_load(__wakeproof_polled, &phase);
    if (now == ready)
      return 0;
    return deferred && now == empty ? 2 : 1;
  }
};

/// How a result of type T gets into a state, and out of it.
template <class T> struct result_of_type {
  template <class U> static void set(future_state *state, U &&value) {
    void *stored = __wakeproof_ir_alloc("");
    __WAKEPROOF_NEW_AT(stored) T(__WAKEPROOF_FORWARD(value));
    state->value = stored;
    state->destroy_value = &destroy_erased<T>;
  }
  template <class F> static void compute(future_state *state, F &function) {
    set(state, function());
  }
  template <class Result> static Result get(future_state *state) {
    return static_cast<Result &&>(*(T *)state->value);
  }
};
template <class T> struct result_of_type<T &> {
  static void set(future_state *state, T &value) {
    state->value = (void *)__builtin_addressof(value);
  }
  template <class F> static void compute(future_state *state, F &function) {
    set(state, function());
  }
  template <class> static T &get(future_state *state) {
    return *(T *)state->value;
  }
};
template <> struct result_of_type<void> {
  static void set(future_state *) {}
  template <class F> static void compute(future_state *, F &function) {
    function();
  }
  template <class> static void get(future_state *) {}
};

/// Stores what a function returns or throws.
template <class T, class F> void fulfil(future_state *state, F function) {
#ifdef __cpp_exceptions
  try {
    result_of_type<T>::compute(state, function);
  } catch (...) {
    state->fail(__wakeproof_ir_current_exception());
  }
#else
  result_of_type<T>::compute(state, function);
#endif
}

struct state_owner : synchronization {
  future_state *state;
  explicit state_owner(future_state *state = 0) : state(state) {}
  state_owner(const state_owner &other) : state(other.state) { retain(state); }
  state_owner(state_owner &&other) : state(other.take()) {}
  ~state_owner() { release(take()); }
  future_state *take() {
    future_state *taken = state;
    state = 0;
    return taken;
  }
  future_state *checked() const {
    if (!state)
      __wakeproof_ir_rethrow(future_failure(no_state));
    return state;
  }
  bool valid() const { return state; }
  void swap(state_owner &other) { exchange_values(state, other.state); }
};

/// Stands for the base that future and shared_future have in libstdc++, too.
template <class T, bool IsShared> struct basic_future : state_owner {
  explicit basic_future(future_state *state = 0) : state_owner(state) {}
  basic_future(const basic_future &other) : state_owner(other) {}
  basic_future(basic_future &&other) : state_owner(other.take()) {}
  template <bool Other>
  explicit basic_future(basic_future<T, Other> &&other)
      : state_owner(other.take()) {}
  basic_future &operator=(basic_future other) {
    swap(other);
    return *this;
  }

  basic_future<T, true> share() { return basic_future<T, true>(take()); }
  void wait() const {
    future_state *awaited = checked();
    // A join tells the solver whom this thread waits for. Several threads may
    // wait for a shared future, and they cannot all join.
    if (!IsShared)
      awaited->join();
    awaited->wait(this);
  }
  template <class Time> int wait_for(const Time &) const {
    return checked()->status();
  }
  template <class Time> int wait_until(const Time &time) const {
    if (is_never(time))
      wait();
    return checked()->status();
  }
  template <class Result> Result get() const {
    wait();
    state_owner last(IsShared ? 0 : const_cast<basic_future *>(this)->take());
    future_state *finished = IsShared ? state : last.state;
    if (finished->exception)
      __wakeproof_ir_rethrow(finished->exception);
    return result_of_type<T>::template get<Result>(finished);
  }
};

/// The giving end of a state. It breaks the promise if it goes first.
template <class T> struct provider : state_owner {
  explicit provider(future_state *state) : state_owner(state) {}
  ~provider() {
    if (state && state->claim()) {
      state->exception = future_failure(broken_promise);
      state->publish();
    }
  }
  future_state *claimed() {
    if (!checked()->claim())
      __wakeproof_ir_rethrow(future_failure(already_satisfied));
    return state;
  }
  basic_future<T, false> get_future() {
    if (checked()->is_retrieved)
      __wakeproof_ir_rethrow(future_failure(already_retrieved));
    state->is_retrieved = true;
    retain(state);
    return basic_future<T, false>(state);
  }
};

template <class T, class Call> struct async_body {
  Call *call;
  T operator()() { return call->template call<T>(); }

  static void run(future_state *state) {
    async_body body = {(Call *)state->call};
    __wakeproof::fulfil<T>(state, body);
    state->publish();
  }
  static void *run_erased(void *state) {
    run((future_state *)state);
    return 0;
  }
  static void *start(void *state) {
    return __wakeproof__live(&run_erased, state);
  }
};

/// A callable and references to its arguments.
template <class R, class F, class... Args> struct pending_call;
template <class R, class F> struct pending_call<R, F> {
  F *function;
  explicit pending_call(F &function) : function(&function) {}
  template <class... Before> R operator()(Before &&...before) {
    return (*function)(__WAKEPROOF_FORWARD(before)...);
  }
};
template <class R, class F, class First, class... Rest>
struct pending_call<R, F, First, Rest...> {
  __remove_reference_t(First) * argument;
  pending_call<R, F, Rest...> rest;
  pending_call(F &function, First &first, Rest &...rest)
      : argument(__builtin_addressof(first)), rest(function, rest...) {}
  template <class... Before> R operator()(Before &&...before) {
    return rest(__WAKEPROOF_FORWARD(before)...,
                static_cast<First &&>(*argument));
  }
};

} // namespace __wakeproof

namespace __wakeproof_std {

template <class T> using future = basic_future<T, false>;
template <class T> using shared_future = basic_future<T, true>;
template <class T> using __basic_future = basic_future<T, true>;

template <class T> struct promise : provider<T> {
  promise() : provider<T>(future_state::make()) {}
  /// With std::allocator_arg.
  template <class Tag, class... Allocator>
  promise(const Tag &, const Allocator &...) : provider<T>(future_state::make()) {}
  promise(promise &&other) : provider<T>(other.take()) {}
  promise &operator=(promise &&other) {
    promise(__WAKEPROOF_MOVE(other)).swap(*this);
    return *this;
  }
  // The state is read once: a woken thread may destroy the promise.
  template <class... Value> void set_value(Value &&...value) {
    future_state *state = this->claimed();
    result_of_type<T>::set(state, __WAKEPROOF_FORWARD(value)...);
    state->publish();
  }
  template <class... Value> void set_value_at_thread_exit(Value &&...value) {
    future_state *state = this->claimed();
    result_of_type<T>::set(state, __WAKEPROOF_FORWARD(value)...);
    state->publish_at_thread_exit();
  }
  void set_exception(const exception_ptr &pointer) {
    future_state *state = this->claimed();
    state->fail(pointer.exception);
    state->publish();
  }
  void set_exception_at_thread_exit(const exception_ptr &pointer) {
    future_state *state = this->claimed();
    state->fail(pointer.exception);
    state->publish_at_thread_exit();
  }
};

template <class Signature> struct packaged_task;
template <class R, class... Args>
struct packaged_task<R(Args...)> : provider<R> {
  typedef erased_function<R(Args...), false> Task;

  packaged_task() : provider<R>(0) {}
  packaged_task(packaged_task &&other) : provider<R>(other.take()) {}
  template <class F>
  explicit packaged_task(F &&function) : provider<R>(future_state::make()) {
    keep(__WAKEPROOF_FORWARD(function));
  }
  /// The callable lives in the state, and so as long as any future does.
  template <class F> void keep(F &&function) {
    void *task = __wakeproof_ir_alloc("");
    __WAKEPROOF_NEW_AT(task) Task(__WAKEPROOF_FORWARD(function));
    this->state->call = task;
    this->state->destroy_call = &destroy_erased<Task>;
  }
  packaged_task &operator=(packaged_task &&other) {
    packaged_task(__WAKEPROOF_MOVE(other)).swap(*this);
    return *this;
  }
  future_state *run(Args &...args) {
    future_state *state = this->claimed();
    __wakeproof::fulfil<R>(
        state, pending_call<R, Task, Args...>(*(Task *)state->call, args...));
    return state;
  }
  void operator()(Args &&...args) { run(args...)->publish(); }
  void make_ready_at_thread_exit(Args &&...args) {
    run(args...)->publish_at_thread_exit();
  }
  void reset() {
    provider<R> abandoned(this->checked());
    this->state = future_state::make();
    keep(__WAKEPROOF_MOVE(*(Task *)abandoned.state->call));
  }
};

/// Both libraries start a thread whenever the policy allows one.
template <class Result, class F, class... Args>
future<typename first_argument<Result>::type> async(int policy, F &&function,
                                                    Args &&...args) {
  typedef typename first_argument<Result>::type T;
  typedef bound_call<__decay(F), __decay(Args)...> Call;
  void *call = __wakeproof_ir_alloc("");
  __WAKEPROOF_NEW_AT(call)
  Call(0, __WAKEPROOF_FORWARD(function), __WAKEPROOF_FORWARD(args)...);
  future_state *state = future_state::make();
  state->call = call;
  state->destroy_call = &destroy_erased<Call>;
  if (policy & 1) {
    __wakeproof__add(&__wakeproof__live_threads, 1);
    state->thread = __wakeproof_ir_fork(__wakeproof_kept,
                                        &async_body<T, Call>::start, state);
  } else {
    state->deferred = &async_body<T, Call>::run;
  }
  return future<T>(state);
}
template <class Result, class F, class... Args>
typename enable_if<!__is_same(F, int),
                   future<typename first_argument<Result>::type> >::type
async(F &&function, Args &&...args) {
  return __wakeproof_std::async<Result>(1, __WAKEPROOF_FORWARD(function),
                                        __WAKEPROOF_FORWARD(args)...);
}

} // namespace __wakeproof_std
