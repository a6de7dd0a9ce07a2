// Signals and timers. Valid as C and as C++. Each signal that has a handler gets
// a thread, which may run the handler at any time and any number of times.
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif

struct __wakeproof__signal {
  /// A function, or else SIG_DFL or SIG_IGN.
  __wakeproof_word handler;
  int resets, is_started, number;
};
__WAKEPROOF_GLOBAL struct __wakeproof__signal __wakeproof__signals[65];

/// Returns 0 if the signal has no handler.
__WAKEPROOF_C int __wakeproof__handle(struct __wakeproof__signal *signal) {
  __wakeproof_word handler;
  void *details;
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &signal->handler);
  handler = __wakeproof_ir_reference(signal->handler);
  if (handler && signal->resets)
    signal->handler = 0;
  __wakeproof_ir_atomic_end();
  if (!handler)
    return 0;
  details = __wakeproof_ir_alloc("siginfo_t");
  __wakeproof_ir_havoc(__wakeproof_as_lost, details);
  ((void (*)(int, void *, void *))handler)(
      __wakeproof_ir_load(__wakeproof_quiet, &signal->number), details, details);
  return 1;
}
__WAKEPROOF_C void *__wakeproof__deliver(void *signal) {
  void *ignored;
  __wakeproof__is_forked = 1;
  for (;;)
    if (__wakeproof_ir_input("the arrival of a signal", 0, 1) &&
        !__wakeproof_ir_attempt((void *(*)(void *))__wakeproof__handle, signal,
                                &ignored))
      __wakeproof_ir_unsupported("a jump out of a signal handler");
}

/// SIGILL to SIGFPE, SIGSEGV and SIGSYS come from faults, which a program with
/// defined behaviour does not have.
__WAKEPROOF_C int __wakeproof__is_fault(int number) {
  return (number >= 4 && number <= 8) || number == 11 || number == 31;
}
/// Returns the handler that it replaces.
__WAKEPROOF_C __wakeproof_word __wakeproof__install(int number,
                                                    __wakeproof_word handler,
                                                    int resets) {
  struct __wakeproof__signal *signal = &__wakeproof__signals[number];
  __wakeproof_word old;
  int starts;
  __wakeproof_ir_store(__wakeproof_quiet, &signal->number, number);
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &signal->handler);
  old = signal->handler;
  signal->handler = handler;
  signal->resets = resets;
  starts = !signal->is_started && __wakeproof_ir_reference(handler) &&
           !__wakeproof__is_fault(number);
  if (starts)
    signal->is_started = 1;
  __wakeproof_ir_atomic_end();
  if (starts) {
    __WAKEPROOF_LIMIT("a signal handler is taken to run in a thread of its own, "
                      "and to interrupt nothing");
    __wakeproof_ir_detach(
        __wakeproof_ir_fork(__wakeproof_kept, __wakeproof__deliver, signal));
  }
  return old;
}

__WAKEPROOF_C __wakeproof_word __wakeproof_signal(int number,
                                                  __wakeproof_word handler) {
  return __wakeproof__install(number, handler, 0);
}
__WAKEPROOF_C int __wakeproof_sigaction(int number, const void *action,
                                        void *old) {
  const unsigned reset_handler = 0x80000000;
  __wakeproof_word replaced =
      action ? __wakeproof__install(
                   number, __WAKEPROOF_MEMBER(action, "sigaction.sa_handler"),
                   (__WAKEPROOF_MEMBER(action, "sigaction.sa_flags") &
                    reset_handler) != 0)
             : __wakeproof_ir_load(0, &__wakeproof__signals[number].handler);
  if (old) {
    __WAKEPROOF_MEMBER(old, "sigaction.sa_handler") = replaced;
    __WAKEPROOF_MEMBER(old, "sigaction.sa_flags") = 0;
  }
  return 0;
}
__WAKEPROOF_C int __wakeproof_raise(int number) {
  __wakeproof__handle(&__wakeproof__signals[number]);
  return 0;
}

// Some signal may always still come from outside.

__WAKEPROOF_C int __wakeproof_pause(void) {
  __WAKEPROOF_LIMIT("a wait for a signal is taken to end");
  __wakeproof__cancellation_point();
  __wakeproof_ir_yield();
  return __wakeproof__fail(__wakeproof_eintr);
}
__WAKEPROOF_C int __wakeproof_sigsuspend(const void *mask) {
  return __wakeproof_pause();
}

/// A view of a sigset_t. A copy of one has no bits.
struct __wakeproof__signal_set {
  __UINT64_TYPE__ bits;
};
#define __WAKEPROOF_BITS(set) ((struct __wakeproof__signal_set *)(set))->bits
#define __WAKEPROOF_BIT_OF(number) ((__UINT64_TYPE__)1 << ((number) - 1))

__WAKEPROOF_C int __wakeproof_sigemptyset(void *set) {
  __WAKEPROOF_BITS(set) = 0;
  return 0;
}
__WAKEPROOF_C int __wakeproof_sigfillset(void *set) {
  __WAKEPROOF_BITS(set) = -1;
  return 0;
}
__WAKEPROOF_C int __wakeproof_sigaddset(void *set, int number) {
  __WAKEPROOF_BITS(set) |= __WAKEPROOF_BIT_OF(number);
  return 0;
}
__WAKEPROOF_C int __wakeproof_sigdelset(void *set, int number) {
  __WAKEPROOF_BITS(set) &= ~__WAKEPROOF_BIT_OF(number);
  return 0;
}
__WAKEPROOF_C int __wakeproof_sigwaitinfo(const void *set, void *details) {
  int number, last = 0;
  __wakeproof_pause();
  if (details)
    __wakeproof_ir_havoc(__wakeproof_as_lost, details);
  if (__WAKEPROOF_BITS(set) == (__UINT64_TYPE__)-1)
    return __wakeproof_ir_input("sigwait()", 1, 64);
  for (number = 1; number <= 64; ++number) {
    if (!(__WAKEPROOF_BITS(set) & __WAKEPROOF_BIT_OF(number)))
      continue;
    last = number;
    if (__wakeproof_ir_choose(2))
      break;
  }
  return last ? last : __wakeproof_ir_lost("a set of signals that was copied");
}
__WAKEPROOF_C int __wakeproof_sigwait(const void *set, int *number) {
  *number = __wakeproof_sigwaitinfo(set, 0);
  return 0;
}

// Timers. One that sends a signal needs no more than the signal's thread.

struct __wakeproof__timer {
  void (*notify)(void *);
  /// A union sigval, which is passed by its address.
  void *value;
  /// What the latest timer_settime() started, or null.
  void *setting;
};
struct __wakeproof__timer_setting {
  struct __wakeproof__timer *timer;
  int is_periodic;
};

__WAKEPROOF_C int __wakeproof_timer_create(int clock, void *event, void **id) {
  enum { in_thread = 2 };
  struct __wakeproof__timer *timer =
      (struct __wakeproof__timer *)__wakeproof_ir_alloc("timer");
  if (event && __WAKEPROOF_MEMBER(event, "sigevent.sigev_notify") == in_thread) {
    timer->notify =
        (void (*)(void *))__WAKEPROOF_MEMBER(event, "sigevent._function");
    timer->value = __wakeproof_ir_alloc("");
    __WAKEPROOF_MEMBER(timer->value, "sigval.sival_ptr") =
        __WAKEPROOF_MEMBER(event, "sigevent.sival_ptr");
  }
  *id = timer;
  return 0;
}
__WAKEPROOF_C void *__wakeproof__expire(void *object) {
  struct __wakeproof__timer_setting *setting =
      (struct __wakeproof__timer_setting *)object;
  struct __wakeproof__timer *timer = setting->timer;
  __wakeproof__is_forked = 1;
  for (;;) {
    if (__wakeproof_ir_load(__wakeproof_polled, &timer->setting) !=
        (__wakeproof_word)setting)
      return 0;
    timer->notify(timer->value);
    if (!setting->is_periodic)
      return 0;
    while (!__wakeproof_ir_input("the expiry of a timer", 0, 1))
      __wakeproof_ir_yield();
  }
}
__WAKEPROOF_C int __wakeproof__is_nonzero_time(const void *time) {
  return __WAKEPROOF_MEMBER(time, "timespec.tv_sec") ||
         __WAKEPROOF_MEMBER(time, "timespec.tv_nsec");
}
__WAKEPROOF_C int __wakeproof_timer_delete(void *id) {
  __wakeproof_ir_store(__wakeproof_polled,
                       &((struct __wakeproof__timer *)id)->setting, 0);
  return 0;
}
__WAKEPROOF_C int __wakeproof_timer_settime(void *id, int flags,
                                            const void *times, void *old) {
  struct __wakeproof__timer *timer = (struct __wakeproof__timer *)id;
  struct __wakeproof__timer_setting *setting;
  if (old)
    __wakeproof_ir_havoc(__wakeproof_as_input, old);
  if (!timer->notify || !__wakeproof__is_nonzero_time(
                            __wakeproof_ir_member("itimerspec.it_value", times)))
    return __wakeproof_timer_delete(id);
  setting = (struct __wakeproof__timer_setting *)__wakeproof_ir_alloc("");
  setting->timer = timer;
  setting->is_periodic = __wakeproof__is_nonzero_time(
      __wakeproof_ir_member("itimerspec.it_interval", times));
  if (setting->is_periodic)
    __WAKEPROOF_LIMIT("the calls of a periodic timer are taken not to overlap");
  __wakeproof_ir_store(__wakeproof_polled, &timer->setting,
                       (__wakeproof_word)setting);
  __wakeproof_ir_detach(
      __wakeproof_ir_fork(__wakeproof_kept, __wakeproof__expire, setting));
  return 0;
}

#ifdef __cplusplus
}
#endif
