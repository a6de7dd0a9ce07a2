// Streams and random numbers. Output does nothing, and what is read is an
// input, unless it comes from a string that the program computed.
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
    __wakeproof_ir_smudge(__wakeproof_as_lost, object);
    return object_at<T &&>(object);
  }
};
template <class T> struct made_up<T &> {
  static T &from(const void *source, bool) { return *(T *)source; }
};
template <> struct made_up<void> {
  static void from(const void *, bool) {}
};

struct stream {
  bool is_computed;

  stream() : is_computed(false) {}
  template <class... Args>
  explicit stream(const Args &...) : is_computed(false) {}
  /// The program's own buffer class may do anything when it is written to.
  template <class Buffer, class = typename Buffer::traits_type>
  explicit stream(Buffer *buffer) : is_computed(true) {
    __wakeproof_ir_expose("a stream", buffer);
  }

  template <class Result, class T> Result operator<<(const T &) {
    return (Result) * this;
  }
  template <class Result, class Stream>
  Result operator<<(Stream &(*manipulator)(Stream &)) {
    manipulator(object_at<Stream &>(this));
    return (Result) * this;
  }

  void read_into(const volatile void *target) const {
    if (is_computed)
      __wakeproof_ir_smudge(__wakeproof_as_lost, target);
    else
      __wakeproof_ir_smudge(__wakeproof_as_input, target);
  }
  void read_text(text &target) const {
    target.set(is_computed
                   ? __wakeproof_ir_lost("what a stream holds")
                   : __wakeproof_ir_input_of(__wakeproof_any_text, "a stream"));
  }
  void pass(text &target) const { read_text(target); }
  void pass(narrow_string<char> &target) const { read_text(target); }
  void pass(char *&buffer) const { read_into(buffer); }
  template <class T> void pass(T &target) const {
    if (__is_arithmetic(T) && !__is_const(T))
      read_into(__builtin_addressof(target));
  }
  template <class Stream> void pass(Stream &(*&manipulator)(Stream &)) const {
    manipulator(object_at<Stream &>(this));
  }
  void pass_all() const {}
  template <class First, class... Rest>
  void pass_all(First &first, Rest &...rest) const {
    pass(first);
    pass_all(rest...);
  }

  template <class Result, class... Args> Result any_other(Args &&...args) const {
    pass_all(args...);
    return made_up<Result>::from(this, is_computed);
  }
  template <class Buffer> void *rdbuf(Buffer *buffer) {
    __wakeproof_ir_expose("a stream", buffer);
    return 0;
  }
};

struct string_stream : stream {
  template <class... Args> explicit string_stream(const Args &...) {
    is_computed = true;
  }
  narrow_string<char> str() const {
    narrow_string<char> held;
    read_text(held);
    return held;
  }
  void str(const text &) {}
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

template <class Result, class T> Result operator<<(stream &out, const T &) {
  return (Result)out;
}
template <class Result, class T> Result operator>>(stream &in, T &&target) {
  in.pass(target);
  return (Result)in;
}
template <class Result>
Result getline(const stream &in, text &line, char = '\n') {
  in.read_text(line);
  return (Result)in;
}
template <class Result> Result endl(stream &out) { return (Result)out; }
template <class Result> Result ends(stream &out) { return (Result)out; }
template <class Result> Result flush(stream &out) { return (Result)out; }
template <class Result> Result ws(stream &in) { return (Result)in; }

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
  explicit bernoulli_distribution(double = 0.5) {}
  template <class Engine> bool operator()(Engine &) const {
    return __wakeproof_ir_input("a random number", 0, 1);
  }
};

typedef opaque locale, basic_regex, match_results, regex_iterator,
    regex_token_iterator, valarray, uniform_real_distribution,
    normal_distribution, exponential_distribution, poisson_distribution,
    discrete_distribution, seed_seq;

} // namespace __wakeproof_std
