// std::format, {fmt} and <charconv>. Formatting runs none of the program's code
// if all arguments are numbers, pointers or strings. Other calls are followed.
#pragma clang system_header

namespace __wakeproof {

template <class T>
typename enable_if<__is_arithmetic(T) || __is_pointer(T) || __is_array(T),
                   int>::type
prints_plainly(const T &, rank<1> *);
template <class T>
typename enable_if<!!sizeof(typename T::traits_type::char_type), int>::type
prints_plainly(const T &, rank<0> *);
int all_of(...);

#define __WAKEPROOF_IF_PLAIN(Type)                                             \
  typename enable_if<!!sizeof(__wakeproof::all_of(__wakeproof::prints_plainly( \
                         declval<Args &>(), (rank<1> *)0)...)),                \
                     Type>::type

/// print() takes a format, or a file and a format.
#define __WAKEPROOF_PRINT(name)                                                \
  template <class Format, class... Args>                                       \
  __WAKEPROOF_IF_PLAIN(void) name(const Format &, Args &&...) {}               \
  template <class File, class Format, class... Args>                           \
  __WAKEPROOF_IF_PLAIN(void) name(File *, const Format &, Args &&...) {}
#define __WAKEPROOF_FORMATTING                                                 \
  __WAKEPROOF_PRINT(print)                                                     \
  __WAKEPROOF_PRINT(println)                                                   \
  template <class Format, class... Args>                                       \
  __WAKEPROOF_IF_PLAIN(narrow_string<char>)                                    \
  format(const Format &, Args &&...) {                                         \
    return __wakeproof_std::make_string<narrow_string<char> >(                 \
        __wakeproof_ir_lost("a formatted text"));                              \
  }

} // namespace __wakeproof

namespace __wakeproof_fmt {
using namespace __wakeproof;
__WAKEPROOF_FORMATTING
} // namespace __wakeproof_fmt

namespace __wakeproof_std {

__WAKEPROOF_FORMATTING

template <class Result, class T>
typename enable_if<__is_integral(T), Result>::type
from_chars(const char *first, const char *last, T &value, int base = 10) {
  enum { invalid_argument = 22, result_out_of_range = 34 };
  Result result = Result();
  word digits = __WAKEPROOF_SOURCE((word)first) == __wakeproof_from_input
                    ? (word)first
                    : __WAKEPROOF_OP(from_chars, first, last - first);
  word number = 0, error = 0;
  if (__WAKEPROOF_IS_KNOWN(digits) && base == 10) {
    int sign = __WAKEPROOF_OP(char_at, digits, 0);
    long used = __wakeproof_isdigit(sign) || (sign == '-' && T(-1) < 0)
                    ? __wakeproof__parse(digits, &number)
                    : 0;
    error = !used                        ? invalid_argument
            : number != (word)(T)number ? result_out_of_range
                                        : 0;
    result.ptr = first + used;
  } else if (__WAKEPROOF_IS_KNOWN(digits)) {
    number = error = __wakeproof_ir_lost("a number that is not decimal");
    result.ptr = (const char *)number;
  } else {
    word outcome = __wakeproof_ir_input("the failure of from_chars()", 0, 2);
    error = outcome == 0   ? 0
            : outcome == 1 ? invalid_argument
                           : result_out_of_range;
    number = __WAKEPROOF_ANY(T, "from_chars()");
    result.ptr = (const char *)__wakeproof_ir_lost("the end of a number");
  }
  __wakeproof_ir_store(0, &result.ec, error);
  if (!error)
    value = number;
  return result;
}

} // namespace __wakeproof_std
