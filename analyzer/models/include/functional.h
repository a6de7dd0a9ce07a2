// std::function and its kin. The rest of <functional> is followed.
#pragma clang system_header

namespace __wakeproof {

template <class F> bool is_null(const F &, rank<0> *) { return false; }
template <class F> bool is_null(F *pointer, rank<1> *) { return !pointer; }
template <class M, class C> bool is_null(M C::*member, rank<1> *) {
  return !member;
}
/// A std::function of another signature.
template <class F>
__decltype((void)declval<const F &>().template target<int>(), true)
is_null(const F &function, rank<1> *) {
  return !function;
}

template <class Signature, bool IsCopyable> struct erased_function;
template <class R, class... Args, bool IsCopyable>
struct erased_function<R(Args...), IsCopyable> {
  R (*call)(void *, Args &&...);
  void *(*copy)(void *);
  void (*dispose)(void *);
  void *callable;

  template <class F> struct operations {
    static R call(void *callable, Args &&...args) {
      return static_cast<R>(
          __wakeproof::invoke(*(F *)callable, __WAKEPROOF_FORWARD(args)...));
    }
    static void *copy(void *callable) {
      void *copied = __wakeproof_ir_alloc("");
      __WAKEPROOF_NEW_AT(copied) F(*(const F *)callable);
      return copied;
    }
  };
  template <class F> void allow_copies(when<true>) {
    copy = &operations<F>::copy;
  }
  template <class F> void allow_copies(when<false>) {}

  erased_function() { forget(); }
  explicit erased_function(nullptr_t) { forget(); }
  template <class F, class = typename enable_if<
                         !__is_same(__decay(F), erased_function)>::type>
  explicit erased_function(F &&function) {
    typedef __decay(F) Stored;
    forget();
    if (__wakeproof::is_null<>(static_cast<const Stored &>(function),
                               (rank<1> *)0))
      return;
    void *stored = __wakeproof_ir_alloc("");
    __WAKEPROOF_NEW_AT(stored) Stored(__WAKEPROOF_FORWARD(function));
    callable = stored;
    call = &operations<Stored>::call;
    dispose = &destroy_erased<Stored>;
    allow_copies<Stored>(when<IsCopyable>());
  }
  erased_function(const erased_function &other) {
    view(other);
    if (other.call)
      callable = other.copy(other.callable);
  }
  erased_function(erased_function &&other) {
    view(other);
    other.forget();
  }
  ~erased_function() {
    if (dispose)
      dispose(callable);
    forget();
  }

  void forget() {
    call = 0;
    copy = 0;
    dispose = 0;
    callable = 0;
  }
  void view(const erased_function &other) {
    call = other.call;
    copy = other.copy;
    dispose = other.dispose;
    callable = other.callable;
  }
  void swap(erased_function &other) {
    exchange_values(call, other.call);
    exchange_values(copy, other.copy);
    exchange_values(dispose, other.dispose);
    exchange_values(callable, other.callable);
  }
  erased_function &operator=(const erased_function &other) {
    erased_function(other).swap(*this);
    return *this;
  }
  template <class F> erased_function &operator=(F &&function) {
    erased_function(__WAKEPROOF_FORWARD(function)).swap(*this);
    return *this;
  }

  explicit operator bool() const { return call; }
  R operator()(Args &&...args) const {
    if (!call)
      __WAKEPROOF_THROW("std::bad_function_call");
    return call(callable, __WAKEPROOF_FORWARD(args)...);
  }
};

} // namespace __wakeproof

namespace __wakeproof_std {

template <class Signature> using function = erased_function<Signature, true>;

/// The signature of a move_only_function, without its qualifiers.
template <class Signature> struct plain_signature {
  typedef Signature type;
};
template <class R, class... Args> struct plain_signature<R(Args...) const> {
  typedef R type(Args...);
};
#if __cplusplus > 202002L
template <class R, class... Args> struct plain_signature<R(Args...) &&> {
  typedef R type(Args...);
};
template <class R, class... Args> struct plain_signature<R(Args...) noexcept> {
  typedef R type(Args...);
};
#endif
template <class Signature>
using move_only_function =
    erased_function<typename plain_signature<Signature>::type, false>;

template <class S, bool C>
bool operator==(const erased_function<S, C> &function, nullptr_t) {
  return !function;
}
template <class S, bool C>
bool operator==(nullptr_t, const erased_function<S, C> &function) {
  return !function;
}
template <class S, bool C>
bool operator!=(const erased_function<S, C> &function, nullptr_t) {
  return !!function;
}
template <class S, bool C>
bool operator!=(nullptr_t, const erased_function<S, C> &function) {
  return !!function;
}

} // namespace __wakeproof_std
