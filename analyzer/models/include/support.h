// What the C++ models are written with. They must parse as C++98, so they use
// only what Clang allows there as an extension.
//
// The outermost name of a real entity gets the prefix __wakeproof_, so
// __wakeproof_std::mutex stands for std::mutex. A class template gets the real
// one's leading arguments, and the real class for a parameter called Real. A
// function template whose first parameter is called Result gets the real result
// type. Allocator and memory order arguments are dropped.
#pragma clang system_header

#define __WAKEPROOF_FORWARD(value) static_cast<__decltype(value) &&>(value)
#define __WAKEPROOF_MOVE(value)                                                \
  static_cast<__remove_reference_t(__decltype(value)) &&>(value)
#define __WAKEPROOF_NEW_AT(place) ::new ((__wakeproof_place *)(void *)(place))
#define __WAKEPROOF_THROW(name)                                                \
  __wakeproof_ir_rethrow(__wakeproof_ir_make_exception(name))

/// Any value of the integer type T.
#define __WAKEPROOF_ANY(T, name)                                               \
  __wakeproof_ir_input(name, __wakeproof::range_of<T>::low,                    \
                       __wakeproof::range_of<T>::high)

/// The members of a container that follow from begin() and end().
#define __WAKEPROOF_OTHER_ENDS                                                 \
  template <class Result> Result cbegin() const { return begin<Result>(); }    \
  template <class Result> Result cend() const { return end<Result>(); }        \
  __WAKEPROOF_REVERSED(rbegin, end, )                                          \
  __WAKEPROOF_REVERSED(rend, begin, )                                          \
  __WAKEPROOF_REVERSED(rbegin, end, const)                                     \
  __WAKEPROOF_REVERSED(rend, begin, const)                                     \
  __WAKEPROOF_REVERSED(crbegin, end, const)                                    \
  __WAKEPROOF_REVERSED(crend, begin, const)
#define __WAKEPROOF_REVERSED(name, base, qualifier)                            \
  template <class Result> Result name() qualifier {                            \
    return Result(base<typename Result::iterator_type>());                     \
  }

namespace __wakeproof {

typedef __wakeproof_word word;
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __decltype(__nullptr) nullptr_t;

// Bases that tell ModelResolver what a model is.

/// A member that has no model may block or wake.
struct concurrent {};
/// Besides, a class that has one is worth a synthesized client.
struct synchronization : concurrent {};
/// Only a type for parameters: the real class is followed.
struct parameter_only {};

template <bool, class T = void> struct enable_if {};
template <class T> struct enable_if<true, T> {
  typedef T type;
};
template <bool> struct when {};
template <class> struct tag {};
/// Of two overloads that take these, the higher rank wins.
template <int N> struct rank : rank<N - 1> {};
template <> struct rank<0> {};

template <class T> T &&declval();

/// As far as a word holds it.
template <class T> struct range_of {
  static const int bits = __is_same(T, bool)                      ? 1
                          : __is_signed(T) || sizeof(T) >= sizeof(word)
                              ? (sizeof(T) < 8 ? 8 * sizeof(T) - 1 : 63)
                              : 8 * sizeof(T);
  static const word high = ((__UINT64_TYPE__)1 << bits) - 1;
  static const word low = __is_signed(T) ? -high - 1 : 0;
};

template <class T> struct first_argument;
template <template <class...> class Class, class T, class... Rest>
struct first_argument<Class<T, Rest...> > {
  typedef T type;
};

/// The object at \p place, as the reference or value that Result is.
template <class Result> Result object_at(const volatile void *place) {
  return static_cast<Result>(*(__remove_reference_t(Result) *)place);
}

template <class T> T *new_array() {
  return (T *)(void *)*(char(*)[1])__wakeproof_ir_alloc("");
}

template <class T> void destroy(T *object) { object->~T(); }
template <class T, size_t N> void destroy(T (*array)[N]) {
  for (size_t i = N; i > 0; --i)
    __wakeproof::destroy(*array + (i - 1));
}
template <class T> void destroy_erased(void *object) {
  __wakeproof::destroy((T *)object);
}

template <class T> void exchange_values(T &left, T &right) {
  T saved(__WAKEPROOF_MOVE(left));
  left = __WAKEPROOF_MOVE(right);
  right = __WAKEPROOF_MOVE(saved);
}

// INVOKE, as [func.require] defines it.

template <class Class, class T>
typename enable_if<__is_base_of(Class, __remove_cvref(T)), T &&>::type
receiver(T &&object, rank<2> *) {
  return __WAKEPROOF_FORWARD(object);
}
template <class Class, class T>
__decltype(*declval<T>()) receiver(T &&pointer, rank<1> *) {
  return *__WAKEPROOF_FORWARD(pointer);
}
template <class Class, class T>
typename T::type &receiver(const T &reference_wrapper, rank<0> *) {
  return reference_wrapper.get();
}
#define __WAKEPROOF_RECEIVER(object)                                           \
  __wakeproof::receiver<Class>(object, (rank<2> *)0)

template <class F, class... Args>
__decltype(declval<F>()(declval<Args>()...)) invoke(F &&function,
                                                    Args &&...args) {
  return __WAKEPROOF_FORWARD(function)(__WAKEPROOF_FORWARD(args)...);
}
template <class Class, class Member, class T, class... Args>
__decltype((__WAKEPROOF_RECEIVER(declval<T>()).*
            declval<Member Class::*>())(declval<Args>()...))
invoke(Member Class::*method, T &&object, Args &&...args) {
  return (__WAKEPROOF_RECEIVER(__WAKEPROOF_FORWARD(object)).*
          method)(__WAKEPROOF_FORWARD(args)...);
}
template <class Class, class Member, class T>
__decltype(__WAKEPROOF_RECEIVER(declval<T>()).*
           declval<typename enable_if<!__is_function(Member),
                                      Member Class::*>::type>())
invoke(Member Class::*field, T &&object) {
  return __WAKEPROOF_RECEIVER(__WAKEPROOF_FORWARD(object)).*field;
}

/// Copies of a callable and its arguments, for one call.
template <class... Values> struct bound_call;
template <class Last> struct bound_call<Last> {
  Last value;
  template <class T>
  bound_call(int, T &&last) : value(__WAKEPROOF_FORWARD(last)) {}
  template <class R, class... Before> R call(Before &&...before) {
    return static_cast<R>(__wakeproof::invoke(__WAKEPROOF_FORWARD(before)...,
                                              static_cast<Last &&>(value)));
  }
};
template <class First, class Second, class... Rest>
struct bound_call<First, Second, Rest...> {
  First value;
  bound_call<Second, Rest...> rest;
  template <class T, class... More>
  bound_call(int, T &&first, More &&...more)
      : value(__WAKEPROOF_FORWARD(first)),
        rest(0, __WAKEPROOF_FORWARD(more)...) {}
  template <class R, class... Before> R call(Before &&...before) {
    return rest.template call<R>(__WAKEPROOF_FORWARD(before)...,
                                 static_cast<First &&>(value));
  }
};

/// Counts the owners of something, and destroys it after the last. If that
/// destruction does not matter, slicing drops the count.
struct owners {
  long count;
  void (*dispose)(owners *);
};
inline void retain(owners *shared) {
  // An owner exists already, so no other thread can tell when this happens.
  if (shared)
    __wakeproof_ir_store(
        __wakeproof_quiet, &shared->count,
        __wakeproof_ir_load(__wakeproof_quiet, &shared->count) + 1);
}
inline void release(owners *shared) {
  if (shared && __wakeproof__add(&shared->count, -1) == 0)
    shared->dispose(shared);
}

/// A view of a container whose allocator may synchronize. Lowering fills it in.
struct allocating {
  void *allocator;
  void *(*allocate)(void *allocator, void *);
  void *(*deallocate)(void *allocator, void *block);
};
#define __WAKEPROOF_ALLOCATES __wakeproof_ir_has(__wakeproof_allocators)
inline void *take_block(const void *container) {
  const allocating *hooks = (const allocating *)container;
  return hooks->allocate ? hooks->allocate(hooks->allocator, 0) : 0;
}
inline void give_block(const void *container, void *block) {
  const allocating *hooks = (const allocating *)container;
  if (hooks->deallocate)
    hooks->deallocate(hooks->allocator, block);
}

#if __cplusplus > 201703L
/// The result of operator<=> that has the sign of \p order.
template <class Result, class T> Result ordering(T order) {
  return order <=> T(0);
}
#endif

// Whether a timeout never comes: the greatest time point, or Abseil's infinite
// duration or future.
template <class T>
typename enable_if<!!sizeof(typename T::clock *), bool>::type
is_never(const T &time, rank<1>) {
  return __WAKEPROOF_ENDLESS((long long)time.time_since_epoch().count()) ==
         __LONG_LONG_MAX__;
}
template <class T>
typename enable_if<!!sizeof(((T *)0)->rep_hi_ + 0), bool>::type
is_never(const T &time, rank<2>) {
  return __WAKEPROOF_ENDLESS((long long)time.rep_hi_) == __LONG_LONG_MAX__;
}
template <class T>
typename enable_if<!!sizeof(((T *)0)->rep_.rep_hi_ + 0), bool>::type
is_never(const T &time, rank<3>) {
  return is_never(time.rep_, rank<2>());
}
template <class T> bool is_never(const T &, rank<0>) { return false; }
template <class T> bool is_never(const T &time) {
  return is_never(time, rank<3>());
}

} // namespace __wakeproof

inline void __wakeproof__attach_allocator(__wakeproof::allocating *container,
                                          void *allocator,
                                          void *(*allocate)(void *, void *),
                                          void *(*deallocate)(void *, void *)) {
  container->allocator = allocator;
  container->allocate = allocate;
  container->deallocate = deallocate;
}
inline void __wakeproof__share_allocator(__wakeproof::allocating *container,
                                         __wakeproof::allocating *source) {
  *container = *source;
}

namespace __wakeproof_std {
using namespace __wakeproof;

template <class T, class Real> struct initializer_list : parameter_only {
  const T *begin() const { return ((const Real *)(const void *)this)->begin(); }
  const T *end() const { return ((const Real *)(const void *)this)->end(); }
};

/// Like the operators, it only stands for overloads on modelled classes.
template <class T>
__decltype(declval<T &>().swap(declval<T &>())) swap(T &left, T &right) {
  left.swap(right);
}

// Clang treats these as builtins, and gives them no body.
#define __WAKEPROOF_CAST(name)                                                 \
  template <class Result, class T> Result name(T &&value) {                    \
    return (Result)value;                                                      \
  }
__WAKEPROOF_CAST(move)
__WAKEPROOF_CAST(move_if_noexcept)
__WAKEPROOF_CAST(forward)
__WAKEPROOF_CAST(forward_like)
__WAKEPROOF_CAST(as_const)
template <class Result, class T> Result addressof(T &object) {
  return (Result)__builtin_addressof(object);
}
template <class Result, class T> Result __addressof(T &object) {
  return (Result)__builtin_addressof(object);
}

} // namespace __wakeproof_std
