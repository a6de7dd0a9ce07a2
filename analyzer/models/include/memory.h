// Smart pointers and allocators.
#pragma clang system_header

namespace __wakeproof {

/// What shared_ptr and weak_ptr hold. Casts keep addresses, so the pointer
/// needs no type.
struct shared_pointer {
  void *pointer;
  owners *shared;

  shared_pointer(const volatile void *pointer, owners *shared)
      : pointer(const_cast<void *>(pointer)), shared(shared) {}
  void forget() {
    pointer = 0;
    shared = 0;
  }
  void swap(shared_pointer &other) {
    exchange_values(pointer, other.pointer);
    exchange_values(shared, other.shared);
  }
  long use_count() const {
    return shared ? __wakeproof_ir_load(__wakeproof_polled, &shared->count) : 0;
  }
  bool owner_before(const shared_pointer &other) const {
    return shared < other.shared;
  }
  /// Adds an owner, unless the last one is gone.
  bool revive() const {
    if (!shared)
      return false;
    long *count = &shared->count;
    __wakeproof_ir_atomic_begin(__wakeproof_writing, count);
    long before = __wakeproof_ir_load(__wakeproof_polled, count);
    if (before)
      *count = before + 1;
    __wakeproof_ir_atomic_end();
    return before;
  }
};

template <class Pointer, class Deleter> struct owned : owners {
  Pointer object;
  Deleter deleter;
  template <class D>
  owned(Pointer object, D &&deleter)
      : object(object), deleter(__WAKEPROOF_FORWARD(deleter)) {
    count = 1;
    dispose = &run;
  }
  static void run(owners *self) {
    static_cast<owned *>(self)->deleter(static_cast<owned *>(self)->object);
    static_cast<owned *>(self)->deleter.~Deleter();
  }
};

template <bool IsArray> struct plain_delete {
  template <class T> void operator()(T *object) const { delete object; }
};
template <> struct plain_delete<true> {
  template <class T> void operator()(T *array) const { delete[] array; }
};

/// The weak pointer in a base enable_shared_from_this.
struct weak_self {
  owners *self_owners;
};
template <class T>
__decltype((void)declval<T &>().shared_from_this())
tell_owners(T *object, owners *shared, rank<1> *) {
  if (object)
    ((weak_self *)(void *)object)->self_owners = shared;
}
inline void tell_owners(const volatile void *, owners *, rank<0> *) {}

template <class T, class... Args>
typename enable_if<!__is_array(T), T *>::type create(Args &&...args) {
  return ::new T(__WAKEPROOF_FORWARD(args)...);
}
template <class T>
typename enable_if<__is_array(T), __remove_extent(T) *>::type
create(size_t count = __array_extent(T, 0)) {
  typedef __remove_extent(T) Element;
  return ::new Element[count]();
}

} // namespace __wakeproof

namespace __wakeproof_std {

template <class T, class Deleter, class Real> struct unique_ptr {
  typedef typename Real::pointer Pointer;
  Pointer pointer;
  Deleter deleter;

  unique_ptr() : pointer(), deleter() {}
  explicit unique_ptr(Pointer pointer) : pointer(pointer), deleter() {}
  template <class D>
  unique_ptr(Pointer pointer, D &&deleter)
      : pointer(pointer), deleter(__WAKEPROOF_FORWARD(deleter)) {}
  unique_ptr(unique_ptr &&other)
      : pointer(other.release()),
        deleter(static_cast<Deleter &&>(other.deleter)) {}
  template <class U, class D, class R>
  explicit unique_ptr(unique_ptr<U, D, R> &&other)
      : pointer(other.release()), deleter(static_cast<D &&>(other.deleter)) {}
  ~unique_ptr() {
    if (pointer)
      deleter(pointer);
    pointer = Pointer();
  }
  unique_ptr &operator=(unique_ptr &&other) {
    return this->template operator= <T, Deleter, Real>(__WAKEPROOF_MOVE(other));
  }
  template <class U, class D, class R>
  unique_ptr &operator=(unique_ptr<U, D, R> &&other) {
    reset(other.release());
    deleter = static_cast<D &&>(other.deleter);
    return *this;
  }
  unique_ptr &operator=(nullptr_t) {
    reset();
    return *this;
  }

  Pointer get() const { return pointer; }
  Pointer operator->() const { return pointer; }
  template <class Result> Result operator*() const { return *pointer; }
  template <class Result> Result operator[](size_t index) const {
    return pointer[index];
  }
  explicit operator bool() const { return pointer != __nullptr; }
  template <class Result> Result get_deleter() const { return (Result)deleter; }
  Pointer release() {
    Pointer released = pointer;
    pointer = Pointer();
    return released;
  }
  void reset(Pointer replacement = Pointer()) {
    Pointer old = pointer;
    pointer = replacement;
    if (old)
      deleter(old);
  }
  void swap(unique_ptr &other) {
    __wakeproof::exchange_values(pointer, other.pointer);
    __wakeproof::exchange_values(deleter, other.deleter);
  }
};

template <class Result, class... Args> Result make_unique(Args &&...args) {
  return Result(__wakeproof::create<typename first_argument<Result>::type>(
      __WAKEPROOF_FORWARD(args)...));
}
template <class Result, class... Args>
Result make_unique_for_overwrite(Args &&...args) {
  return __wakeproof_std::make_unique<Result>(__WAKEPROOF_FORWARD(args)...);
}

struct weak_ptr;

template <class T> struct shared_ptr : shared_pointer {
  shared_ptr() : shared_pointer(0, 0) {}
  explicit shared_ptr(nullptr_t) : shared_pointer(0, 0) {}
  /// Takes over an owner that was counted already.
  shared_ptr(tag<owners>, const shared_pointer &counted)
      : shared_pointer(counted) {}
  template <class U> explicit shared_ptr(U *object) : shared_pointer(0, 0) {
    own(object, plain_delete<__is_array(T)>());
  }
  template <class U, class D, class... Allocator>
  shared_ptr(U *object, D &&deleter, Allocator &&...) : shared_pointer(0, 0) {
    own(object, __WAKEPROOF_FORWARD(deleter));
  }
  template <class D> shared_ptr(nullptr_t, D &&deleter) : shared_pointer(0, 0) {
    shared = ::new owned<nullptr_t, __decay(D)>(__nullptr,
                                                __WAKEPROOF_FORWARD(deleter));
  }
  template <class U, class D, class R>
  explicit shared_ptr(unique_ptr<U, D, R> &&other) : shared_pointer(0, 0) {
    if (other)
      own(other.release(), static_cast<D &&>(other.deleter));
  }
  shared_ptr(const shared_ptr &other) : shared_pointer(other) {
    retain(shared);
  }
  shared_ptr(shared_ptr &&other) : shared_pointer(other) { other.forget(); }
  template <class U>
  explicit shared_ptr(const shared_ptr<U> &other) : shared_pointer(other) {
    retain(shared);
  }
  template <class U>
  explicit shared_ptr(shared_ptr<U> &&other) : shared_pointer(other) {
    other.forget();
  }
  template <class U>
  shared_ptr(const shared_ptr<U> &owner, const volatile void *alias)
      : shared_pointer(alias, owner.shared) {
    retain(shared);
  }
  template <class U>
  shared_ptr(shared_ptr<U> &&owner, const volatile void *alias)
      : shared_pointer(alias, owner.shared) {
    owner.forget();
  }
  explicit shared_ptr(const weak_ptr &weak)
      : shared_pointer(*(const shared_pointer *)(const void *)&weak) {
    if (!revive())
      __WAKEPROOF_THROW("std::bad_weak_ptr");
  }
  ~shared_ptr() {
    release(shared);
    forget();
  }

  template <class U, class D> void own(U *object, D &&deleter) {
    pointer = (void *)object;
    shared = ::new owned<U *, __decay(D)>(object, __WAKEPROOF_FORWARD(deleter));
    __wakeproof::tell_owners(object, shared, (rank<1> *)0);
  }

  shared_ptr &operator=(const shared_ptr &other) {
    reset(other);
    return *this;
  }
  template <class Other> shared_ptr &operator=(Other &&other) {
    reset(__WAKEPROOF_FORWARD(other));
    return *this;
  }
  template <class... Args> void reset(Args &&...args) {
    shared_ptr replacement((__WAKEPROOF_FORWARD(args))...);
    owners *old = shared;
    pointer = replacement.pointer;
    shared = replacement.shared;
    replacement.shared = old;
  }
  void reset() {
    owners *old = shared;
    forget();
    release(old);
  }

  void *get() const { return pointer; }
  void *operator->() const { return pointer; }
  template <class Result> Result operator*() const {
    return *(__remove_reference_t(Result) *)pointer;
  }
  template <class Result> Result operator[](ptrdiff_t index) const {
    return ((__remove_reference_t(Result) *)pointer)[index];
  }
  explicit operator bool() const { return pointer; }
  bool unique() const { return use_count() == 1; }
};

struct weak_ptr : shared_pointer {
  weak_ptr() : shared_pointer(0, 0) {}
  explicit weak_ptr(const shared_pointer &other) : shared_pointer(other) {}
  weak_ptr(const weak_ptr &other) : shared_pointer(other) {}
  weak_ptr(weak_ptr &&other) : shared_pointer(other) { other.forget(); }
  weak_ptr &operator=(const shared_pointer &other) {
    pointer = other.pointer;
    shared = other.shared;
    return *this;
  }
  weak_ptr &operator=(weak_ptr &&other) {
    weak_ptr(__WAKEPROOF_MOVE(other)).swap(*this);
    return *this;
  }
  void reset() { forget(); }
  bool expired() const { return use_count() == 0; }
  shared_ptr<void> lock() const {
    if (revive())
      return shared_ptr<void>(tag<owners>(), *this);
    return shared_ptr<void>();
  }
};

struct enable_shared_from_this : weak_self {
  enable_shared_from_this() { self_owners = 0; }
  enable_shared_from_this(const enable_shared_from_this &) { self_owners = 0; }
  enable_shared_from_this &operator=(const enable_shared_from_this &) {
    return *this;
  }
  weak_ptr weak_from_this() const {
    return weak_ptr(shared_pointer(this, self_owners));
  }
  shared_ptr<void> shared_from_this() const {
    return shared_ptr<void>(weak_from_this());
  }
};

// The bases that declare their members in libstdc++.
template <class T> using __shared_ptr = shared_ptr<T>;
template <class T> using __shared_ptr_access = shared_ptr<T>;
typedef weak_ptr __weak_ptr;

template <bool IsArray> struct made_delete : plain_delete<IsArray> {};
/// make_shared ignores a class's own operator delete, even a deleted one.
template <> struct made_delete<false> {
  template <class T> void operator()(T *object) const { object->~T(); }
};

template <class Result, class... Args>
shared_ptr<void> make_shared(Args &&...args) {
  typedef typename first_argument<Result>::type T;
  return shared_ptr<void>(__wakeproof::create<T>(__WAKEPROOF_FORWARD(args)...),
                          made_delete<__is_array(T)>());
}
template <class Result, class Allocator, class... Args>
shared_ptr<void> allocate_shared(const Allocator &, Args &&...args) {
  return __wakeproof_std::make_shared<Result>(__WAKEPROOF_FORWARD(args)...);
}

#define __WAKEPROOF_POINTER_CAST(name)                                         \
  template <class Pointer> __remove_cvref(Pointer) name(Pointer &&source) {    \
    return __WAKEPROOF_FORWARD(source);                                        \
  }
__WAKEPROOF_POINTER_CAST(static_pointer_cast)
__WAKEPROOF_POINTER_CAST(const_pointer_cast)
__WAKEPROOF_POINTER_CAST(reinterpret_pointer_cast)

#ifdef __cpp_rtti
template <class Result, class Pointer>
shared_ptr<void> dynamic_pointer_cast(Pointer &&source) {
  typedef typename first_argument<__remove_cvref(Pointer)>::type From;
  if (dynamic_cast<typename Result::element_type *>((From *)source.pointer))
    return shared_ptr<void>(__WAKEPROOF_FORWARD(source));
  return shared_ptr<void>();
}
#endif

inline const volatile void *address_in(nullptr_t) { return 0; }
inline const volatile void *address_in(const shared_pointer &owner) {
  return owner.pointer;
}
template <class T, class D, class R>
const volatile void *address_in(const unique_ptr<T, D, R> &owner) {
  return owner.pointer;
}

#define __WAKEPROOF_COMPARE_POINTERS(op)                                       \
  template <class Left, class Right>                                           \
  __decltype(__wakeproof_std::address_in(declval<Left>())                      \
                 op __wakeproof_std::address_in(declval<Right>()))             \
  operator op(const Left &left, const Right &right) {                          \
    return __wakeproof_std::address_in(left)                                   \
        op __wakeproof_std::address_in(right);                                 \
  }
__WAKEPROOF_COMPARE_POINTERS(==)
__WAKEPROOF_COMPARE_POINTERS(!=)
__WAKEPROOF_COMPARE_POINTERS(<)
__WAKEPROOF_COMPARE_POINTERS(<=)
__WAKEPROOF_COMPARE_POINTERS(>)
__WAKEPROOF_COMPARE_POINTERS(>=)

struct allocator {
  allocator() {}
  template <class Result> Result allocate(size_t, const void * = 0) const {
    return new_array<__remove_pointer(Result)>();
  }
  void deallocate(const void *, size_t) const {}
  template <class T, class... Args>
  void construct(T *place, Args &&...args) const {
    __WAKEPROOF_NEW_AT(place) T(__WAKEPROOF_FORWARD(args)...);
  }
  template <class T> void destroy(T *object) const { object->~T(); }
};
typedef allocator __new_allocator;

} // namespace __wakeproof_std
