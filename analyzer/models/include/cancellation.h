// Deferred cancellation of POSIX threads. Valid as C and as C++. None of it runs
// in a program that never calls pthread_cancel().
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif

#define __WAKEPROOF_CANCELS __wakeproof_ir_has(__wakeproof_cancellation)

/// A thread that was cancelled, or that has reached a wait.
struct __wakeproof__cancellable {
  __wakeproof_word thread;
  int is_requested;
  /// Where it sleeps, if it does.
  void *wait_set;
  struct __wakeproof__cancellable *next;
};
/// Also the lock of the list and of its entries.
__WAKEPROOF_GLOBAL struct __wakeproof__cancellable *__wakeproof__cancellables;
__WAKEPROOF_GLOBAL __thread int __wakeproof__ignores_cancellation;

__WAKEPROOF_C void __wakeproof_pthread_exit(void *result);

/// Returns with the list locked.
__WAKEPROOF_C struct __wakeproof__cancellable *
__wakeproof__lock_cancellable(__wakeproof_word thread) {
  struct __wakeproof__cancellable *entry;
  __wakeproof_ir_acquire(__wakeproof_plain, &__wakeproof__cancellables);
  for (entry = __wakeproof__cancellables; entry; entry = entry->next)
    if (entry->thread == thread)
      return entry;
  entry = (struct __wakeproof__cancellable *)__wakeproof_ir_alloc("");
  entry->thread = thread;
  entry->next = __wakeproof__cancellables;
  return __wakeproof__cancellables = entry;
}

/// Ends the thread if it is cancelled. Otherwise it enters \p wait_set, unless
/// that is null, before anyone can cancel it.
__WAKEPROOF_C void __wakeproof__test_cancel(void *wait_set) {
  struct __wakeproof__cancellable *self =
      __wakeproof__lock_cancellable(__wakeproof_ir_self());
  int ends = self->is_requested && !__wakeproof__ignores_cancellation;
  self->wait_set =
      ends || __wakeproof__ignores_cancellation ? (void *)0 : wait_set;
  if (wait_set && !ends)
    __wakeproof_ir_enqueue(wait_set);
  __wakeproof_ir_release(&__wakeproof__cancellables);
  if (!ends)
    return;
  __wakeproof__ignores_cancellation = 1;
  __wakeproof_pthread_exit((void *)-1);
}
__WAKEPROOF_C void __wakeproof__cancellation_point(void) {
  if (__WAKEPROOF_CANCELS)
    __wakeproof__test_cancel(0);
}
__WAKEPROOF_C void __wakeproof_pthread_testcancel(void) {
  __wakeproof__cancellation_point();
}

/// A thread that is cancelled in it has the mutex again when it unwinds.
__WAKEPROOF_C int __wakeproof__cancellable_wait(int is_timed, void *condition,
                                                void *mutex, int is_recursive) {
  int is_notified;
  if (!__wakeproof_ir_holds(mutex))
    __wakeproof_ir_misuse(__wakeproof_wait_without_lock, mutex);
  __wakeproof__test_cancel(condition);
  __wakeproof_ir_release(mutex);
  is_notified = is_timed
                    ? __wakeproof_ir_wait(__wakeproof_timed_exactly, condition)
                    : __wakeproof_ir_wait(__wakeproof_untimed, condition);
  if (is_recursive)
    __wakeproof_ir_acquire(__wakeproof_recursive, mutex);
  else
    __wakeproof_ir_acquire(__wakeproof_plain, mutex);
  __wakeproof__test_cancel(0);
  return is_notified;
}
__WAKEPROOF_C void
__wakeproof__cancellable_take(struct __wakeproof__semaphore *semaphore) {
  do
    __wakeproof__test_cancel(0);
  while (!__wakeproof__try_take(semaphore, 1));
}

__WAKEPROOF_C int __wakeproof_pthread_setcancelstate(int state, int *old) {
  if (old)
    *old = __wakeproof__ignores_cancellation;
  __wakeproof__ignores_cancellation = state;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_setcanceltype(int type, int *old) {
  if (old)
    *old = 0;
  if (type && __WAKEPROOF_CANCELS)
    __wakeproof_ir_unsupported("asynchronous cancellation");
  return 0;
}

#ifdef __cplusplus
}
#endif
