// Streams and random numbers. Output does nothing, and what is read is an
// input. A string stream holds text and decimal integers.
#pragma clang system_header

namespace __wakeproof {

/// Any value of type T, as a member of \p source returns it.
template <class T> struct made_up {
  static T from(const void *, bool is_computed) {
    return from(is_computed, when<__is_scalar(T)>());
  }
  static T from(bool is_computed, when<true>) {
    if (is_computed || !__is_integral(T))
      return (T)__wakeproof_ir_lost("what a stream holds");
    return (T)__wakeproof_ir_input("a stream", __is_same(T, bool) ? 0 : -1,
                                   __is_same(T, bool) ? 1 : __INT_MAX__);
  }
  static T from(bool, when<false>) {
    void *object = __wakeproof_ir_alloc("");
    __wakeproof_ir_havoc(__wakeproof_as_lost, object);
    return object_at<T &&>(object);
  }
};
template <class T> struct made_up<T &> {
  static T &from(const void *source, bool) { return *(T *)source; }
};
template <> struct made_up<void> {
  static void from(const void *, bool) {}
};

/// How a value is printed, where that is followed.
template <class T>
typename enable_if<__is_base_of(text, T) || __is_same(T, const char *),
                   word>::type
printed(const T &value, rank<2> *) {
  return __wakeproof::text_of(value);
}
template <class T>
typename enable_if<__is_integral(T), word>::type printed(const T &value,
                                                         rank<2> *) {
  return sizeof(T) == 1 && !__is_same(T, bool)
             ? __WAKEPROOF_OP(repeat, 1, (char)value)
             : __WAKEPROOF_OP(from_integer, (word)value);
}
template <class T> word printed(const T &, rank<0> *) {
  return __wakeproof_ir_lost("what a stream holds");
}

struct stream {
  bool is_computed;
  // The rest means something only if it is.
  mutable word held, unread, has_failed, has_ended;
  /// Not followed once a manipulator or a seek has changed how text is added.
  mutable word padding;
  /// What exceptions() was given. It is set before the stream is shared.
  int throwing_states;

  stream() : is_computed(false) {}
  template <class... Args>
  explicit stream(const Args &...) : is_computed(false) {}
  /// The program's own buffer class may do anything when it is written to.
  template <class Buffer, class = typename Buffer::traits_type>
  explicit stream(Buffer *buffer) : is_computed(true) {
    disturb();
    __wakeproof_ir_expose("a stream", buffer);
  }

  void exceptions(int states) {
    __wakeproof_ir_store(__wakeproof_quiet, &throwing_states, states);
    // A file that the constructor failed to open throws now.
    maybe_throw();
  }
  /// Any operation on a file may fail, and one on a string if it did.
  void maybe_throw() const {
    if (__wakeproof_ir_load(__wakeproof_quiet, &throwing_states) &&
        __wakeproof_ir_may_be_caught() &&
        (is_computed ? has_failed
                     : __wakeproof_ir_input("the failure of a stream", 0, 1)))
      __WAKEPROOF_THROW("std::ios_base::failure");
  }
  void disturb() const {
    if (is_computed)
      held = unread = has_failed = has_ended = padding =
          __wakeproof_ir_lost("what a stream holds");
  }
  void add(word added) const {
    if (!is_computed)
      return;
    if (!__WAKEPROOF_IS_KNOWN(added))
      return disturb();
    added = __WAKEPROOF_OP(concat, padding, added);
    held = __WAKEPROOF_OP(concat, held, added);
    unread = __WAKEPROOF_OP(concat, unread, added);
  }
  template <class Result, class T> Result operator<<(const T &value) {
    add(__wakeproof::printed(value, (rank<2> *)0));
    return (Result) * this;
  }
  template <class Result, class Stream>
  Result operator<<(Stream &(*manipulator)(Stream &)) {
    manipulator(object_at<Stream &>(this));
    return (Result) * this;
  }
  template <class Result> Result flush() {
    maybe_throw();
    return (Result) * this;
  }

  bool is_known() const {
    return is_computed && __WAKEPROOF_IS_KNOWN(unread) &&
           __WAKEPROOF_IS_KNOWN(has_failed);
  }
  /// Takes the characters up to \p end, and drops \p gap more.
  word take(size_t start, size_t end, size_t gap) const {
    size_t size = __WAKEPROOF_OP(size, unread);
    has_ended = end >= size;
    if (has_ended)
      end = size;
    word taken = __WAKEPROOF_OP(substring, unread, start, end - start);
    unread = __WAKEPROOF_OP(substring, unread, end + gap, size);
    return taken;
  }
  void read_into(const volatile void *target) const {
    disturb();
    if (is_computed)
      __wakeproof_ir_havoc(__wakeproof_as_lost, target);
    else
      __wakeproof_ir_havoc(__wakeproof_as_input, target);
  }
  void read_text(text &target) const {
    disturb();
    target.set(is_computed
                   ? __wakeproof_ir_lost("what a stream holds")
                   : __wakeproof_ir_input_of(__wakeproof_any_text, "a stream"));
  }
  void read_line(text &target, char delimiter) const {
    if (!is_known())
      return read_text(target);
    if (has_failed || has_ended) {
      has_failed = true;
      return;
    }
    has_failed = !unread;
    target.set(take(0, __WAKEPROOF_OP(find, unread, text_of(delimiter), 0), 1));
  }
  void read_word(text &target) const {
    if (!is_known())
      return read_text(target);
    if (has_failed)
      return;
    size_t start = __wakeproof__skip_spaces(unread);
    word taken = take(
        start, scan(unread, text_of(" \t\n\v\f\r"), start, false, true), 0);
    has_failed = !taken;
    if (taken)
      target.set(taken);
  }
  template <class T> void read_number(T &target, when<true>) const {
    if (!is_computed)
      return (void)(target = __WAKEPROOF_ANY(T, "a stream"));
    if (!is_known())
      return read_into(&target);
    if (has_failed)
      return;
    word number;
    size_t start = __wakeproof__skip_spaces(unread);
    size_t end = __wakeproof__parse(unread, &number);
    take(0, end ? end : start, 0);
    has_failed = !end || number != (word)(T)number;
    if (end || !has_ended)
      target = number;
  }
  template <class T> void read_number(T &target, when<false>) const {
    pass(target);
  }
  void extract(text &target) const { read_word(target); }
  void extract(narrow_string<char> &target) const { read_word(target); }
  template <class T> void extract(T &target) const {
    read_number(target, when<(__is_integral(T) && sizeof(T) > 1)>());
  }
  template <class Result, class T> Result operator>>(T &&target) {
    extract(target);
    maybe_throw();
    return (Result) * this;
  }

  bool flag(word value) const {
    return is_computed ? value : __wakeproof_ir_input("a stream", 0, 1);
  }
  explicit operator bool() const { return flag(!has_failed); }
  bool operator!() const { return flag(has_failed); }
  bool fail() const { return flag(has_failed); }
  bool eof() const { return flag(has_ended); }

  void pass(text &target) const { read_text(target); }
  void pass(narrow_view &) const { disturb(); }
  void pass(narrow_string<char> &target) const { read_text(target); }
  void pass(char *&buffer) const { read_into(buffer); }
  template <class T> void pass(T &target) const {
    disturb();
    if (__is_arithmetic(T) && !__is_const(T))
      read_into(__builtin_addressof(target));
  }
  void pass(bool &target) const { read_small(target); }
  void pass(char &target) const { read_small(target); }
  void pass(unsigned char &target) const { read_small(target); }
  template <class T> void read_small(T &target) const {
    disturb();
    target = is_computed ? __wakeproof_ir_lost("what a stream holds")
                         : __WAKEPROOF_ANY(T, "a stream");
  }
  template <class Stream> void pass(Stream &(*&manipulator)(Stream &)) const {
    manipulator(object_at<Stream &>(this));
  }
  void pass_all() const { disturb(); }
  template <class First, class... Rest>
  void pass_all(First &first, Rest &...rest) const {
    pass(first);
    pass_all(rest...);
  }

#define __WAKEPROOF_MAY_FAIL(name)                                             \
  template <class Result, class... Args> Result name(Args &&...args) const {   \
    pass_all(args...);                                                         \
    maybe_throw();                                                             \
    return made_up<Result>::from(this, is_computed);                           \
  }
  __WAKEPROOF_MAY_FAIL(open)
  __WAKEPROOF_MAY_FAIL(close)
  __WAKEPROOF_MAY_FAIL(read)
  __WAKEPROOF_MAY_FAIL(write)
  __WAKEPROOF_MAY_FAIL(get)
  __WAKEPROOF_MAY_FAIL(getline)
  __WAKEPROOF_MAY_FAIL(seekg)
  template <class Result, class... Args> Result any_other(Args &&...args) const {
    pass_all(args...);
    return made_up<Result>::from(this, is_computed);
  }
  template <class Buffer> void *rdbuf(Buffer *buffer) {
    disturb();
    __wakeproof_ir_expose("a stream", buffer);
    return 0;
  }
};

struct string_stream : stream {
  template <class... Args> explicit string_stream(const Args &...args) {
    is_computed = true;
    held = unread = has_failed = has_ended = padding = 0;
    start(args...);
  }
  void start() {}
  void start(int) {}
  void start(const text &given, int = 0) { str(given); }
  void start(const stream &) { disturb(); }

  narrow_string<char> str() const {
    narrow_string<char> copy;
    copy.set(held);
    return copy;
  }
  void str(const text &given) {
    held = unread = given.value();
    // Output would overwrite the text.
    if (!__WAKEPROOF_IS_KNOWN(held) || held)
      padding = __wakeproof_ir_lost("what a stream holds");
  }
};

struct random_engine {
  template <class... Args> explicit random_engine(const Args &...) {}
  template <class... Args> void seed(const Args &...) {}
  void discard(word) {}
  word operator()() {
    return __wakeproof_ir_input("a random number", 0, __UINT32_MAX__);
  }
};

/// A class that only computes. Whatever comes out of it is not followed.
struct opaque {
  word state;
};

} // namespace __wakeproof

namespace __wakeproof_std {

typedef stream ios_base, basic_ios, basic_istream, basic_ostream,
    basic_iostream, basic_ifstream, basic_ofstream, basic_fstream,
    basic_osyncstream;
typedef string_stream basic_istringstream, basic_ostringstream,
    basic_stringstream;

template <class Result, class T>
Result operator<<(stream &out, const T &value) {
  out.add(__wakeproof::printed(value, (rank<2> *)0));
  return (Result)out;
}
template <class Result, class T> Result operator>>(stream &in, T &&target) {
  in.extract(target);
  in.maybe_throw();
  return (Result)in;
}
template <class Result>
Result getline(const stream &in, text &line, char delimiter = '\n') {
  in.read_line(line, delimiter);
  in.maybe_throw();
  return (Result)in;
}
template <class Result> Result endl(stream &out) {
  out.add(text_of('\n'));
  return (Result)out;
}
template <class Result> Result ends(stream &out) {
  out.disturb();
  return (Result)out;
}
template <class Result> Result flush(stream &out) { return (Result)out; }
template <class Result> Result ws(stream &in) {
  if (in.is_known())
    in.take(0, __wakeproof__skip_spaces(in.unread), 0);
  return (Result)in;
}

typedef random_engine random_device, mersenne_twister_engine,
    linear_congruential_engine, subtract_with_carry_engine,
    discard_block_engine, shuffle_order_engine;

template <class T> struct uniform_int_distribution {
  T low, high;
  explicit uniform_int_distribution(T low = 0, T high = __SCHAR_MAX__)
      : low(low), high(high) {}
  template <class Engine> T operator()(Engine &) const {
    return __wakeproof_ir_input("a random number", low, high);
  }
  T a() const { return low; }
  T b() const { return high; }
  T min() const { return low; }
  T max() const { return high; }
};

struct bernoulli_distribution {
  double chance;
  explicit bernoulli_distribution(double chance = 0.5) : chance(chance) {}
  template <class Engine> bool operator()(Engine &) const {
    if (__WAKEPROOF_IS_KNOWN(__wakeproof_ir_load(0, &chance)) &&
        (chance <= 0 || chance >= 1))
      return chance >= 1;
    return __wakeproof_ir_input("a random number", 0, 1);
  }
};

template <class T> struct uniform_real_distribution {
  T low, high;
  explicit uniform_real_distribution(T low = 0, T high = 1)
      : low(low), high(high) {}
  /// The words that stand for floating-point numbers have their order.
  template <class Engine> T operator()(Engine &) const {
    T drawn;
    __wakeproof_ir_store(
        0, &drawn,
        __wakeproof_ir_input("a random number", __wakeproof_ir_load(0, &low),
                             __wakeproof_ir_load(0, &high) - 1));
    return drawn;
  }
};

typedef opaque locale, basic_regex, match_results, regex_iterator,
    regex_token_iterator, valarray, normal_distribution,
    exponential_distribution, poisson_distribution, discrete_distribution,
    seed_seq;

} // namespace __wakeproof_std

/// A function that has no model was given the stream.
inline void __wakeproof__disturb_stream(void *stream) {
  ((__wakeproof::stream *)stream)->disturb();
}
