// <atomic>. Every operation is sequentially consistent, and a weak
// compare-and-exchange fails only when a strong one would.
#pragma clang system_header

namespace __wakeproof {

template <class T>
__decltype(bool(declval<const T &>() == declval<const T &>()))
same_value(const T &left, const T &right, rank<1> *) {
  return bool(left == right);
}
template <class T> bool same_value(const T &left, const T &right, rank<0> *) {
  return __wakeproof_ir_equal(__builtin_addressof(left),
                              __builtin_addressof(right));
}

/// The operations on a value that takes several cells.
template <class T, bool IsOneCell = __is_integral(T) || __is_enum(T) ||
                                    __is_pointer(T)>
struct atomic_access {
  static T load(const T *cell) {
    __wakeproof_ir_atomic_begin(__wakeproof_reading, cell);
    T value(*cell);
    __wakeproof_ir_atomic_end();
    return value;
  }
  static void store(T *cell, T value) { exchange(cell, value); }
  static T exchange(T *cell, T value) {
    __wakeproof_ir_atomic_begin(__wakeproof_writing, cell);
    __wakeproof::exchange_values(*cell, value);
    __wakeproof_ir_atomic_end();
    return value;
  }
  static bool compare_exchange(T *cell, T &expected, T desired) {
    __wakeproof_ir_atomic_begin(__wakeproof_writing, cell);
    T found(*cell);
    bool same = __wakeproof::same_value(found, expected, (rank<1> *)0);
    if (same)
      __wakeproof::exchange_values(*cell, desired);
    __wakeproof_ir_atomic_end();
    if (!same)
      expected = found;
    return same;
  }
};

template <class T> struct atomic_access<T, true> {
  static T load(const T *cell) {
    return (T)__wakeproof_ir_load(__wakeproof_polled, cell);
  }
  static void store(T *cell, T value) {
    __wakeproof_ir_store(__wakeproof_polled, cell, (word)value);
  }
  static T exchange(T *cell, T value) {
    __wakeproof_ir_atomic_begin(__wakeproof_writing, cell);
    T old = (T)__wakeproof_ir_load(__wakeproof_polled, cell);
    *cell = value;
    __wakeproof_ir_atomic_end();
    return old;
  }
  static bool compare_exchange(T *cell, T &expected, T desired) {
    T wanted = expected;
    __wakeproof_ir_atomic_begin(__wakeproof_writing, cell);
    T found = (T)__wakeproof_ir_load(__wakeproof_polled, cell);
    if (found == wanted)
      *cell = desired;
    __wakeproof_ir_atomic_end();
    if (found == wanted)
      return true;
    expected = found;
    return false;
  }
};

template <class T> struct atomic_value : concurrent {
  T value;
  atomic_value() : value() {}
  template <class U>
  explicit atomic_value(U &&value) : value(__WAKEPROOF_FORWARD(value)) {}
  T *cell() const { return const_cast<T *>(__builtin_addressof(value)); }
};

template <class T> struct atomic_target : concurrent {
  T *target;
  explicit atomic_target(T &target) : target(__builtin_addressof(target)) {}
  T *cell() const { return target; }
};

#define __WAKEPROOF_FETCH(name, op)                                            \
  template <class U> T name(U operand) const {                                 \
    T *cell = this->cell();                                                    \
    __wakeproof_ir_atomic_begin(__wakeproof_writing, cell);                    \
    T old = *cell;                                                             \
    *cell = old op operand;                                                    \
    __wakeproof_ir_atomic_end();                                               \
    return old;                                                                \
  }                                                                            \
  template <class U> T operator op##=(U operand) const {                       \
    return name(operand) op operand;                                           \
  }

template <class T, class Storage> struct atomic_operations : Storage {
  typedef atomic_access<T> access;

  atomic_operations() {}
  template <class U, class = typename enable_if<
                         !__is_same(__remove_cvref(U), atomic_operations)>::type>
  explicit atomic_operations(U &&value) : Storage(__WAKEPROOF_FORWARD(value)) {}

  T load() const { return access::load(this->cell()); }
  operator T() const { return access::load(this->cell()); }
  void store(T value) const { access::store(this->cell(), value); }
  T operator=(T value) const {
    access::store(this->cell(), value);
    return value;
  }
  T exchange(T value) const { return access::exchange(this->cell(), value); }
  bool compare_exchange_strong(T &expected, T desired) const {
    return access::compare_exchange(this->cell(), expected, desired);
  }
  bool compare_exchange_weak(T &expected, T desired) const {
    return access::compare_exchange(this->cell(), expected, desired);
  }
  bool is_lock_free() const {
    return __wakeproof_ir_input("is_lock_free()", 0, 1);
  }

  __WAKEPROOF_FETCH(fetch_add, +)
  __WAKEPROOF_FETCH(fetch_sub, -)
  __WAKEPROOF_FETCH(fetch_and, &)
  __WAKEPROOF_FETCH(fetch_or, |)
  __WAKEPROOF_FETCH(fetch_xor, ^)
  T operator++() const { return fetch_add(1) + 1; }
  T operator--() const { return fetch_sub(1) - 1; }
  T operator++(int) const { return fetch_add(1); }
  T operator--(int) const { return fetch_sub(1); }

  // The cell is also a wait set and its lock. So a notification cannot land
  // between a waiter's test and its sleep, but a store alone wakes nobody.
  void wait(T old) const {
    T *cell = this->cell();
    __wakeproof_ir_acquire(__wakeproof_plain, cell);
    while (__wakeproof::same_value(access::load(cell), old, (rank<1> *)0))
      __wakeproof_ir_wait(__wakeproof_untimed, cell, cell);
    __wakeproof_ir_release(cell);
  }
  void notify_one() const {
    T *cell = this->cell();
    __wakeproof_ir_acquire(__wakeproof_plain, cell);
    __wakeproof_ir_notify(cell);
    __wakeproof_ir_release(cell);
  }
  void notify_all() const {
    T *cell = this->cell();
    __wakeproof_ir_acquire(__wakeproof_plain, cell);
    __wakeproof_ir_notify_all(cell);
    __wakeproof_ir_release(cell);
  }

  // atomic_flag
  bool test() const { return load(); }
  bool test_and_set() const { return exchange(true); }
  void clear() const { store(false); }
};

} // namespace __wakeproof

namespace __wakeproof_std {

template <class T> using atomic = atomic_operations<T, atomic_value<T> >;
template <class T> using atomic_ref = atomic_operations<T, atomic_target<T> >;
typedef atomic<bool> atomic_flag;

// The bases that declare their members.
template <class T> using __atomic_base = atomic<T>;
template <class T> using __atomic_float = atomic<T>;
template <class T> using __atomic_ref = atomic_ref<T>;
template <class T> using __atomic_ref_base = atomic_ref<T>;

// The free functions for a shared_ptr.
#define __WAKEPROOF_SHARED_ACCESS(suffix)                                      \
  template <class P, class = typename P::element_type>                         \
  P atomic_load##suffix(const P *cell) {                                       \
    return atomic_access<P>::load(cell);                                       \
  }                                                                            \
  template <class P, class Value, class = typename P::element_type>            \
  void atomic_store##suffix(P *cell, Value &&value) {                          \
    atomic_access<P>::store(cell, object_at<P &&>(&value));                    \
  }                                                                            \
  template <class P, class Value, class = typename P::element_type>            \
  P atomic_exchange##suffix(P *cell, Value &&value) {                          \
    return atomic_access<P>::exchange(cell, object_at<P &&>(&value));          \
  }
__WAKEPROOF_SHARED_ACCESS()
__WAKEPROOF_SHARED_ACCESS(_explicit)

// The other free functions have bodies that call the members.
inline void atomic_thread_fence() {}
inline void atomic_signal_fence() {}

} // namespace __wakeproof_std
