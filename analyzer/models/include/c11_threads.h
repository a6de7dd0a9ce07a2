// <threads.h>, on top of the POSIX models, with the constants of glibc and
// musl. Valid as C and as C++.
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif

enum { __wakeproof_thrd_busy = 1, __wakeproof_thrd_timedout = 4 };

struct __wakeproof_mtx_t {
  int unused;
};
struct __wakeproof_cnd_t {
  int unused;
};

__WAKEPROOF_C int __wakeproof_mtx_init(void *mutex, int type) {
  __wakeproof_ir_store(__wakeproof_quiet,
                       &((struct __wakeproof_pthread_mutex_t *)mutex)->kind,
                       type & 1 ? __wakeproof_recursive_mutex : 0);
  return 0;
}
__WAKEPROOF_C int __wakeproof_mtx_lock(void *mutex) {
  return __wakeproof_pthread_mutex_lock(mutex);
}
__WAKEPROOF_C int __wakeproof_mtx_trylock(void *mutex) {
  return __wakeproof_pthread_mutex_trylock(mutex) ? __wakeproof_thrd_busy : 0;
}
__WAKEPROOF_C int __wakeproof_mtx_timedlock(void *mutex, const void *time) {
  return __wakeproof_pthread_mutex_trylock(mutex) ? __wakeproof_thrd_timedout
                                                  : 0;
}
__WAKEPROOF_C int __wakeproof_mtx_unlock(void *mutex) {
  __wakeproof_ir_release(mutex);
  return 0;
}

__WAKEPROOF_C void __wakeproof_cnd_destroy(void *condition) {
  __wakeproof_ir_destroy_wait(condition);
}
__WAKEPROOF_C int __wakeproof_cnd_wait(void *condition, void *mutex) {
  return __wakeproof_pthread_cond_wait(condition, mutex);
}
__WAKEPROOF_C int __wakeproof_cnd_timedwait(void *condition, void *mutex,
                                            const void *time) {
  return __wakeproof_ir_wait(__wakeproof_timed_exactly, condition, mutex)
             ? 0
             : __wakeproof_thrd_timedout;
}
__WAKEPROOF_C int __wakeproof_cnd_signal(void *condition) {
  return __wakeproof_pthread_cond_signal(condition);
}
__WAKEPROOF_C int __wakeproof_cnd_broadcast(void *condition) {
  return __wakeproof_pthread_cond_broadcast(condition);
}

__WAKEPROOF_C void __wakeproof_call_once(void *flag, void (*run)(void)) {
  __wakeproof_pthread_once(flag, run);
}

__WAKEPROOF_C int __wakeproof_thrd_create(void *thread, int (*run)(void *),
                                          void *argument) {
  *(__wakeproof_word *)thread =
      __wakeproof__spawn((void *(*)(void *))run, argument);
  return 0;
}
__WAKEPROOF_C int __wakeproof_thrd_join(__wakeproof_word thread, int *result) {
  __wakeproof_word returned = (__wakeproof_word)__wakeproof_ir_join(thread);
  if (result)
    *result = returned;
  return 0;
}
__WAKEPROOF_C int __wakeproof_thrd_detach(__wakeproof_word thread) {
  return __wakeproof_pthread_detach(thread);
}
__WAKEPROOF_C __wakeproof_word __wakeproof_thrd_current(void) {
  return __wakeproof_ir_self();
}
__WAKEPROOF_C int __wakeproof_thrd_equal(__wakeproof_word left,
                                         __wakeproof_word right) {
  return left == right;
}
__WAKEPROOF_C void __wakeproof_thrd_exit(int result) {
  __wakeproof_pthread_exit((void *)(__wakeproof_word)result);
}
__WAKEPROOF_C void __wakeproof_thrd_yield(void) { __wakeproof_ir_yield(); }
__WAKEPROOF_C int __wakeproof_thrd_sleep(const void *time, void *left) {
  return __wakeproof_sched_yield();
}

__WAKEPROOF_C int __wakeproof_tss_create(void *key, void (*destroy)(void *)) {
  return __wakeproof_pthread_key_create(key, destroy);
}
__WAKEPROOF_C void __wakeproof_tss_delete(__wakeproof_word key) {
  __wakeproof_pthread_key_delete(key);
}
__WAKEPROOF_C void *__wakeproof_tss_get(__wakeproof_word key) {
  return __wakeproof_pthread_getspecific(key);
}
__WAKEPROOF_C int __wakeproof_tss_set(__wakeproof_word key, void *value) {
  return __wakeproof_pthread_setspecific(key, value);
}

#ifdef __cplusplus
}
#endif
