// <string> and <string_view>. A string is one text value.
#pragma clang system_header

namespace __wakeproof {

#define __WAKEPROOF_OP(op, ...) __wakeproof_ir_text(__wakeproof_##op, __VA_ARGS__)

/// What every basic_string and basic_string_view holds.
struct text {
  word whole;
  /// Set once a pointer to writable characters was handed out. From then on
  /// they are the value, and `whole` only gives its size.
  char *chars;

  word value() const {
    return chars ? __wakeproof__gather(chars, size()) : whole;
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
    if (!chars)
      chars = __wakeproof__spell(new_array<char>(), whole);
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
    word head = __wakeproof::text_of(*this, 0, start);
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

template <class Char> struct string_for {
  typedef wide_text type;
};
template <> struct string_for<char> {
  typedef narrow_string<char> type;
};

} // namespace __wakeproof

namespace __wakeproof_std {

template <class Char> using basic_string = typename string_for<Char>::type;
template <class Char> using basic_string_view = basic_string<Char>;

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

// They throw only if the text is no number, which is taken to be an input that
// does not happen.
#define __WAKEPROOF_PARSE(name, low, high)                                     \
  inline word name(const text &, size_t *used, int) {                          \
    if (used)                                                                  \
      *used = __wakeproof_ir_lost("the length of a number");                   \
    return __wakeproof_ir_input(#name "()", low, high);                        \
  }
__WAKEPROOF_PARSE(stoi, -__INT_MAX__ - 1, __INT_MAX__)
__WAKEPROOF_PARSE(stol, -__LONG_MAX__ - 1, __LONG_MAX__)
__WAKEPROOF_PARSE(stoll, -__LONG_MAX__ - 1, __LONG_MAX__)
__WAKEPROOF_PARSE(stoul, 0, __LONG_MAX__)
__WAKEPROOF_PARSE(stoull, 0, __LONG_MAX__)

} // namespace __wakeproof_std
