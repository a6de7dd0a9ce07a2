// What C and C++ threads share: exit hooks, semaphores, barriers, and the
// effects that a configuration can name. Valid as C and as C++.
#pragma clang system_header

#define __WAKEPROOF_C static __inline__
/// A global that all files of a program share.
#define __WAKEPROOF_GLOBAL __attribute__((__weak__))

#ifdef __cplusplus
extern "C" {
#endif

/// Thrown where the unit does not define the real class.
struct __wakeproof__unnamed_exception {
  int unused;
};

__WAKEPROOF_C void __wakeproof__cancellation_point(void);

// Exit hooks.

struct __wakeproof__hook {
  void (*run)(void *);
  void *object;
  struct __wakeproof__hook *next;
};

__WAKEPROOF_GLOBAL struct __wakeproof__hook *__wakeproof__exit_hooks;
__WAKEPROOF_GLOBAL __thread struct __wakeproof__hook *__wakeproof__thread_hooks;

__WAKEPROOF_C void __wakeproof_at_exit(void (*run)(void *), void *object) {
  struct __wakeproof__hook *hook =
      (struct __wakeproof__hook *)__wakeproof_ir_alloc("");
  hook->run = run;
  hook->object = object;
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &__wakeproof__exit_hooks);
  hook->next = __wakeproof__exit_hooks;
  __wakeproof__exit_hooks = hook;
  __wakeproof_ir_atomic_end();
}

__WAKEPROOF_C void __wakeproof_at_thread_exit(void (*run)(void *),
                                              void *object) {
  struct __wakeproof__hook *hook =
      (struct __wakeproof__hook *)__wakeproof_ir_alloc("");
  hook->run = run;
  hook->object = object;
  hook->next = __wakeproof__thread_hooks;
  __wakeproof__thread_hooks = hook;
}

__WAKEPROOF_C void __wakeproof__run_thread_hooks(void) {
  while (__wakeproof__thread_hooks) {
    struct __wakeproof__hook *hook = __wakeproof__thread_hooks;
    __wakeproof__thread_hooks = hook->next;
    hook->run(hook->object);
  }
}

__WAKEPROOF_C void __wakeproof_run_at_exit(void) {
  __wakeproof__run_thread_hooks();
  for (;;) {
    struct __wakeproof__hook *hook;
    __wakeproof_ir_atomic_begin(__wakeproof_writing, &__wakeproof__exit_hooks);
    hook = __wakeproof__exit_hooks;
    if (hook)
      __wakeproof__exit_hooks = hook->next;
    __wakeproof_ir_atomic_end();
    if (!hook)
      return;
    hook->run(hook->object);
  }
}

// Answers that are input, but the same each time.

struct __wakeproof__answer {
  __wakeproof_word is_given, value;
};

/// Whichever thread asks first gets the same input, so the accesses are quiet.
#define __WAKEPROOF_STABLE(answer, first)                                      \
  (__wakeproof_ir_load(__wakeproof_quiet, &(answer).is_given)                  \
       ? (void)0                                                               \
       : __wakeproof__settle_answer(&(answer), first),                         \
   __wakeproof_ir_load(__wakeproof_quiet, &(answer).value))

__WAKEPROOF_C void __wakeproof__settle_answer(struct __wakeproof__answer *answer,
                                              __wakeproof_word value) {
  __wakeproof_ir_store(__wakeproof_quiet, &answer->value, value);
  __wakeproof_ir_store(__wakeproof_quiet, &answer->is_given, 1);
}

// Counters that several threads change.

/// Returns the new value.
__WAKEPROOF_C long __wakeproof__add(long *counter, long amount) {
  long value;
  __wakeproof_ir_atomic_begin(__wakeproof_writing, counter);
  value = *counter + amount;
  *counter = value;
  __wakeproof_ir_atomic_end();
  return value;
}

// Read-write locks that prefer writers. A writer holds the gate while it waits.

__WAKEPROOF_C void __wakeproof__write_lock(void *lock, void *gate) {
  __wakeproof_ir_acquire(__wakeproof_plain, gate);
  __wakeproof_ir_acquire(__wakeproof_plain, lock);
  __wakeproof_ir_release(gate);
}
__WAKEPROOF_C void __wakeproof__read_lock(void *lock, void *gate) {
  __wakeproof_ir_acquire(__wakeproof_plain, gate);
  __wakeproof_ir_release(gate);
  __wakeproof_ir_acquire(__wakeproof_shared, lock);
}

// Semaphores.

struct __wakeproof__semaphore {
  long permits;
};

__WAKEPROOF_C void __wakeproof__take(struct __wakeproof__semaphore *semaphore,
                                     long count) {
  __wakeproof_ir_atomic_begin(__wakeproof_blocking, &semaphore->permits);
  if (semaphore->permits < count)
    __wakeproof_ir_block(__wakeproof_on_semaphore, semaphore);
  semaphore->permits -= count;
  __wakeproof_ir_atomic_end();
  __wakeproof_ir_permit(__wakeproof_taken, semaphore);
}

/// Also the timed form: to succeed after a while is to be scheduled later.
__WAKEPROOF_C int
__wakeproof__try_take(struct __wakeproof__semaphore *semaphore, long count) {
  long permits;
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &semaphore->permits);
  permits = __wakeproof_ir_load(__wakeproof_polled, &semaphore->permits);
  if (permits >= count)
    semaphore->permits = permits - count;
  __wakeproof_ir_atomic_end();
  if (permits < count)
    return 0;
  __wakeproof_ir_permit(__wakeproof_taken, semaphore);
  return 1;
}

__WAKEPROOF_C void __wakeproof__give(struct __wakeproof__semaphore *semaphore,
                                     long count) {
  __wakeproof_ir_permit(__wakeproof_given, semaphore);
  __wakeproof_ir_atomic_begin(__wakeproof_writing, &semaphore->permits);
  semaphore->permits += count;
  __wakeproof_ir_atomic_end();
}

// Barriers. Every section is on `phase`.

struct __wakeproof__barrier {
  long phase, parties, missing;
};

__WAKEPROOF_C void
__wakeproof__await_phase(struct __wakeproof__barrier *barrier, long phase) {
  __wakeproof_ir_atomic_begin(__wakeproof_blocking, &barrier->phase);
  if (barrier->phase == phase)
    __wakeproof_ir_block(__wakeproof_on_barrier, barrier);
  __wakeproof_ir_atomic_end();
}

// The effects of ApiTable. Each returns `yes` if it succeeds, and else `no`.

#define __WAKEPROOF_EFFECT(effect, succeeds)                                   \
  __WAKEPROOF_C __wakeproof_word __wakeproof__effect_##effect(                 \
      __wakeproof_address object, __wakeproof_address lock,                    \
      __wakeproof_word yes, __wakeproof_word no) {                             \
    return (succeeds) ? yes : no;                                              \
  }
#define __WAKEPROOF_SURE_EFFECT(effect, action)                                \
  __WAKEPROOF_C __wakeproof_word __wakeproof__effect_##effect(                 \
      __wakeproof_address object, __wakeproof_address lock,                    \
      __wakeproof_word yes, __wakeproof_word no) {                             \
    action;                                                                    \
    return yes;                                                                \
  }

__WAKEPROOF_SURE_EFFECT(lock, __wakeproof_ir_acquire(__wakeproof_plain, object))
__WAKEPROOF_SURE_EFFECT(lock_shared,
                        __wakeproof_ir_acquire(__wakeproof_shared, object))
__WAKEPROOF_SURE_EFFECT(lock_recursive,
                        __wakeproof_ir_acquire(__wakeproof_recursive, object))
__WAKEPROOF_EFFECT(try_lock,
                   __wakeproof_ir_try_acquire(__wakeproof_plain, object))
__WAKEPROOF_EFFECT(try_lock_shared,
                   __wakeproof_ir_try_acquire(__wakeproof_shared, object))
__WAKEPROOF_EFFECT(try_lock_recursive,
                   __wakeproof_ir_try_acquire(__wakeproof_recursive, object))
__WAKEPROOF_SURE_EFFECT(unlock, __wakeproof_ir_release(object))
__WAKEPROOF_SURE_EFFECT(wait,
                        __wakeproof_ir_wait(__wakeproof_untimed, object, lock))
__WAKEPROOF_EFFECT(timed_wait,
                   __wakeproof_ir_wait(__wakeproof_timed, object, lock))
__WAKEPROOF_SURE_EFFECT(notify, __wakeproof_ir_notify(object))
__WAKEPROOF_SURE_EFFECT(notify_all, __wakeproof_ir_notify_all(object))
__WAKEPROOF_SURE_EFFECT(yield, __wakeproof_ir_yield())
#define __WAKEPROOF_THREAD                                                     \
  (object ? (__wakeproof_word)object : __wakeproof_ir_self())
__WAKEPROOF_EFFECT(suspend, __wakeproof_ir_suspend(__WAKEPROOF_THREAD))
__WAKEPROOF_EFFECT(resume, __wakeproof_ir_resume(__WAKEPROOF_THREAD))
__WAKEPROOF_EFFECT(terminate, __wakeproof_ir_terminate(__WAKEPROOF_THREAD))
__WAKEPROOF_EFFECT(is_alive, __wakeproof_ir_is_alive(__WAKEPROOF_THREAD))
__WAKEPROOF_SURE_EFFECT(join, __wakeproof_ir_join(__WAKEPROOF_THREAD))
__WAKEPROOF_SURE_EFFECT(detach, __wakeproof_ir_detach(__WAKEPROOF_THREAD))
__WAKEPROOF_SURE_EFFECT(atomic_begin,
                        __wakeproof_ir_atomic_block(__wakeproof_beginning))
__WAKEPROOF_SURE_EFFECT(atomic_end,
                        __wakeproof_ir_atomic_block(__wakeproof_ending))
__WAKEPROOF_SURE_EFFECT(cooperate, __wakeproof_ir_cooperate())
__WAKEPROOF_SURE_EFFECT(await,
                        __wakeproof_ir_await_event(__wakeproof_untimed, object))
__WAKEPROOF_SURE_EFFECT(generate,
                        __wakeproof_ir_generate(__wakeproof_this_instant,
                                                object))
__WAKEPROOF_EFFECT(ignore, __wakeproof_ir_input("an ignored call", 0, 1))

#ifdef __cplusplus
}
#endif
