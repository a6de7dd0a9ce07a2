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
__WAKEPROOF_C int __wakeproof_atoi(const char *digits) {
  return __wakeproof_ir_input("atoi()", -__INT_MAX__ - 1, __INT_MAX__);
}
__WAKEPROOF_C long __wakeproof_atol(const char *digits) {
  return __wakeproof_ir_input("atol()", -__LONG_MAX__ - 1, __LONG_MAX__);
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
  __wakeproof_ir_smudge(__wakeproof_as_input, result);
  return 0;
}
__WAKEPROOF_C int __wakeproof_gettimeofday(void *result, void *zone) {
  __wakeproof_ir_smudge(__wakeproof_as_input, result);
  return 0;
}

// C strings.

#define __WAKEPROOF_TEXT(chars)                                                \
  __wakeproof_ir_text(__wakeproof_from_chars, chars)

__WAKEPROOF_C __SIZE_TYPE__ __wakeproof_strlen(const char *chars) {
  return __wakeproof_ir_text(__wakeproof_size, __WAKEPROOF_TEXT(chars));
}
__WAKEPROOF_C int __wakeproof_strcmp(const char *left, const char *right) {
  return __wakeproof_ir_text(__wakeproof_compare, __WAKEPROOF_TEXT(left),
                             __WAKEPROOF_TEXT(right));
}
__WAKEPROOF_C int __wakeproof_strncmp(const char *left, const char *right,
                                      __SIZE_TYPE__ count) {
  return __wakeproof_ir_text(
      __wakeproof_compare,
      __wakeproof_ir_text(__wakeproof_substring, __WAKEPROOF_TEXT(left), 0,
                          count),
      __wakeproof_ir_text(__wakeproof_substring, __WAKEPROOF_TEXT(right), 0,
                          count));
}
/// Writes the characters of a text, and the zero after them.
__WAKEPROOF_C char *__wakeproof__spell(char *buffer, __wakeproof_word text) {
  __wakeproof_word size = __wakeproof_ir_text(__wakeproof_size, text), i;
  for (i = 0; i < size; ++i)
    buffer[i] = __wakeproof_ir_text(__wakeproof_char_at, text, i);
  buffer[size] = 0;
  return buffer;
}
/// The text of characters that may have been written to.
__WAKEPROOF_C __wakeproof_word __wakeproof__gather(const char *chars,
                                                   __wakeproof_word size) {
  __wakeproof_word text = 0, i;
  for (i = 0; i < size; ++i)
    text = __wakeproof_ir_text(
        __wakeproof_concat, text,
        __wakeproof_ir_text(__wakeproof_repeat, 1, chars[i]));
  return text;
}
__WAKEPROOF_C char *__wakeproof_strcpy(char *buffer, const char *chars) {
  __wakeproof__spell(buffer, __WAKEPROOF_TEXT(chars));
  return buffer;
}
__WAKEPROOF_C char *__wakeproof_strdup(const char *chars) {
  char *buffer = *(char(*)[1])__wakeproof_ir_alloc("");
  __wakeproof__spell(buffer, __WAKEPROOF_TEXT(chars));
  return buffer;
}

#ifdef __cplusplus
}
#endif
