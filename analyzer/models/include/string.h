// <string> and <string_view>. A string is one text value.
#pragma clang system_header

namespace __wakeproof {

/// What every basic_string and basic_string_view holds.
struct text {
  word whole;
  /// Set once a pointer to writable characters was handed out. From then on
  /// they are the value, and `whole` only gives its size.
  char *chars;

  word value() const {
    return chars ? __WAKEPROOF_OP(from_chars, chars, size()) : whole;
  }
  void set(word value) {
    whole = value;
    chars = 0;
  }
  size_t size() const { return __WAKEPROOF_OP(size, whole); }
  const char *reading() const {
    return chars ? chars : (const char *)__WAKEPROOF_OP(to_chars, whole);
  }
  char *writing() {
    if (!chars) {
      if (__WAKEPROOF_SOURCE(whole) == __wakeproof_from_input)
        whole = __wakeproof__settle(whole);
      chars = __wakeproof__spell(new_array<char>(), whole);
    }
    return chars;
  }
};

// The text that the arguments of a constructor, append() or the like mean.
inline word text_of() { return 0; }
inline word text_of(const text &other) { return other.value(); }
inline word text_of(const char *chars) { return __WAKEPROOF_TEXT(chars); }
inline word text_of(char letter) { return __WAKEPROOF_OP(repeat, 1, letter); }
inline word text_of(size_t count, char letter) {
  return __WAKEPROOF_OP(repeat, count, letter);
}
inline word text_of(const char *chars, size_t count) {
  return __WAKEPROOF_OP(from_chars, chars, count);
}
inline word text_of(const text &other, size_t start, size_t count = -1) {
  return __WAKEPROOF_OP(substring, other.value(), start,
                        count > __INT_MAX__ ? __INT_MAX__ : count);
}
/// A real string or view, where the library takes anything like one.
template <class View>
typename enable_if<__is_same(typename View::traits_type::char_type, char),
                   word>::type
text_of(const View &view) {
  return __WAKEPROOF_OP(from_chars, view.data(), view.size());
}

template <class Real>
word text_of(const __wakeproof_std::initializer_list<char, Real> &letters) {
  return text_of(letters.begin(), letters.end() - letters.begin());
}
/// Iterators that wrap pointers.
template <class It>
__decltype((word)*declval<It &>().base()) text_of(const It &first,
                                                  const It &last) {
  return __WAKEPROOF_OP(from_chars, first.base(), last.base() - first.base());
}

/// The first place from \p start on, or the last one up to it, at which a
/// character is one of \p letters, or else at which it is none.
inline size_t scan(word whole, word letters, size_t start, bool is_backward,
                   bool is_one) {
  if (__WAKEPROOF_SOURCE(whole) == __wakeproof_not_followed)
    return __wakeproof_ir_lost("a place in a text");
  whole = __wakeproof__settle(whole);
  size_t size = __WAKEPROOF_OP(size, whole);
  if (is_backward && start >= size)
    start = size - 1;
  for (size_t at = start; at < size; is_backward ? --at : ++at) {
    word letter = __WAKEPROOF_OP(substring, whole, at, 1);
    if ((__WAKEPROOF_OP(find, letters, letter, 0) >= 0) == is_one)
      return at;
  }
  return -1;
}

template <class Char> struct text_operations : text {
  bool empty() const { return whole == 0; }
  size_t length() const { return size(); }
  size_t capacity() const { return __wakeproof_ir_lost("a string's capacity"); }
  void reserve(size_t = 0) {}
  void shrink_to_fit() {}

  const void *c_str() const {
    return (const void *)__WAKEPROOF_OP(to_chars, value());
  }
  const void *data() const { return reading(); }
  void *data() { return writing(); }
#define __WAKEPROOF_CHARACTERS(qualifier, pointer)                             \
  template <class Result> Result operator[](size_t index) qualifier {          \
    return (Result)pointer[index];                                             \
  }                                                                            \
  template <class Result> Result at(size_t index) qualifier {                  \
    if (index >= size())                                                       \
      __WAKEPROOF_THROW("std::out_of_range");                                  \
    return (Result)pointer[index];                                             \
  }                                                                            \
  template <class Result> Result front() qualifier {                           \
    return (Result)pointer[0];                                                 \
  }                                                                            \
  template <class Result> Result back() qualifier {                            \
    return (Result)pointer[size() - 1];                                        \
  }                                                                            \
  template <class Result> Result begin() qualifier {                           \
    return Result((qualifier Char *)pointer);                                  \
  }                                                                            \
  template <class Result> Result end() qualifier {                             \
    return Result((qualifier Char *)pointer + size());                         \
  }
  __WAKEPROOF_CHARACTERS(, writing())
  __WAKEPROOF_CHARACTERS(const, reading())
  __WAKEPROOF_OTHER_ENDS

  template <class... Args>
  __decltype((int)__wakeproof::text_of(declval<const Args &>()...))
  compare(const Args &...args) const {
    return __WAKEPROOF_OP(compare, value(), __wakeproof::text_of(args...));
  }
  template <class T> int compare(size_t start, size_t count, const T &other) const {
    return __WAKEPROOF_OP(compare, __wakeproof::text_of(*this, start, count),
                          __wakeproof::text_of(other));
  }
  template <class T> size_t find(const T &part, size_t start = 0) const {
    return __WAKEPROOF_OP(find, value(), __wakeproof::text_of(part), start);
  }
#define __WAKEPROOF_SCAN(name, is_backward, is_one)                            \
  template <class T> size_t name(const T &letters, size_t start) const {       \
    return __wakeproof::scan(value(), __wakeproof::text_of(letters), start,    \
                             is_backward, is_one);                             \
  }
  __WAKEPROOF_SCAN(find_first_of, false, true)
  __WAKEPROOF_SCAN(find_first_not_of, false, false)
  __WAKEPROOF_SCAN(find_last_of, true, true)
  __WAKEPROOF_SCAN(find_last_not_of, true, false)
  template <class T> size_t rfind(const T &part, size_t start) const {
    if (__WAKEPROOF_SOURCE(value()) == __wakeproof_not_followed)
      return __wakeproof_ir_lost("a place in a text");
    size_t last = -1;
    for (size_t at = find(part); at <= start && at != size_t(-1);
         at = find(part, at + 1))
      last = at;
    return last;
  }
  template <class T> bool contains(const T &part) const {
    return find(part) != size_t(-1);
  }
  template <class T> bool starts_with(const T &part) const {
    return find(part) == 0;
  }
  template <class T> bool ends_with(const T &part) const {
    size_t length = __WAKEPROOF_OP(size, __wakeproof::text_of(part));
    return length <= size() && find(part, size() - length) != size_t(-1);
  }
};

/// Wide strings are not followed.
struct wide_text {
  word whole;
};

template <class Char> struct narrow_string : text_operations<Char> {
  struct exactly {};
  narrow_string(exactly, word value) { this->set(value); }
  narrow_string(const narrow_string &other) { this->set(other.value()); }
  narrow_string(narrow_string &&other) {
    this->set(other.value());
    other.clear();
  }
  template <class... Args,
            class = __decltype(__wakeproof::text_of(declval<Args &>()...))>
  explicit narrow_string(const Args &...args) {
    this->set(__wakeproof::text_of(args...));
  }
  narrow_string &operator=(const narrow_string &other) { return assign(other); }
  narrow_string &operator=(narrow_string &&other) {
    word value = other.value();
    other.clear();
    this->set(value);
    return *this;
  }

#define __WAKEPROOF_EDIT(name, result)                                         \
  template <class... Args,                                                     \
            class = __decltype(__wakeproof::text_of(declval<Args &>()...))>    \
  narrow_string &name(const Args &...args) {                                   \
    word given = __wakeproof::text_of(args...);                                \
    this->set(result);                                                         \
    return *this;                                                              \
  }
  __WAKEPROOF_EDIT(assign, given)
  __WAKEPROOF_EDIT(append, __WAKEPROOF_OP(concat, this->value(), given))
  template <class T, class = __decltype(__wakeproof::text_of(declval<T &>()))>
  narrow_string &operator=(const T &other) {
    return assign(other);
  }
  template <class T, class = __decltype(__wakeproof::text_of(declval<T &>()))>
  narrow_string &operator+=(const T &other) {
    return append(other);
  }
  void push_back(char letter) { append(letter); }
  void pop_back() { remove_suffix(1); }
  void clear() { this->set(0); }
  void swap(narrow_string &other) {
    __wakeproof::exchange_values(this->whole, other.whole);
    __wakeproof::exchange_values(this->chars, other.chars);
  }
  void resize(size_t count, char filler = 0) {
    if (count <= this->size())
      assign(*this, 0, count);
    else
      append(count - this->size(), filler);
  }
  narrow_string &erase(size_t start, size_t count) {
    return replace(start, count);
  }
  template <class Result, class It, class = __decltype(declval<It &>().base())>
  Result erase(const It &first, const It &last) {
    size_t start = first.base() - this->reading();
    erase(start, last.base() - first.base());
    return Result(this->writing() + start);
  }
  template <class Result, class It, class = __decltype(declval<It &>().base())>
  Result erase(const It &position) {
    return erase<Result>(position, position + 1);
  }
  template <class... Args,
            class = __decltype(__wakeproof::text_of(declval<Args &>()...))>
  narrow_string &insert(size_t start, const Args &...args) {
    return replace(start, 0, args...);
  }
  template <class... Args,
            class = __decltype(__wakeproof::text_of(declval<Args &>()...))>
  narrow_string &replace(size_t start, size_t count, const Args &...args) {
    word head = __WAKEPROOF_OP(concat, __wakeproof::text_of(*this, 0, start),
                               __wakeproof::text_of(args...));
    word tail = count < this->size() - start
                    ? __wakeproof::text_of(*this, start + count)
                    : 0;
    this->set(__WAKEPROOF_OP(concat, head, tail));
    return *this;
  }
  void remove_prefix(size_t count) { assign(*this, count); }
  void remove_suffix(size_t count) { assign(*this, 0, this->size() - count); }
  narrow_string substr(size_t start, size_t count) const {
    if (start > 0 && start > this->size())
      __WAKEPROOF_THROW("std::out_of_range");
    return narrow_string(*this, start, count);
  }
  /// To a string_view.
  narrow_string converted() const { return *this; }
};

/// A view of an array sees what is written to the array later.
struct narrow_view : narrow_string<char> {
  narrow_view(const narrow_view &other) : narrow_string(exactly(), other.whole) {
    chars = other.chars;
  }
  narrow_view() : narrow_string(exactly(), 0) {}
  template <class... Size>
  explicit narrow_view(const char *first, const Size &...size)
      : narrow_string(exactly(), __wakeproof::text_of(first, size...)) {
    if (__WAKEPROOF_IS_KNOWN(whole))
      chars = (char *)__wakeproof_ir_reference((word)first);
  }
  template <class... Args,
            class = __decltype(__wakeproof::text_of(declval<Args &>()...))>
  explicit narrow_view(const Args &...args) : narrow_string(args...) {}
  narrow_view &operator=(const narrow_view &other) {
    whole = other.whole;
    chars = other.chars;
    return *this;
  }
};

template <class Char> struct string_for {
  typedef wide_text view;
  typedef wide_text type;
};
template <> struct string_for<char> {
  typedef narrow_view view;
  typedef narrow_string<char> type;
};

} // namespace __wakeproof

namespace __wakeproof_std {

template <class Char> using basic_string = typename string_for<Char>::type;
template <class Char> using basic_string_view = typename string_for<Char>::view;

#define __WAKEPROOF_TEXT_OPERATOR(Type, op, result)                            \
  template <class Left, class Right,                                           \
            class = __decltype(__wakeproof::text_of(declval<Left &>()) +       \
                               __wakeproof::text_of(declval<Right &>()))>      \
  Type operator op(const Left &left_side, const Right &right_side) {           \
    word left = __wakeproof::text_of(left_side);                               \
    word right = __wakeproof::text_of(right_side);                             \
    return result;                                                             \
  }
__WAKEPROOF_TEXT_OPERATOR(bool, ==, left == right)
__WAKEPROOF_TEXT_OPERATOR(bool, !=, left != right)
__WAKEPROOF_TEXT_OPERATOR(bool, <, __WAKEPROOF_OP(compare, left, right) < 0)
__WAKEPROOF_TEXT_OPERATOR(bool, <=, __WAKEPROOF_OP(compare, left, right) <= 0)
__WAKEPROOF_TEXT_OPERATOR(bool, >, __WAKEPROOF_OP(compare, left, right) > 0)
__WAKEPROOF_TEXT_OPERATOR(bool, >=, __WAKEPROOF_OP(compare, left, right) >= 0)

template <class String> String make_string(word value) {
  return String(typename String::exactly(), value);
}
__WAKEPROOF_TEXT_OPERATOR(narrow_string<char>, +,
                          make_string<narrow_string<char> >(
                              __WAKEPROOF_OP(concat, left, right)))

#if __cplusplus > 201703L
template <class Result, class Left, class Right,
          class = __decltype(__wakeproof::text_of(declval<Left &>()) +
                             __wakeproof::text_of(declval<Right &>()))>
Result operator<=>(const Left &left, const Right &right) {
  return ordering<Result>(__WAKEPROOF_OP(compare, __wakeproof::text_of(left),
                                         __wakeproof::text_of(right)));
}
#endif

template <class Number> narrow_string<char> to_string(Number number) {
  return make_string<narrow_string<char> >(
      __is_integral(Number) ? __WAKEPROOF_OP(from_integer, (word)number)
                            : __wakeproof_ir_lost("a formatted number"));
}

/// The hash function of libstdc++ for 64 bits, since it decides which keys share
/// a shard.
inline size_t _Hash_bytes(const void *bytes, size_t size, size_t seed) {
  word whole = __WAKEPROOF_OP(from_chars, bytes, size);
  if (sizeof(size_t) != 8 || __WAKEPROOF_SOURCE(whole) == __wakeproof_not_followed)
    return __wakeproof_ir_lost("a hash");
  whole = __wakeproof__settle(whole);
  size = __WAKEPROOF_OP(size, whole);
  const __UINT64_TYPE__ factor = 0xc6a4a7935bd1e995;
  __UINT64_TYPE__ hash = seed ^ size * factor;
  for (size_t start = 0; start < size; start += 8) {
    __UINT64_TYPE__ chunk = 0;
    for (size_t at = start + 8; at > start; --at)
      chunk = chunk << 8 | (unsigned char)__WAKEPROOF_OP(char_at, whole, at - 1);
    if (start + 8 <= size) {
      chunk *= factor;
      chunk = (chunk ^ chunk >> 47) * factor;
    }
    hash = (hash ^ chunk) * factor;
  }
  hash = (hash ^ hash >> 47) * factor;
  return hash ^ hash >> 47;
}

/// Throws what the parsers of numbers may, for a text that is not known.
inline void maybe_reject(word digits) {
  if (!__wakeproof_ir_may_be_caught())
    return;
  word outcome = __WAKEPROOF_SOURCE(digits) == __wakeproof_from_input
                     ? __wakeproof_ir_choose(3)
                     : __wakeproof_ir_lost("whether a text is a number");
  if (outcome == 1)
    __WAKEPROOF_THROW("std::invalid_argument");
  if (outcome == 2)
    __WAKEPROOF_THROW("std::out_of_range");
}

inline double stod(const text &given, size_t *used) {
  word digits = given.value(), number;
  if (used)
    *used = __wakeproof_ir_lost("the length of a number");
  if (!__WAKEPROOF_IS_KNOWN(digits)) {
    maybe_reject(digits);
    // These words stand for the finite numbers.
    const word largest = 0x7fefffffffffffff;
    double parsed;
    __wakeproof_ir_store(0, &parsed,
                         __wakeproof_ir_input("stod()", -largest, largest));
    return parsed;
  }
  size_t length = __wakeproof__parse(digits, &number);
  if (length && length == (size_t)__WAKEPROOF_OP(size, digits) &&
      number != __INT64_MAX__ && number != -__INT64_MAX__)
    return number;
  // Only a plain fraction and a plain word are told apart from the rest.
  size_t first = __wakeproof__skip_spaces(digits);
  if (!length && scan(digits, text_of("+-.iInN"), first, false, true) != first)
    __WAKEPROOF_THROW("std::invalid_argument");
  if (!length && scan(digits, text_of("0123456789aAfF"), 0, false, true) == size_t(-1))
    __WAKEPROOF_THROW("std::invalid_argument");
  if (scan(digits, text_of("0123456789.+-"), first, false, false) != size_t(-1))
    maybe_reject(__wakeproof_ir_lost("whether a text is a number"));
  return __wakeproof_ir_lost("a parsed fraction");
}
inline double stof(const text &given, size_t *used) { return stod(given, used); }
inline double stold(const text &given, size_t *used) {
  return stod(given, used);
}

#define __WAKEPROOF_PARSE(name, low, high)                                     \
  inline word name(const text &given, size_t *used, int base) {                \
    word digits = given.value(), number;                                       \
    if (__WAKEPROOF_IS_KNOWN(digits) && base == 10) {                          \
      size_t length = __wakeproof__parse(digits, &number);                     \
      if (!length)                                                             \
        __WAKEPROOF_THROW("std::invalid_argument");                            \
      if (low != 0 && (number < low || number > high))                         \
        __WAKEPROOF_THROW("std::out_of_range");                                \
      if (used)                                                                \
        *used = length;                                                        \
      return number;                                                           \
    }                                                                          \
    if (used)                                                                  \
      *used = __wakeproof_ir_lost("the length of a number");                   \
    if (__WAKEPROOF_IS_KNOWN(digits))                                          \
      digits = __wakeproof_ir_lost("a number that is not decimal");            \
    maybe_reject(digits);                                                      \
    return __WAKEPROOF_IS_KNOWN(given.value())                                 \
               ? digits                                                        \
               : __wakeproof_ir_input(#name "()", low, high);                  \
  }
__WAKEPROOF_PARSE(stoi, -__INT_MAX__ - 1, __INT_MAX__)
__WAKEPROOF_PARSE(stol, -__LONG_MAX__ - 1, __LONG_MAX__)
__WAKEPROOF_PARSE(stoll, -__LONG_MAX__ - 1, __LONG_MAX__)
__WAKEPROOF_PARSE(stoul, 0, __LONG_MAX__)
__WAKEPROOF_PARSE(stoull, 0, __LONG_MAX__)

} // namespace __wakeproof_std
