// The cooperative part of the FairThreads library, with one scheduler. Valid as
// C and as C++.
#pragma clang system_header

#ifdef __cplusplus
extern "C" {
#endif

enum { __wakeproof_ft_ok, __wakeproof_ft_timeout = 2, __wakeproof_ft_next };

struct __wakeproof__fair_thread {
  __wakeproof_word handle;
  void (*run)(void *);
  void (*cleanup)(void *);
  void *argument;
};

/// Its address is also the event that says that it has been started.
__WAKEPROOF_GLOBAL struct {
  int exists, runs;
} __wakeproof__fair_scheduler;
__WAKEPROOF_GLOBAL __thread void *__wakeproof__fair_self;

#define __WAKEPROOF_FAIR(thread) ((struct __wakeproof__fair_thread *)(thread))

// The scheduler.

__WAKEPROOF_C void *__wakeproof_ft_scheduler_create(void) {
  if (__wakeproof__fair_scheduler.exists)
    __wakeproof_ir_unsupported("a second fair scheduler");
  __wakeproof__fair_scheduler.exists = 1;
  return &__wakeproof__fair_scheduler;
}
__WAKEPROOF_C int __wakeproof_ft_scheduler_start(void *scheduler) {
  __wakeproof_ir_generate(__wakeproof_next_instant,
                          &__wakeproof__fair_scheduler);
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C void *__wakeproof_ft_thread_scheduler(void) {
  return &__wakeproof__fair_scheduler;
}

// Threads.

__WAKEPROOF_C void *__wakeproof__run_fair_thread(void *thread) {
  __wakeproof__fair_self = thread;
  if (!__wakeproof__fair_scheduler.runs) {
    __wakeproof_ir_await_event(__wakeproof_untimed,
                               &__wakeproof__fair_scheduler);
    __wakeproof__fair_scheduler.runs = 1;
  }
  __WAKEPROOF_FAIR(thread)->run(__WAKEPROOF_FAIR(thread)->argument);
  return 0;
}
__WAKEPROOF_C void *__wakeproof__clean_up_fair_thread(void *thread) {
  __WAKEPROOF_FAIR(thread)->cleanup(__WAKEPROOF_FAIR(thread)->argument);
  return 0;
}

__WAKEPROOF_C void *__wakeproof_ft_thread_create(void *scheduler,
                                                 void (*run)(void *),
                                                 void (*cleanup)(void *),
                                                 void *argument) {
  struct __wakeproof__fair_thread *thread =
      __WAKEPROOF_FAIR(__wakeproof_ir_alloc("thread"));
  thread->run = run;
  thread->cleanup = cleanup;
  thread->argument = argument;
  thread->handle = __wakeproof_ir_fork(__wakeproof_kept,
                                       __wakeproof__run_fair_thread, thread);
  return thread;
}
__WAKEPROOF_C void *__wakeproof_ft_thread_self(void) {
  return __wakeproof__fair_self;
}
__WAKEPROOF_C void __wakeproof_ft_exit(void) {
  __wakeproof_ir_terminate(__wakeproof_ir_self());
  __wakeproof_ir_cooperate();
}

/// The cleanup runs in the instant in which the thread is removed.
__WAKEPROOF_C int __wakeproof_ft_scheduler_stop(void *thread) {
  if (__wakeproof_ir_terminate(__WAKEPROOF_FAIR(thread)->handle) &&
      __WAKEPROOF_FAIR(thread)->cleanup)
    __wakeproof_ir_fork(__wakeproof_kept, __wakeproof__clean_up_fair_thread,
                        thread);
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_scheduler_suspend(void *thread) {
  __wakeproof_ir_suspend(__WAKEPROOF_FAIR(thread)->handle);
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_scheduler_resume(void *thread) {
  __wakeproof_ir_resume(__WAKEPROOF_FAIR(thread)->handle);
  return __wakeproof_ft_ok;
}

__WAKEPROOF_C int __wakeproof_ft_thread_cooperate(void) {
  __wakeproof_ir_cooperate();
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_thread_cooperate_n(int instants) {
  for (; instants > 0; --instants)
    __wakeproof_ir_cooperate();
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_thread_join(void *thread) {
  __wakeproof_ir_await_event(__wakeproof_untimed,
                             __WAKEPROOF_FAIR(thread)->handle);
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_thread_join_n(void *thread, int instants) {
  for (; instants > 0; --instants)
    if (__wakeproof_ir_await_event(__wakeproof_timed,
                                   __WAKEPROOF_FAIR(thread)->handle))
      return __wakeproof_ft_ok;
  return __wakeproof_ft_timeout;
}

// Events.

__WAKEPROOF_C void *__wakeproof_ft_event_create(void *scheduler) {
  return __wakeproof_ir_alloc("event");
}
__WAKEPROOF_C int __wakeproof_ft_thread_generate(void *event) {
  __wakeproof_ir_generate(__wakeproof_this_instant, event);
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_thread_generate_value(void *event,
                                                       void *value) {
  __wakeproof_ir_generate(__wakeproof_this_instant, event, value);
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_scheduler_broadcast(void *event) {
  __wakeproof_ir_generate(__wakeproof_next_instant, event);
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_scheduler_broadcast_value(void *event,
                                                           void *value) {
  __wakeproof_ir_generate(__wakeproof_next_instant, event, value);
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_thread_await(void *event) {
  __wakeproof_ir_await_event(__wakeproof_untimed, event);
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_thread_await_n(void *event, int instants) {
  for (; instants > 0; --instants)
    if (__wakeproof_ir_await_event(__wakeproof_timed, event))
      return __wakeproof_ft_ok;
  return __wakeproof_ft_timeout;
}
__WAKEPROOF_C int __wakeproof_ft_thread_get_value(void *event, int number,
                                                  void **value) {
  if (!__wakeproof_ir_await_event(__wakeproof_timed, event, number)) {
    *value = 0;
    return __wakeproof_ft_next;
  }
  *value = __wakeproof_ir_event_value(event, number);
  return __wakeproof_ft_ok;
}

// These leave the cooperative part.

__WAKEPROOF_C int __wakeproof_ft_thread_link(void *scheduler) {
  __wakeproof_ir_unsupported("linking a thread to a fair scheduler");
  return __wakeproof_ft_ok;
}
__WAKEPROOF_C int __wakeproof_ft_thread_unlink(void) {
  __wakeproof_ir_unsupported("unlinking a fair thread");
  return __wakeproof_ft_ok;
}

#ifdef __cplusplus
}
#endif
