// The C library, as far as it ends programs, sleeps, or decides branches.
// Valid as C and as C++. __wakeproof_NAME stands for NAME.
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif

// errno. A call without a model leaves it open, and the next use makes it an
// input.

enum {
#ifdef __APPLE__
  __wakeproof_eagain = 35,
  __wakeproof_edeadlk = 11,
  __wakeproof_etimedout = 60,
#else
  __wakeproof_eagain = 11,
  __wakeproof_edeadlk = 35,
  __wakeproof_etimedout = 110,
#endif
  __wakeproof_eperm = 1,
  __wakeproof_eintr = 4,
  __wakeproof_ebusy = 16
};

__WAKEPROOF_GLOBAL __thread int __wakeproof__errno, __wakeproof__is_errno_open;
/// What the call returned that left it open. After -1 it is not 0.
__WAKEPROOF_GLOBAL __thread long __wakeproof__last_result;

__WAKEPROOF_C int __wakeproof__fail(int error) {
  __wakeproof__errno = error;
  __wakeproof__is_errno_open = 0;
  return -1;
}
__WAKEPROOF_C void __wakeproof_forget_errno(void) {
  __wakeproof__errno = 0;
  __wakeproof__last_result = 0;
  __wakeproof__is_errno_open = 1;
}
__WAKEPROOF_C long __wakeproof__note_result(long result) {
  return __wakeproof__last_result = result;
}
__WAKEPROOF_C int __wakeproof__fail_somehow(void) {
  __wakeproof_forget_errno();
  return __wakeproof__note_result(-1);
}

__WAKEPROOF_C int *__wakeproof___errno_location(void) {
  if (__wakeproof__is_errno_open) {
    __wakeproof__errno = __wakeproof__last_result < 0
                             ? __wakeproof_ir_input("errno", 1, 133)
                             : __wakeproof_ir_input("errno", 0, 133);
    __wakeproof__last_result = 0;
    __wakeproof__is_errno_open = 0;
  }
  return &__wakeproof__errno;
}

// qsort() and bsearch(). An element of any type is one step from the next.

__WAKEPROOF_C void __wakeproof__sort(char *items, long count,
                                     void (*swap)(void *, void *),
                                     int (*compare)(void *, void *, void *),
                                     void *context) {
  long next, at;
  for (next = 1; next < count; ++next)
    for (at = next; at > 0 && compare(items + at - 1, items + at, context) > 0;
         --at)
      swap(items + at - 1, items + at);
}
__WAKEPROOF_C void *__wakeproof__search(void *key, char *items, long end,
                                        long size,
                                        int (*compare)(void *, void *)) {
  long start = 0;
  while (start < end) {
    long middle = (start + end) / 2;
    int order = compare(key, items + middle);
    if (order == 0)
      return items + middle;
    if (order < 0)
      end = middle;
    else
      start = middle + 1;
  }
  return 0;
}

// The end of the program.

__WAKEPROOF_C void __wakeproof__call_handler(void *handler) {
  ((void (*)(void))handler)();
}
__WAKEPROOF_C int __wakeproof_atexit(void (*handler)(void)) {
  __wakeproof_at_exit(__wakeproof__call_handler, (void *)handler);
  return 0;
}
__WAKEPROOF_C void __wakeproof_exit(int status) {
  __wakeproof_run_at_exit();
  __wakeproof_ir_exit(__wakeproof_normally);
}
__WAKEPROOF_C void __wakeproof__Exit(int status) {
  __wakeproof_ir_exit(__wakeproof_normally);
}
__WAKEPROOF_C void __wakeproof__exit(int status) {
  __wakeproof_ir_exit(__wakeproof_normally);
}
__WAKEPROOF_C void __wakeproof_abort(void) {
  __wakeproof_ir_exit(__wakeproof_aborting);
}

__WAKEPROOF_C void __wakeproof___assert_fail(const char *condition,
                                             const char *file, unsigned line,
                                             const char *function) {
  __wakeproof_ir_exit(__wakeproof_aborting);
}

// Sleeping. No signal cuts it short.

__WAKEPROOF_C int __wakeproof_sched_yield(void) {
  __wakeproof_ir_yield();
  return 0;
}
__WAKEPROOF_C int __wakeproof_sleep(unsigned seconds) {
  __wakeproof__cancellation_point();
  __wakeproof_ir_yield();
  return 0;
}
__WAKEPROOF_C int __wakeproof_usleep(unsigned microseconds) {
  __wakeproof__cancellation_point();
  __wakeproof_ir_yield();
  return 0;
}
__WAKEPROOF_C int __wakeproof_nanosleep(const void *time, void *left) {
  __wakeproof__cancellation_point();
  __wakeproof_ir_yield();
  return 0;
}
__WAKEPROOF_C int __wakeproof_clock_nanosleep(int clock, int flags,
                                              const void *time, void *left) {
  __wakeproof__cancellation_point();
  __wakeproof_ir_yield();
  return 0;
}

// Input.

__WAKEPROOF_C int __wakeproof_rand(void) {
  return __wakeproof_ir_input("rand()", 0, __INT_MAX__);
}
__WAKEPROOF_C int __wakeproof_rand_r(unsigned *seed) {
  return __wakeproof_ir_input("rand_r()", 0, __INT_MAX__);
}
__WAKEPROOF_C long __wakeproof_random(void) {
  return __wakeproof_ir_input("random()", 0, __INT_MAX__);
}
__WAKEPROOF_C int __wakeproof_getchar(void) {
  __wakeproof__cancellation_point();
  return __wakeproof_ir_input("getchar()", -1, 255);
}
__WAKEPROOF_C int __wakeproof_getc(void *file) {
  __wakeproof__cancellation_point();
  return __wakeproof_ir_input("getc()", -1, 255);
}
__WAKEPROOF_C int __wakeproof_fgetc(void *file) {
  __wakeproof__cancellation_point();
  return __wakeproof_ir_input("fgetc()", -1, 255);
}

// Time.

/// The field that timespec lacks stands beside its own. It is __LONG_MAX__ if
/// the time was read from the calendar's clock.
struct __wakeproof__reading {
  long is_calendar_time;
};
#define __WAKEPROOF_IS_CALENDAR_TIME(time)                                     \
  (((struct __wakeproof__reading *)(time))->is_calendar_time)

__WAKEPROOF_C long __wakeproof_time(void *result) {
  long now = __wakeproof_ir_input_of(__wakeproof_any_time, "time()");
  if (result)
    *(long *)result = now;
  return now;
}
__WAKEPROOF_C long __wakeproof_clock(void) {
  return __wakeproof_ir_input_of(__wakeproof_any_time, "clock()");
}
__WAKEPROOF_C int __wakeproof_clock_gettime(int clock, void *result) {
  __wakeproof_ir_havoc(__wakeproof_as_input, result);
  __WAKEPROOF_IS_CALENDAR_TIME(result) = clock == 0 ? __LONG_MAX__ : 0;
  return 0;
}
__WAKEPROOF_C int __wakeproof_gettimeofday(void *result, void *zone) {
  __wakeproof_ir_havoc(__wakeproof_as_input, result);
  return 0;
}

// Bits.

__WAKEPROOF_C long __wakeproof_labs(long number) {
  return number < 0 ? -number : number;
}
__WAKEPROOF_C int __wakeproof_abs(int number) {
  return number < 0 ? -number : number;
}

/// Counts how often `step` can be taken while `more` holds.
#define __WAKEPROOF_BIT_COUNT(name, type, more, step)                          \
  __WAKEPROOF_C int __wakeproof_##name(type bits) {                            \
    int count = 0;                                                             \
    if (!__WAKEPROOF_IS_KNOWN(bits))                                           \
      return __wakeproof_ir_lost("a count of bits");                           \
    for (; bits && (more); step)                                               \
      ++count;                                                                 \
    return count;                                                              \
  }
#define __WAKEPROOF_BIT_COUNTS(suffix, type)                                   \
  __WAKEPROOF_BIT_COUNT(popcount##suffix, type, 1, bits &= bits - 1)           \
  __WAKEPROOF_BIT_COUNT(ctz##suffix, type, !(bits & 1), bits >>= 1)            \
  __WAKEPROOF_BIT_COUNT(clz##suffix, type, !(bits >> (8 * sizeof bits - 1)),   \
                        bits <<= 1)
__WAKEPROOF_BIT_COUNTS(, unsigned)
__WAKEPROOF_BIT_COUNTS(l, unsigned long)
__WAKEPROOF_BIT_COUNTS(ll, __UINT64_TYPE__)

#ifdef __cplusplus
}
#endif
