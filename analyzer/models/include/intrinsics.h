// What models are made of. Valid as C and as C++.
//
// __wakeproof_ir_NAME is the IR instruction NAME (usage-solver/ir/IR.h). A
// parameter called `mode` is a constant and becomes its Mode, one called `name`
// is a string literal and becomes its Name, and the others are its Args.
#pragma clang system_header

/// Any value of the IR: an integer, an address, a handle or a text.
typedef __INT64_TYPE__ __wakeproof_word;
typedef const volatile void *__wakeproof_address;

// Each group has the values of the IR's enumeration.
enum { __wakeproof_plain, __wakeproof_recursive, __wakeproof_shared };
/// glibc reports no timeout after a notification. The C++ libraries may, as
/// they read the clock again.
enum { __wakeproof_untimed, __wakeproof_timed, __wakeproof_timed_exactly = 5 };
enum { __wakeproof_polled = 1, __wakeproof_quiet };
enum { __wakeproof_reading, __wakeproof_writing, __wakeproof_blocking };
enum { __wakeproof_given, __wakeproof_taken };
enum { __wakeproof_kept, __wakeproof_handed_over, __wakeproof_may_fail };
enum { __wakeproof_ending, __wakeproof_beginning };
enum { __wakeproof_this_instant, __wakeproof_next_instant };
enum { __wakeproof_as_lost, __wakeproof_as_input, __wakeproof_as_lost_bytes };
enum { __wakeproof_normally, __wakeproof_aborting };
enum { __wakeproof_any_text = 1, __wakeproof_any_time };
enum {
  __wakeproof_on_future,
  __wakeproof_on_latch,
  __wakeproof_on_barrier,
  __wakeproof_on_semaphore,
  __wakeproof_on_atomic,
  __wakeproof_on_stop_callback,
  __wakeproof_on_suspension,
  __wakeproof_on_event,
  __wakeproof_on_next_instant,
  __wakeproof_on_atomic_block,
  __wakeproof_on_thread_limit,
  __wakeproof_on_other
};
enum {
  __wakeproof_unlock_without_lock,
  __wakeproof_wait_without_lock,
  __wakeproof_notify_without_lock,
  __wakeproof_two_mutexes,
  __wakeproof_join_not_joinable,
  __wakeproof_detach_not_joinable,
  __wakeproof_join_self,
  __wakeproof_joinable_destroyed,
  __wakeproof_destroyed_under_sleeper
};
enum {
  __wakeproof_from_chars,
  __wakeproof_to_chars,
  __wakeproof_from_integer,
  __wakeproof_repeat,
  __wakeproof_concat,
  __wakeproof_size,
  __wakeproof_compare,
  __wakeproof_char_at,
  __wakeproof_substring,
  __wakeproof_find,
  __wakeproof_source
};
/// The values of lower::Feature.
enum {
  __wakeproof_cancellation,
  __wakeproof_allocators,
  __wakeproof_pipes,
  __wakeproof_libcxx,
  __wakeproof_shared_memory
};
/// What __wakeproof_source says of a text or a number.
enum { __wakeproof_known, __wakeproof_from_input, __wakeproof_not_followed };
#define __WAKEPROOF_SOURCE(value) __wakeproof_ir_text(__wakeproof_source, value)
#define __WAKEPROOF_IS_KNOWN(value)                                            \
  (__WAKEPROOF_SOURCE(value) == __wakeproof_known)
#define __WAKEPROOF_OP(op, ...) __wakeproof_ir_text(__wakeproof_##op, __VA_ARGS__)

#ifdef __cplusplus
/// `::new ((__wakeproof_place *)p) T(...)` constructs at p and calls nothing
/// else, like the placement new of <new>.
struct __wakeproof_place;
inline void *operator new(__SIZE_TYPE__, __wakeproof_place *place) {
  return place;
}
extern "C" {
#endif

// No intrinsic throws, except rethrow.

// Values.
__wakeproof_word __wakeproof_ir_text(int mode, ...);
__wakeproof_word __wakeproof_ir_input(const char *name, __wakeproof_word low,
                                      __wakeproof_word high);
/// An Input that has no Args: a text or a time.
__wakeproof_word __wakeproof_ir_input_of(int mode, const char *name);
int __wakeproof_ir_choose(int count);
/// A choice among only some cases. `name` says why the verdict is then bounded.
int __wakeproof_ir_choose_among(const char *name, int count);
/// Makes the verdict at best bounded. The step that never happens keeps the
/// choice in the slice.
#define __WAKEPROOF_LIMIT(why)                                                 \
  (__wakeproof_ir_choose_among(why, 1) ? __wakeproof_ir_idle() : (void)0)
__wakeproof_word __wakeproof_ir_lost(const char *name);
/// The value if it is an address or a function, and else 0.
__wakeproof_word __wakeproof_ir_reference(__wakeproof_word value);

// Questions about the program. Lowering answers them with constants.
int __wakeproof_ir_has(int feature);
/// Whether the program's own code synchronizes when such an object is moved.
int __wakeproof_ir_moving_synchronizes(__wakeproof_address object);

// Memory.
void *__wakeproof_ir_alloc(const char *name);
__wakeproof_word __wakeproof_ir_load(int mode, __wakeproof_address cell);
void __wakeproof_ir_store(int mode, __wakeproof_address cell,
                          __wakeproof_word value);
enum { __wakeproof_or_limit = 8 };
/// The first of the values if all are constants that stand for "no limit", and
/// else 0.
#define __WAKEPROOF_ENDLESS(...)                                               \
  __wakeproof_ir_or_limit(__wakeproof_or_limit, 0, __VA_ARGS__)
__wakeproof_word __wakeproof_ir_or_limit(int mode, __wakeproof_word otherwise,
                                         ...);
/// No single instruction: it compares part by part, by the first one's type.
int __wakeproof_ir_equal(__wakeproof_address left, __wakeproof_address right);
/// The address of a field in a struct of the system's, such as
/// "sigaction.sa_flags". The field may lie at any depth.
void *__wakeproof_ir_member(const char *name, __wakeproof_address object);
#define __WAKEPROOF_MEMBER(object, name)                                       \
  (*(__wakeproof_word *)__wakeproof_ir_member(name, object))
void __wakeproof_ir_havoc(int mode, __wakeproof_address object);
void __wakeproof_ir_expose(const char *name, __wakeproof_address object);

// Control.
void __wakeproof_ir_exit(int mode) __attribute__((__noreturn__));
void __wakeproof_ir_unsupported(const char *name);
void __wakeproof_ir_misuse(int mode, __wakeproof_address object);

// Locks and wait sets.
void __wakeproof_ir_acquire(int mode, __wakeproof_address lock);
int __wakeproof_ir_try_acquire(int mode, __wakeproof_address lock);
void __wakeproof_ir_release(__wakeproof_address lock);
int __wakeproof_ir_holds(__wakeproof_address lock);
/// The lock, if there is one, follows the wait set.
int __wakeproof_ir_wait(int mode, __wakeproof_address wait_set, ...);
void __wakeproof_ir_enqueue(__wakeproof_address wait_set);
void __wakeproof_ir_notify(__wakeproof_address wait_set);
void __wakeproof_ir_notify_all(__wakeproof_address wait_set);
void __wakeproof_ir_destroy_wait(__wakeproof_address wait_set);
int __wakeproof_ir_once_begin(__wakeproof_address flag);
void __wakeproof_ir_once_end(__wakeproof_address flag, int done);

// Indivisible sections. One begins and ends in the same function.
void __wakeproof_ir_atomic_begin(int mode, __wakeproof_address object);
void __wakeproof_ir_atomic_end(void);
void __wakeproof_ir_block(int mode, __wakeproof_address object);
void __wakeproof_ir_permit(int mode, __wakeproof_address object);

// Threads.
__wakeproof_word __wakeproof_ir_fork(int mode, void *(*start)(void *),
                                     void *argument);
void *__wakeproof_ir_join(__wakeproof_word handle);
void __wakeproof_ir_detach(__wakeproof_word handle);
__wakeproof_word __wakeproof_ir_self(void);
void __wakeproof_ir_yield(void);
void __wakeproof_ir_idle(void);
int __wakeproof_ir_suspend(__wakeproof_word handle);
int __wakeproof_ir_resume(__wakeproof_word handle);
int __wakeproof_ir_terminate(__wakeproof_word handle);
int __wakeproof_ir_is_alive(__wakeproof_word handle);
void __wakeproof_ir_limit_threads(int count);
void __wakeproof_ir_atomic_block(int mode);

// Fair threads.
void __wakeproof_ir_cooperate(void);
/// Takes an event, perhaps with the number of a value, or a handle.
int __wakeproof_ir_await_event(int mode, ...);
/// The value, if there is one, follows the event.
void __wakeproof_ir_generate(int mode, __wakeproof_address event, ...);
void *__wakeproof_ir_event_value(__wakeproof_address event, int number);

// Exceptions. These are no single instructions: lowering decides what an
// exception looks like, and a model only passes the pointer around.

/// The exception that the innermost active handler caught, or null.
void *__wakeproof_ir_current_exception(void);
/// A new exception, not yet thrown, of the class that
/// ModelResolver::standardException() gives for the name.
void *__wakeproof_ir_make_exception(const char *name);
void __wakeproof_ir_rethrow(void *exception) __attribute__((__noreturn__));
/// Calls `*result = run(argument)`. Returns 0 if that throws, and else 1.
int __wakeproof_ir_attempt(void *(*run)(void *), void *argument, void **result);
/// Whether this thread is in a try block. Outside, an exception hangs nobody.
int __wakeproof_ir_may_be_caught(void);
/// How many exceptions are unwinding this thread's stack.
int __wakeproof_ir_uncaught_exceptions(void);

#ifdef __cplusplus
}
#endif
