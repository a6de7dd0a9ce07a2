// POSIX threads and semaphores. Valid as C and as C++. These are the calls
// that succeed: analyzer/lower/Failures.h adds the lack of resources.
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#elif !defined(__EXCEPTIONS)
// Then glibc's pthread_cleanup_push() uses the attribute cleanup, not setjmp().
#define __EXCEPTIONS 1
#endif

// Calls that change nothing that matters here.

#define __WAKEPROOF_IGNORED_1(name)                                            \
  __WAKEPROOF_C int __wakeproof_##name(__wakeproof_address object) { return 0; }
#define __WAKEPROOF_IGNORED_2(name)                                            \
  __WAKEPROOF_C int __wakeproof_##name(__wakeproof_address object,             \
                                       __wakeproof_word setting) {             \
    return 0;                                                                  \
  }
__WAKEPROOF_IGNORED_1(pthread_attr_destroy)
__WAKEPROOF_IGNORED_1(pthread_barrier_destroy)
__WAKEPROOF_IGNORED_1(pthread_barrierattr_destroy)
__WAKEPROOF_IGNORED_1(pthread_barrierattr_init)
__WAKEPROOF_IGNORED_1(pthread_condattr_destroy)
__WAKEPROOF_IGNORED_1(pthread_mutex_destroy)
__WAKEPROOF_IGNORED_1(pthread_mutexattr_destroy)
__WAKEPROOF_IGNORED_1(pthread_rwlock_destroy)
__WAKEPROOF_IGNORED_1(pthread_rwlockattr_destroy)
__WAKEPROOF_IGNORED_1(pthread_spin_destroy)
__WAKEPROOF_IGNORED_1(sem_destroy)
__WAKEPROOF_IGNORED_1(cnd_init)
__WAKEPROOF_IGNORED_1(mtx_destroy)
__WAKEPROOF_IGNORED_2(pthread_attr_setguardsize)
__WAKEPROOF_IGNORED_2(pthread_attr_setinheritsched)
__WAKEPROOF_IGNORED_2(pthread_attr_setschedparam)
__WAKEPROOF_IGNORED_2(pthread_attr_setschedpolicy)
__WAKEPROOF_IGNORED_2(pthread_attr_setscope)
__WAKEPROOF_IGNORED_2(pthread_attr_setstacksize)
__WAKEPROOF_IGNORED_2(pthread_mutexattr_setprotocol)
__WAKEPROOF_IGNORED_2(pthread_setname_np)
__WAKEPROOF_IGNORED_2(pthread_spin_init)
__WAKEPROOF_IGNORED_2(pthread_mutexattr_setprioceiling)

// Mutexes.

enum {
#ifdef __APPLE__
  __wakeproof_errorcheck_mutex = 1,
  __wakeproof_recursive_mutex = 2,
  __wakeproof_create_detached = 2
#else
  __wakeproof_recursive_mutex = 1,
  __wakeproof_errorcheck_mutex = 2,
  __wakeproof_create_detached = 1
#endif
};

struct __wakeproof_pthread_mutexattr_t {
  int kind;
};
struct __wakeproof_pthread_mutex_t {
  int kind;
};

/// A mutex's kind is set before it is shared, so reading it is no step.
#define __WAKEPROOF_KIND(mutex)                                                \
  __wakeproof_ir_load(__wakeproof_quiet,                                       \
                      &((struct __wakeproof_pthread_mutex_t *)(mutex))->kind)

__WAKEPROOF_C int __wakeproof_pthread_mutexattr_init(void *attributes) {
  ((struct __wakeproof_pthread_mutexattr_t *)attributes)->kind = 0;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_mutexattr_settype(void *attributes,
                                                        int kind) {
  ((struct __wakeproof_pthread_mutexattr_t *)attributes)->kind = kind;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_mutexattr_gettype(const void *attributes,
                                                        int *kind) {
  *kind = ((const struct __wakeproof_pthread_mutexattr_t *)attributes)->kind;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_mutexattr_setrobust(void *attributes,
                                                          int robust) {
  if (robust)
    __wakeproof_ir_unsupported("a robust mutex");
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_mutex_init(void *mutex,
                                                 const void *attributes) {
  int kind = 0;
  if (attributes)
    kind = ((const struct __wakeproof_pthread_mutexattr_t *)attributes)->kind;
  __wakeproof_ir_store(__wakeproof_quiet,
                       &((struct __wakeproof_pthread_mutex_t *)mutex)->kind,
                       kind);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_mutex_lock(void *mutex) {
  __wakeproof_word kind = __WAKEPROOF_KIND(mutex);
  if (kind == __wakeproof_recursive_mutex) {
    __wakeproof_ir_acquire(__wakeproof_recursive, mutex);
    return 0;
  }
  if (kind == __wakeproof_errorcheck_mutex && __wakeproof_ir_holds(mutex))
    return __wakeproof_edeadlk;
  __wakeproof_ir_acquire(__wakeproof_plain, mutex);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_mutex_trylock(void *mutex) {
  if (__WAKEPROOF_KIND(mutex) == __wakeproof_recursive_mutex
          ? __wakeproof_ir_try_acquire(__wakeproof_recursive, mutex)
          : __wakeproof_ir_try_acquire(__wakeproof_plain, mutex))
    return 0;
  return __wakeproof_ebusy;
}
#define __WAKEPROOF_IS_NEVER(time)                                             \
  __WAKEPROOF_ENDLESS(__WAKEPROOF_MEMBER((void *)(time), "timespec.tv_sec"))
__WAKEPROOF_C int __wakeproof_pthread_mutex_timedlock(void *mutex,
                                                      const void *time) {
  if (__WAKEPROOF_IS_NEVER(time))
    return __wakeproof_pthread_mutex_lock(mutex);
  if (__WAKEPROOF_KIND(mutex) == __wakeproof_errorcheck_mutex &&
      __wakeproof_ir_holds(mutex))
    return __wakeproof_edeadlk;
  return __wakeproof_pthread_mutex_trylock(mutex) ? __wakeproof_etimedout : 0;
}
__WAKEPROOF_C int __wakeproof_pthread_mutex_clocklock(void *mutex, int clock,
                                                      const void *time) {
  return __wakeproof_pthread_mutex_timedlock(mutex, time);
}
__WAKEPROOF_C int __wakeproof_pthread_mutex_unlock(void *mutex) {
  __wakeproof_word kind = __WAKEPROOF_KIND(mutex);
  if ((kind == __wakeproof_errorcheck_mutex ||
       kind == __wakeproof_recursive_mutex) &&
      !__wakeproof_ir_holds(mutex))
    return __wakeproof_eperm;
  __wakeproof_ir_release(mutex);
  return 0;
}

// Condition variables.

/// The field is __LONG_MAX__ if timeouts go by a clock other than the calendar's.
struct __wakeproof_pthread_cond_t {
  long counts_from_boot;
};
struct __wakeproof_pthread_condattr_t {
  long counts_from_boot;
};
#define __WAKEPROOF_COUNTS_FROM_BOOT(type, object)                             \
  (((struct __wakeproof_##type *)(object))->counts_from_boot)

__WAKEPROOF_C int __wakeproof_pthread_condattr_init(void *attributes) {
  __WAKEPROOF_COUNTS_FROM_BOOT(pthread_condattr_t, attributes) = 0;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_condattr_setclock(void *attributes,
                                                        int clock) {
  __WAKEPROOF_COUNTS_FROM_BOOT(pthread_condattr_t, attributes) =
      clock == 0 ? 0 : __LONG_MAX__;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_cond_init(void *condition,
                                                const void *attributes) {
  __WAKEPROOF_COUNTS_FROM_BOOT(pthread_cond_t, condition) =
      attributes ? __WAKEPROOF_COUNTS_FROM_BOOT(pthread_condattr_t, attributes)
                 : 0;
  return 0;
}

__WAKEPROOF_C int __wakeproof_pthread_cond_destroy(void *condition) {
  __wakeproof_ir_destroy_wait(condition);
  return 0;
}
#define __WAKEPROOF_COND_WAIT(mode)                                            \
  (__WAKEPROOF_CANCELS                                                         \
       ? __wakeproof__cancellable_wait(mode, condition, mutex,                 \
                                       __WAKEPROOF_KIND(mutex) ==              \
                                           __wakeproof_recursive_mutex)        \
       : __wakeproof_ir_wait(mode, condition, mutex))
__WAKEPROOF_C int __wakeproof_pthread_cond_wait(void *condition, void *mutex) {
  __WAKEPROOF_COND_WAIT(__wakeproof_untimed);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_cond_timedwait(void *condition,
                                                     void *mutex,
                                                     const void *time) {
  // On a clock that counts from boot, a calendar time is decades away.
  if (__WAKEPROOF_IS_NEVER(time) ||
      __WAKEPROOF_ENDLESS(
          __WAKEPROOF_COUNTS_FROM_BOOT(pthread_cond_t, condition),
          __WAKEPROOF_IS_CALENDAR_TIME(time)))
    return __wakeproof_pthread_cond_wait(condition, mutex);
  return __WAKEPROOF_COND_WAIT(__wakeproof_timed_exactly)
             ? 0
             : __wakeproof_etimedout;
}
__WAKEPROOF_C int __wakeproof_pthread_cond_clockwait(void *condition,
                                                     void *mutex, int clock,
                                                     const void *time) {
  if (__WAKEPROOF_IS_NEVER(time))
    return __wakeproof_pthread_cond_wait(condition, mutex);
  return __WAKEPROOF_COND_WAIT(__wakeproof_timed_exactly)
             ? 0
             : __wakeproof_etimedout;
}
__WAKEPROOF_C int __wakeproof_pthread_cond_signal(void *condition) {
  __wakeproof_ir_notify(condition);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_cond_broadcast(void *condition) {
  __wakeproof_ir_notify_all(condition);
  return 0;
}

// Read-write locks and spin locks.

struct __wakeproof_pthread_rwlockattr_t {
  int kind;
};
struct __wakeproof_pthread_rwlock_t {
  int kind;
  /// If writers are preferred, one that waits holds this lock meanwhile.
  int gate;
};

/// The lock's gate, or null unless its kind is
/// PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP.
__WAKEPROOF_C void *__wakeproof__gate(void *object) {
  struct __wakeproof_pthread_rwlock_t *lock =
      (struct __wakeproof_pthread_rwlock_t *)object;
  return __wakeproof_ir_load(__wakeproof_quiet, &lock->kind) == 2 ? &lock->gate
                                                                  : (int *)0;
}
__WAKEPROOF_C int __wakeproof_pthread_rwlockattr_setkind_np(void *attributes,
                                                            int kind) {
  ((struct __wakeproof_pthread_rwlockattr_t *)attributes)->kind = kind;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_rwlockattr_init(void *attributes) {
  return __wakeproof_pthread_rwlockattr_setkind_np(attributes, 0);
}
__WAKEPROOF_C int __wakeproof_pthread_rwlock_init(void *lock,
                                                  const void *attributes) {
  int kind = 0;
  if (attributes)
    kind = ((const struct __wakeproof_pthread_rwlockattr_t *)attributes)->kind;
  __wakeproof_ir_store(__wakeproof_quiet,
                       &((struct __wakeproof_pthread_rwlock_t *)lock)->kind,
                       kind);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_rwlock_wrlock(void *lock) {
  void *gate = __wakeproof__gate(lock);
  if (gate)
    __wakeproof_ir_acquire(__wakeproof_plain, gate);
  __wakeproof_ir_acquire(__wakeproof_plain, lock);
  if (gate)
    __wakeproof_ir_release(gate);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_rwlock_rdlock(void *lock) {
  void *gate = __wakeproof__gate(lock);
  if (gate) {
    __wakeproof_ir_acquire(__wakeproof_plain, gate);
    __wakeproof_ir_release(gate);
  }
  __wakeproof_ir_acquire(__wakeproof_shared, lock);
  return 0;
}

#define __WAKEPROOF_RWLOCK(access, mode)                                       \
  __WAKEPROOF_C int __wakeproof_pthread_rwlock_try##access##lock(void *lock) { \
    return __wakeproof_ir_try_acquire(mode, lock) ? 0 : __wakeproof_ebusy;     \
  }                                                                            \
  __WAKEPROOF_C int __wakeproof_pthread_rwlock_timed##access##lock(            \
      void *lock, const void *time) {                                          \
    return __wakeproof_ir_try_acquire(mode, lock) ? 0 : __wakeproof_etimedout; \
  }                                                                            \
  __WAKEPROOF_C int __wakeproof_pthread_rwlock_clock##access##lock(            \
      void *lock, int clock, const void *time) {                               \
    return __wakeproof_ir_try_acquire(mode, lock) ? 0 : __wakeproof_etimedout; \
  }
__WAKEPROOF_RWLOCK(rd, __wakeproof_shared)
__WAKEPROOF_RWLOCK(wr, __wakeproof_plain)

__WAKEPROOF_C int __wakeproof_pthread_rwlock_unlock(void *lock) {
  __wakeproof_ir_release(lock);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_spin_lock(__wakeproof_address lock) {
  __wakeproof_ir_acquire(__wakeproof_plain, lock);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_spin_trylock(__wakeproof_address lock) {
  return __wakeproof_ir_try_acquire(__wakeproof_plain, lock)
             ? 0
             : __wakeproof_ebusy;
}
__WAKEPROOF_C int __wakeproof_pthread_spin_unlock(__wakeproof_address lock) {
  __wakeproof_ir_release(lock);
  return 0;
}

// Barriers and once.

struct __wakeproof_pthread_barrier_t {
  int unused;
};

__WAKEPROOF_C int __wakeproof_pthread_barrier_init(void *object,
                                                   const void *attributes,
                                                   unsigned parties) {
  struct __wakeproof__barrier *barrier = (struct __wakeproof__barrier *)object;
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &barrier->phase);
  barrier->phase = 0;
  barrier->parties = parties;
  barrier->missing = parties;
  __wakeproof_ir_atomic_end();
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_barrier_wait(void *object) {
  struct __wakeproof__barrier *barrier = (struct __wakeproof__barrier *)object;
  long phase;
  int last;
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &barrier->phase);
  phase = barrier->phase;
  last = --barrier->missing == 0;
  if (last) {
    barrier->missing = barrier->parties;
    // Other threads may pass the barrier again before a waiter gets to run, so
    // two phases are not enough.
    barrier->phase = (phase + 1) % 16;
  }
  __wakeproof_ir_atomic_end();
  if (last)
    return -1; // PTHREAD_BARRIER_SERIAL_THREAD
  __wakeproof__await_phase(barrier, phase);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_once(void *flag, void (*run)(void)) {
  if (__wakeproof_ir_once_begin(flag)) {
    run();
    __wakeproof_ir_once_end(flag, 1);
  }
  return 0;
}

// Threads.

struct __wakeproof_pthread_attr_t {
  int detach_state;
};

struct __wakeproof__start {
  void *(*run)(void *);
  void *argument;
};

/// Threads that have started and not ended. Only pthread_exit() in main reads
/// it.
__WAKEPROOF_GLOBAL long __wakeproof__live_threads;
__WAKEPROOF_GLOBAL __thread int __wakeproof__is_forked;
/// What pthread_exit() was given, once it was called.
__WAKEPROOF_GLOBAL __thread void *__wakeproof__exit_value;
__WAKEPROOF_GLOBAL __thread int __wakeproof__is_exiting;

/// The whole life of every thread but main.
__WAKEPROOF_C void *__wakeproof__live(void *(*run)(void *), void *argument) {
  void *result = 0;
  __wakeproof__is_forked = 1;
  if (!__wakeproof_ir_attempt(run, argument, &result)) {
    if (!__wakeproof__is_exiting)
      __wakeproof_ir_exit(__wakeproof_aborting);
    result = __wakeproof__exit_value;
  }
  __wakeproof__run_thread_hooks();
  __wakeproof__add(&__wakeproof__live_threads, -1);
  return result;
}
__WAKEPROOF_C void *__wakeproof__start_thread(void *object) {
  struct __wakeproof__start *start = (struct __wakeproof__start *)object;
  return __wakeproof__live(start->run, start->argument);
}
__WAKEPROOF_C __wakeproof_word __wakeproof__spawn(void *(*run)(void *),
                                                  void *argument) {
  struct __wakeproof__start *start =
      (struct __wakeproof__start *)__wakeproof_ir_alloc("");
  start->run = run;
  start->argument = argument;
  __wakeproof__add(&__wakeproof__live_threads, 1);
  return __wakeproof_ir_fork(__wakeproof_handed_over, __wakeproof__start_thread,
                             start);
}

__WAKEPROOF_C int __wakeproof_pthread_attr_init(void *attributes) {
  ((struct __wakeproof_pthread_attr_t *)attributes)->detach_state = 0;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_attr_setdetachstate(void *attributes,
                                                          int state) {
  ((struct __wakeproof_pthread_attr_t *)attributes)->detach_state = state;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_create(void *thread,
                                             const void *attributes,
                                             void *(*run)(void *),
                                             void *argument) {
  __wakeproof_word handle = __wakeproof__spawn(run, argument);
  *(__wakeproof_word *)thread = handle;
  if (attributes &&
      ((const struct __wakeproof_pthread_attr_t *)attributes)->detach_state ==
          __wakeproof_create_detached)
    __wakeproof_ir_detach(handle);
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_join(__wakeproof_word thread,
                                           void **result) {
  void *returned = __wakeproof_ir_join(thread);
  if (result)
    *result = returned;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_detach(__wakeproof_word thread) {
  __wakeproof_ir_detach(thread);
  return 0;
}
__WAKEPROOF_C __wakeproof_word __wakeproof_pthread_self(void) {
  return __wakeproof_ir_self();
}
__WAKEPROOF_C int __wakeproof_pthread_equal(__wakeproof_word left,
                                            __wakeproof_word right) {
  return left == right;
}
__WAKEPROOF_C int __wakeproof_pthread_yield(void) {
  __wakeproof_ir_yield();
  return 0;
}
__WAKEPROOF_C void __wakeproof__drop_specifics(void);
/// Unwinds, as glibc does. After main's, the last thread ends the program.
__WAKEPROOF_C void __wakeproof_pthread_exit(void *result) {
  void *others;
  if (__wakeproof__is_forked) {
    __wakeproof__exit_value = result;
    __wakeproof__is_exiting = 1;
    __wakeproof_ir_rethrow(__wakeproof_ir_make_exception("thread exit"));
  }
  __wakeproof__run_thread_hooks();
  __wakeproof__drop_specifics();
  others = __wakeproof_ir_alloc("the other threads");
  __wakeproof_ir_atomic_begin(__wakeproof_blocking, &__wakeproof__live_threads);
  if (__wakeproof__live_threads)
    __wakeproof_ir_block(__wakeproof_on_other, others);
  __wakeproof_ir_atomic_end();
  __wakeproof_exit(0);
}

// Keys. A key is the address of its destructor.

struct __wakeproof__key {
  void (*destroy)(void *);
};
struct __wakeproof__specific {
  struct __wakeproof__key *key;
  void *value;
  struct __wakeproof__specific *next;
};

__WAKEPROOF_GLOBAL __thread struct __wakeproof__specific
    *__wakeproof__specifics;

__WAKEPROOF_C void __wakeproof__drop_specific(void *object) {
  struct __wakeproof__specific *entry = (struct __wakeproof__specific *)object;
  void *value = entry->value;
  entry->value = 0;
  if (value && entry->key->destroy)
    entry->key->destroy(value);
}
/// The keys of main have no hooks, since exit() leaves their values alone.
__WAKEPROOF_C void __wakeproof__drop_specifics(void) {
  struct __wakeproof__specific *entry;
  for (entry = __wakeproof__specifics; entry; entry = entry->next)
    __wakeproof__drop_specific(entry);
}
__WAKEPROOF_C struct __wakeproof__specific *
__wakeproof__find_specific(__wakeproof_word key) {
  struct __wakeproof__specific *entry = __wakeproof__specifics;
  while (entry && entry->key != (struct __wakeproof__key *)key)
    entry = entry->next;
  return entry;
}
__WAKEPROOF_C int __wakeproof_pthread_key_create(void *result,
                                                 void (*destroy)(void *)) {
  struct __wakeproof__key *key =
      (struct __wakeproof__key *)__wakeproof_ir_alloc("");
  key->destroy = destroy;
  *(struct __wakeproof__key **)result = key;
  return 0;
}
__WAKEPROOF_C int __wakeproof_pthread_key_delete(__wakeproof_word key) {
  ((struct __wakeproof__key *)key)->destroy = 0;
  return 0;
}
__WAKEPROOF_C void *__wakeproof_pthread_getspecific(__wakeproof_word key) {
  struct __wakeproof__specific *entry = __wakeproof__find_specific(key);
  return entry ? entry->value : (void *)0;
}
__WAKEPROOF_C int __wakeproof_pthread_setspecific(__wakeproof_word key,
                                                  const void *value) {
  struct __wakeproof__specific *entry = __wakeproof__find_specific(key);
  if (!entry) {
    entry = (struct __wakeproof__specific *)__wakeproof_ir_alloc("");
    entry->key = (struct __wakeproof__key *)key;
    entry->next = __wakeproof__specifics;
    __wakeproof__specifics = entry;
    if (__wakeproof__is_forked)
      __wakeproof_at_thread_exit(__wakeproof__drop_specific, entry);
  }
  entry->value = (void *)value;
  return 0;
}

// Semaphores.

struct __wakeproof_sem_t {
  int unused;
};

__WAKEPROOF_C int __wakeproof_sem_init(void *semaphore, int between_processes,
                                       unsigned permits) {
  if (between_processes)
    __wakeproof_ir_unsupported("a semaphore that processes share");
  ((struct __wakeproof__semaphore *)semaphore)->permits = permits;
  return 0;
}
__WAKEPROOF_C int __wakeproof_sem_wait(void *semaphore) {
  if (__WAKEPROOF_CANCELS)
    __wakeproof__cancellable_take((struct __wakeproof__semaphore *)semaphore);
  else
    __wakeproof__take((struct __wakeproof__semaphore *)semaphore, 1);
  return 0;
}
__WAKEPROOF_C int __wakeproof_sem_trywait(void *semaphore) {
  if (__wakeproof__try_take((struct __wakeproof__semaphore *)semaphore, 1))
    return 0;
  return __wakeproof__fail(__wakeproof_eagain);
}
__WAKEPROOF_C int __wakeproof_sem_timedwait(void *semaphore, const void *time) {
  if (__WAKEPROOF_IS_NEVER(time))
    return __wakeproof_sem_wait(semaphore);
  __wakeproof__cancellation_point();
  if (__wakeproof__try_take((struct __wakeproof__semaphore *)semaphore, 1))
    return 0;
  return __wakeproof__fail(__wakeproof_etimedout);
}
__WAKEPROOF_C int __wakeproof_sem_clockwait(void *semaphore, int clock,
                                            const void *time) {
  return __wakeproof_sem_timedwait(semaphore, time);
}
__WAKEPROOF_C int __wakeproof_sem_post(void *semaphore) {
  __wakeproof__give((struct __wakeproof__semaphore *)semaphore, 1);
  return 0;
}
__WAKEPROOF_C int __wakeproof_sem_getvalue(void *semaphore, int *permits) {
  *permits = __wakeproof_ir_load(
      __wakeproof_polled,
      &((struct __wakeproof__semaphore *)semaphore)->permits);
  return 0;
}

// Cancellation, the rest of which is in cancellation.h.

__WAKEPROOF_C int __wakeproof_pthread_cancel(__wakeproof_word thread) {
  struct __wakeproof__cancellable *target;
  // Other files get their cancellable forms from the one that cancels.
  (void)&__wakeproof__cancellation_point;
  (void)&__wakeproof_pthread_cond_wait;
  (void)&__wakeproof_pthread_cond_timedwait;
  (void)&__wakeproof_pthread_setcanceltype;
  (void)&__wakeproof_sem_wait;
  __WAKEPROOF_LIMIT("a thread is cancelled only in the waits, sleeps and I/O of "
                    "the C library, and not in a join");
  target = __wakeproof__lock_cancellable(thread);
  target->is_requested = 1;
  if (target->wait_set)
    __wakeproof_ir_notify_all(target->wait_set);
  __wakeproof_ir_release(&__wakeproof__cancellables);
  return 0;
}

#ifdef __cplusplus
}
#endif
