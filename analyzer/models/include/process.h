// What a process learns about itself and its surroundings, and fork(). Valid as
// C and as C++.
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif

#define __WAKEPROOF_STABLE_NUMBER(name, low, high)                             \
  __WAKEPROOF_GLOBAL struct __wakeproof__answer __wakeproof__known_##name;     \
  __WAKEPROOF_C int __wakeproof_##name(void) {                                 \
    return __WAKEPROOF_STABLE(__wakeproof__known_##name,                       \
                              __wakeproof_ir_input(#name "()", low, high));    \
  }
__WAKEPROOF_STABLE_NUMBER(get_nprocs, 1, 4096)
__WAKEPROOF_STABLE_NUMBER(get_nprocs_conf, 1, 4096)
__WAKEPROOF_STABLE_NUMBER(getpagesize, 4096, 65536)
__WAKEPROOF_STABLE_NUMBER(getuid, 0, __INT_MAX__)
__WAKEPROOF_STABLE_NUMBER(geteuid, 0, __INT_MAX__)
__WAKEPROOF_STABLE_NUMBER(getgid, 0, __INT_MAX__)
__WAKEPROOF_STABLE_NUMBER(getegid, 0, __INT_MAX__)

/// Arrays have no size in the IR, so any number or text is an index.
__WAKEPROOF_GLOBAL struct __wakeproof__answer __wakeproof__settings[1],
    __wakeproof__terminals[1], __wakeproof__variables_set[1],
    __wakeproof__variables[1];
__WAKEPROOF_GLOBAL int __wakeproof__is_environment_lost;

__WAKEPROOF_C long __wakeproof_sysconf(int name) {
  enum { page_size = 30, processors = 83, processors_online };
  if (name == page_size)
    return __wakeproof_getpagesize();
  if (name == processors)
    return __wakeproof_get_nprocs_conf();
  if (name == processors_online)
    return __wakeproof_get_nprocs();
  return __WAKEPROOF_STABLE(__wakeproof__settings[name],
                            __wakeproof_ir_input("sysconf()", -1, __LONG_MAX__));
}
__WAKEPROOF_C int __wakeproof_isatty(int file) {
  if (!__WAKEPROOF_IS_KNOWN(file))
    return __wakeproof_ir_input("isatty()", 0, 1);
  return __WAKEPROOF_STABLE(__wakeproof__terminals[file],
                            __wakeproof_ir_input("isatty()", 0, 1));
}

// The environment. A variable's characters are input.

__WAKEPROOF_C __wakeproof_word __wakeproof__new_variable(void) {
  char *chars = *(char(*)[1])__wakeproof_ir_alloc("getenv()");
  __wakeproof_ir_havoc(__wakeproof_as_input, chars);
  ((struct __wakeproof__constant_input *)chars)->number =
      (struct __wakeproof__answer *)__wakeproof_ir_alloc("");
  return (__wakeproof_word)chars;
}
__WAKEPROOF_C char *__wakeproof_getenv(const char *name) {
  __wakeproof_word key = __WAKEPROOF_TEXT(name);
  if (!__WAKEPROOF_IS_KNOWN(key) ||
      __wakeproof_ir_load(__wakeproof_quiet, &__wakeproof__is_environment_lost))
    return (char *)__wakeproof_ir_lost("the result of 'getenv'");
  if (!__WAKEPROOF_STABLE(__wakeproof__variables_set[key],
                          __wakeproof_ir_input("getenv()", 0, 1)))
    return 0;
  return (char *)__WAKEPROOF_STABLE(__wakeproof__variables[key],
                                    __wakeproof__new_variable());
}
__WAKEPROOF_C char *__wakeproof_secure_getenv(const char *name) {
  return __wakeproof_getenv(name);
}
__WAKEPROOF_C int __wakeproof_putenv(char *setting) {
  __wakeproof_ir_store(__wakeproof_quiet, &__wakeproof__is_environment_lost, 1);
  return 0;
}
__WAKEPROOF_C int __wakeproof_clearenv(void) { return __wakeproof_putenv(0); }
__WAKEPROOF_C int __wakeproof_setenv(const char *name, const char *value,
                                     int replaces) {
  __wakeproof_word key = __WAKEPROOF_TEXT(name);
  if (!__WAKEPROOF_IS_KNOWN(key))
    return __wakeproof_putenv(0);
  if (!replaces && __wakeproof_getenv(name))
    return 0;
  __wakeproof__settle_answer(&__wakeproof__variables_set[key], value != 0);
  if (value)
    __wakeproof__settle_answer(&__wakeproof__variables[key],
                               (__wakeproof_word)__wakeproof_strdup(value));
  return 0;
}
__WAKEPROOF_C int __wakeproof_unsetenv(const char *name) {
  return __wakeproof_setenv(name, 0, 1);
}

/// What getopt() returns: -1, an option, or the mark of a wrong one.
__WAKEPROOF_C int __wakeproof__next_option(const char *options) {
  __wakeproof_word text = __WAKEPROOF_TEXT(options), at;
  int option = __wakeproof_ir_input("getopt()", -1, 255);
  if (!__WAKEPROOF_IS_KNOWN(text) || option == -1)
    return option;
  for (at = 0; at < __WAKEPROOF_OP(size, text); ++at) {
    int letter = __WAKEPROOF_OP(char_at, text, at);
    if ((letter != ':' || at == 0) && option == letter)
      return letter == '-' ? 1 : letter == '+' ? '?' : letter;
  }
  return '?';
}

// Ids. The address of a function stands for one: it is positive, it equals only
// itself, and arithmetic on it is not followed.

__WAKEPROOF_GLOBAL int __wakeproof__is_child;

__WAKEPROOF_C void __wakeproof__first_process(void) {}
__WAKEPROOF_C void __wakeproof__child_process(void) {}

__WAKEPROOF_C __wakeproof_word __wakeproof_getpid(void) {
  return __wakeproof_ir_load(__wakeproof_quiet, &__wakeproof__is_child)
             ? (__wakeproof_word)__wakeproof__child_process
             : (__wakeproof_word)__wakeproof__first_process;
}
__WAKEPROOF_C __wakeproof_word __wakeproof_gettid(void) {
  return __wakeproof__is_forked ? __wakeproof_ir_self() : __wakeproof_getpid();
}

/// Follows either process alone. The child is a copy of the whole program only
/// while that has one thread.
__WAKEPROOF_C int __wakeproof_fork(void) {
  int child;
  if (__wakeproof_ir_has(__wakeproof_shared_memory))
    __wakeproof_ir_unsupported("a fork() with memory that may be shared");
  child = __wakeproof_ir_input("fork()", 0, __INT_MAX__);
  if (child)
    return child;
  if (__wakeproof__add(&__wakeproof__live_threads, 0)) {
    __wakeproof_ir_unsupported("the child of a fork() beside other threads");
    __wakeproof_ir_exit(__wakeproof_aborting);
  }
  if (__wakeproof_ir_load(__wakeproof_quiet, &__wakeproof__is_child))
    __WAKEPROOF_LIMIT("a child's child is taken to have the id of its parent");
  __wakeproof_ir_store(__wakeproof_quiet, &__wakeproof__is_child, 1);
  return 0;
}

#ifdef __cplusplus
}
#endif
