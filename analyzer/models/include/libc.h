// The C library, as far as it ends programs, sleeps, or decides branches.
// Valid as C and as C++. __wakeproof_NAME stands for NAME.
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif

// errno. It is an input, except after a modelled call that failed.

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
  __wakeproof_ebusy = 16
};

__WAKEPROOF_GLOBAL __thread int __wakeproof__known_errno;

__WAKEPROOF_C int __wakeproof__fail(int error) {
  __wakeproof__known_errno = error;
  return -1;
}

__WAKEPROOF_C void __wakeproof_forget_errno(void) {
  __wakeproof__known_errno = 0;
}

__WAKEPROOF_C int *__wakeproof___errno_location(void) {
  int *cell = (int *)__wakeproof_ir_alloc("errno");
  *cell = __wakeproof__known_errno;
  if (!*cell)
    *cell = __wakeproof_ir_input("errno", 0, 133);
  return cell;
}

/// qsort(), for elements that are one cell each.
__WAKEPROOF_C void __wakeproof__sort_cells(void **cells, long count, long size,
                                           int (*compare)(void *, void *)) {
  long next, at;
  for (next = 1; next < count; ++next)
    for (at = next; at > 0 && compare(cells + at - 1, cells + at) > 0; --at) {
      void *moved = cells[at];
      cells[at] = cells[at - 1];
      cells[at - 1] = moved;
    }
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
  __wakeproof_ir_yield();
  return 0;
}
__WAKEPROOF_C int __wakeproof_usleep(unsigned microseconds) {
  __wakeproof_ir_yield();
  return 0;
}
__WAKEPROOF_C int __wakeproof_nanosleep(const void *time, void *left) {
  __wakeproof_ir_yield();
  return 0;
}
__WAKEPROOF_C int __wakeproof_clock_nanosleep(int clock, int flags,
                                              const void *time, void *left) {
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
  return __wakeproof_ir_input("getchar()", -1, 255);
}
__WAKEPROOF_C int __wakeproof_getc(void *file) {
  return __wakeproof_ir_input("getc()", -1, 255);
}
__WAKEPROOF_C int __wakeproof_fgetc(void *file) {
  return __wakeproof_ir_input("fgetc()", -1, 255);
}
__WAKEPROOF_C int __wakeproof_get_nprocs(void) {
  return __wakeproof_ir_input("get_nprocs()", 1, 4096);
}

// Time.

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
