// <exception>, <stdexcept>, <system_error>, <typeinfo>, and the library's
// helpers that throw.
#pragma clang system_header

/// A view of a thrown object. A throw, and then its handler, is one of its
/// owners, and so is each exception_ptr.
struct __wakeproof__thrown {
  long owners;
  void (*destroy)(void *);
};
inline void __wakeproof__own_exception(void *object, void (*destroy)(void *)) {
  ((__wakeproof__thrown *)object)->owners = 0;
  ((__wakeproof__thrown *)object)->destroy = destroy;
}
inline void __wakeproof__hold_exception(void *object) {
  __wakeproof__thrown *thrown = (__wakeproof__thrown *)object;
  if (thrown && thrown->destroy)
    __wakeproof__add(&thrown->owners, 1);
}
inline void __wakeproof__drop_exception(void *object) {
  __wakeproof__thrown *thrown = (__wakeproof__thrown *)object;
  if (thrown && thrown->destroy && __wakeproof__add(&thrown->owners, -1) == 0)
    thrown->destroy(object);
}

namespace __wakeproof {

/// Only their addresses matter.
extern "C" {
__WAKEPROOF_GLOBAL char __wakeproof__generic_errors, __wakeproof__system_errors,
    __wakeproof__future_errors;
}

struct error {
  word message;
  // Of a system_error or a future_error.
  int number;
  const void *category;

  error() : message(0) {}
  explicit error(const char *chars) : message(__WAKEPROOF_TEXT(chars)) {}
  explicit error(const text &given) : message(given.value()) {}
  template <class Code, class... Message,
            class = __decltype(declval<Code &>().category())>
  explicit error(const Code &code, const Message &...)
      : message(__wakeproof_ir_lost("the message of an error code")),
        number(code.value()), category(&code.category()) {}
  template <class Category, class... Message,
            class = __decltype(declval<Category &>().name())>
  error(int number, const Category &category, const Message &...)
      : message(__wakeproof_ir_lost("the message of an error code")),
        number(number), category(&category) {}
  template <class Result> Result code() const {
    typedef __remove_cvref(Result) Code;
    typedef __decltype(declval<Code &>().category()) Category;
    return *::new Code(number, object_at<Category>(category));
  }
  const char *what() const {
    return (const char *)__wakeproof_ir_text(__wakeproof_to_chars, message);
  }
};

struct exception_pointer {
  void *exception;
  explicit exception_pointer(void *thrown = 0) : exception(thrown) {
    __wakeproof__hold_exception(exception);
  }
  exception_pointer(const exception_pointer &other) : exception(other.exception) {
    __wakeproof__hold_exception(exception);
  }
  exception_pointer(exception_pointer &&other) : exception(other.exception) {
    other.exception = 0;
  }
  ~exception_pointer() { __wakeproof__drop_exception(exception); }
  exception_pointer &operator=(exception_pointer other) {
    swap(other);
    return *this;
  }
  exception_pointer &operator=(nullptr_t) { return *this = exception_pointer(); }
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

inline char &generic_category() { return __wakeproof__generic_errors; }
inline char &system_category() { return __wakeproof__system_errors; }
inline char &future_category() { return __wakeproof__future_errors; }

/// Only std::errc is followed.
struct error_condition {
  int number;
  template <class Errc, class = __decltype(Errc::timed_out),
            class = __decltype(Errc::wrong_protocol_type)>
  explicit error_condition(Errc number) : number((int)number) {}
  int value() const { return number; }
};
template <class Code, class = __decltype(declval<Code &>().category())>
bool operator==(const Code &code, const error_condition &condition) {
  const void *category = &code.category();
  if (category != &generic_category() && category != &system_category())
    return __wakeproof_ir_lost("whether errors are equivalent");
  return code.value() == condition.number;
}

/// Lowering fills it in.
struct type_info {
  word type;
  const char *spelling;
  bool operator==(const type_info &other) const { return type == other.type; }
  bool operator!=(const type_info &other) const { return type != other.type; }
  bool before(const type_info &other) const { return type < other.type; }
  const char *name() const { return spelling; }
};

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
