// <latch>, <barrier> and <semaphore>.
#pragma clang system_header

namespace __wakeproof_std {

struct latch : synchronization {
  long count;
  explicit latch(long count) : count(count) {}
  void count_down(long amount = 1) { __wakeproof__add(&count, -amount); }
  bool try_wait() const {
    return __wakeproof_ir_load(__wakeproof_polled, &count) == 0;
  }
  void wait() const {
    __wakeproof_ir_atomic_begin(__wakeproof_blocking, &count);
    if (count != 0)
      __wakeproof_ir_block(__wakeproof_on_latch, this);
    __wakeproof_ir_atomic_end();
  }
  void arrive_and_wait(long amount = 1) {
    count_down(amount);
    wait();
  }
  static long max() { return __LONG_MAX__; }
};

/// A thread may only wait for the current or the previous phase, so two phases
/// are told apart.
template <class Completion>
struct barrier : synchronization, __wakeproof__barrier {
  struct arrival_token {
    long phase;
    explicit arrival_token(long phase) : phase(phase) {}
  };
  Completion completion;

  barrier(long count, Completion &&completion)
      : completion(__WAKEPROOF_MOVE(completion)) {
    __wakeproof_ir_atomic_begin(__wakeproof_writing, &phase);
    phase = 0;
    parties = missing = count;
    __wakeproof_ir_atomic_end();
  }
  long count_down(long arrivals, long leavers) {
    __wakeproof_ir_atomic_begin(__wakeproof_writing, &phase);
    long current = phase;
    parties -= leavers;
    missing -= arrivals;
    bool is_last = missing == 0;
    if (is_last)
      missing = parties;
    __wakeproof_ir_atomic_end();
    if (is_last) {
      completion();
      __wakeproof_ir_store(__wakeproof_polled, &phase, 1 - current);
    }
    return current;
  }
  template <class Result> Result arrive(long arrivals) {
    return token<Result>(count_down(arrivals, 0), when<__is_class(Result)>());
  }
  void wait(arrival_token &&token) const { wait(token.phase); }
  void wait(long token) const {
    __wakeproof__await_phase(const_cast<barrier *>(this), token);
  }
  void arrive_and_wait() { wait(count_down(1, 0)); }
  void arrive_and_drop() { count_down(1, 1); }
  static long max() { return __LONG_MAX__; }

  // The token is a class in libstdc++, and an integer in libc++.
  template <class Token> static Token token(long phase, when<true>) {
    arrival_token made(phase);
    return object_at<Token &&>(&made);
  }
  template <class Token> static Token token(long phase, when<false>) {
    return (Token)phase;
  }
};

template <ptrdiff_t Max>
struct counting_semaphore : synchronization, __wakeproof__semaphore {
  explicit counting_semaphore(long count) { permits = count; }
  void acquire() { __wakeproof__take(this, 1); }
  bool try_acquire() { return __wakeproof__try_take(this, 1); }
  template <class Time> bool try_acquire_for(const Time &) {
    return try_acquire();
  }
  template <class Time> bool try_acquire_until(const Time &time) {
    return is_never(time) ? (acquire(), true) : try_acquire();
  }
  void release(long count) { __wakeproof__give(this, count); }
  static long max() { return Max; }
};

} // namespace __wakeproof_std
