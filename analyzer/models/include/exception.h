// <exception>, <stdexcept>, and the library's helpers that throw.
#pragma clang system_header

namespace __wakeproof {

struct error {
  word message;
  error() : message(0) {}
  explicit error(const char *chars) : message(__WAKEPROOF_TEXT(chars)) {}
  explicit error(const text &given) : message(given.value()) {}
  const char *what() const {
    return (const char *)__wakeproof_ir_text(__wakeproof_to_chars, message);
  }
};

struct exception_pointer {
  void *exception;
  explicit exception_pointer(void *exception = 0) : exception(exception) {}
  exception_pointer &operator=(nullptr_t) {
    exception = 0;
    return *this;
  }
  void swap(exception_pointer &other) {
    exchange_values(exception, other.exception);
  }
  explicit operator bool() const { return exception; }
  bool operator!() const { return !exception; }
};

} // namespace __wakeproof

namespace __wakeproof_std {

typedef error exception, logic_error, domain_error, invalid_argument,
    length_error, out_of_range, runtime_error, range_error, overflow_error,
    underflow_error, system_error, future_error, bad_alloc, bad_function_call,
    bad_weak_ptr;

typedef exception_pointer exception_ptr;
namespace __exception_ptr {
typedef exception_pointer exception_ptr;
}

inline bool operator==(const exception_ptr &left, const exception_ptr &right) {
  return left.exception == right.exception;
}
inline bool operator!=(const exception_ptr &left, const exception_ptr &right) {
  return left.exception != right.exception;
}

inline exception_ptr current_exception() {
  return exception_ptr(__wakeproof_ir_current_exception());
}
inline void rethrow_exception(const exception_ptr &pointer) {
  __wakeproof_ir_rethrow(pointer.exception);
}
template <class E> exception_ptr make_exception_ptr(E &&thrown) {
#ifdef __cpp_exceptions
  try {
    throw __WAKEPROOF_FORWARD(thrown);
  } catch (...) {
    return current_exception();
  }
#else
  return exception_ptr();
#endif
}
inline int uncaught_exceptions() {
  return __wakeproof_ir_uncaught_exceptions();
}
inline bool uncaught_exception() { return uncaught_exceptions() > 0; }
inline void terminate() { __wakeproof_ir_exit(__wakeproof_aborting); }

#define __WAKEPROOF_THROWER(name)                                              \
  template <class... Args> void __throw_##name(Args &&...) {                   \
    __WAKEPROOF_THROW("std::" #name);                                          \
  }
__WAKEPROOF_THROWER(bad_alloc)
__WAKEPROOF_THROWER(bad_function_call)
__WAKEPROOF_THROWER(invalid_argument)
__WAKEPROOF_THROWER(length_error)
__WAKEPROOF_THROWER(logic_error)
__WAKEPROOF_THROWER(out_of_range)
__WAKEPROOF_THROWER(runtime_error)
__WAKEPROOF_THROWER(system_error)
template <class... Args> void __throw_out_of_range_fmt(Args &&...) {
  __WAKEPROOF_THROW("std::out_of_range");
}

} // namespace __wakeproof_std
