// std::vector. Its elements move to another buffer only if moving synchronizes,
// and its size is a cell of its own. Its iterators wrap pointers, and are
// followed.
#pragma clang system_header

namespace __wakeproof {

/// Tells a pair of iterators from a count and a value.
#define __WAKEPROOF_ITERATOR(It)                                               \
  class It, class = __decltype((void)*declval<It &>())

/// C++98's insert() may return void.
template <class Result, class T> struct pointer_or {
  typedef Result type;
};
template <class T> struct pointer_or<void, T> {
  typedef T *type;
};

template <class T> struct vector {
  T *items;
  size_t count;
  /// Always items + count. A vector that is only filled and walked through then
  /// needs no number, and the solver can fold its equal elements.
  T *past;
  /// The capacity.
  size_t room;
  /// What the program's allocator gave for it.
  void *block;

  vector() : items(new_array<T>()), count(0), past(items), room(0) {}
  explicit vector(size_t size) : items(new_array<T>()), count(0), past(items), room(0) {
    resize(size);
  }
  vector(size_t size, const T &value) : items(new_array<T>()), count(0), past(items), room(0) {
    resize(size, value);
  }
  template <__WAKEPROOF_ITERATOR(It)>
  vector(It first, It last) : items(new_array<T>()), count(0), past(items), room(0) {
    append(first, last);
  }
  template <class Real>
  explicit vector(const __wakeproof_std::initializer_list<T, Real> &list)
      : items(new_array<T>()), count(0), past(items), room(0) {
    copy(list.begin(), list.end() - list.begin());
  }
  vector(const vector &other) : items(new_array<T>()), count(0), past(items), room(0) {
    copy(other.items, other.count);
  }
  vector(vector &&other) : items(other.items), count(other.count), past(other.past), room(other.room) {
    other.items = new_array<T>();
    other.set_count(0);
    other.room = 0;
    if (__WAKEPROOF_ALLOCATES)
      __wakeproof::exchange_values(block, other.block);
  }
  ~vector() {
    destroy_from(0);
    if (__WAKEPROOF_ALLOCATES && block)
      give_block(this, block);
  }

  vector &operator=(const vector &other) {
    if (this != &other) {
      clear();
      copy(other.items, other.count);
    }
    return *this;
  }
  vector &operator=(vector &&other) {
    vector(__WAKEPROOF_MOVE(other)).swap(*this);
    return *this;
  }
  template <class Real>
  vector &operator=(const __wakeproof_std::initializer_list<T, Real> &list) {
    assign(list);
    return *this;
  }
  template <class... Args> void assign(const Args &...args) {
    vector(args...).swap(*this);
    room = __wakeproof_ir_lost("a vector's capacity");
  }
  void swap(vector &other) {
    __wakeproof::exchange_values(items, other.items);
    __wakeproof::exchange_values(count, other.count);
    __wakeproof::exchange_values(room, other.room);
    __wakeproof::exchange_values(past, other.past);
    if (__WAKEPROOF_ALLOCATES)
      __wakeproof::exchange_values(block, other.block);
  }
  void set_count(size_t size) {
    count = size;
    past = items + size;
  }

#define __WAKEPROOF_RELOCATES __wakeproof_ir_moving_synchronizes((T *)0)
#define __WAKEPROOF_GROWS_VISIBLY (__WAKEPROOF_RELOCATES || __WAKEPROOF_ALLOCATES)
  /// Runs the program's code that growing runs. \p buffer is `items`, unless the
  /// elements move.
  void grow(T *buffer) {
    void *old = block;
    if (__WAKEPROOF_ALLOCATES)
      block = take_block(this);
    if (__WAKEPROOF_RELOCATES)
      move_to(buffer, when<__is_constructible(T, T &&)>());
    if (__WAKEPROOF_ALLOCATES && old)
      give_block(this, old);
  }
  T *next_buffer() { return __WAKEPROOF_RELOCATES ? new_array<T>() : items; }
  void move_to(T *, when<false>) {}
  void move_to(T *buffer, when<true>) {
    for (size_t i = 0; i < count; ++i)
      transfer(buffer + i, items[i],
               when<__is_nothrow_constructible(T, T &&) ||
                    !__is_constructible(T, const T &)>());
    destroy_from(0);
    items = buffer;
    past = buffer + count;
  }
  static void transfer(T *place, T &from, when<true>) {
    __WAKEPROOF_NEW_AT(place) T(__WAKEPROOF_MOVE(from));
  }
  static void transfer(T *place, const T &from, when<false>) {
    __WAKEPROOF_NEW_AT(place) T(from);
  }

  // No loop changes the size, so each can be sliced away with the elements.
  void copy(const T *from, size_t size) {
    reserve(size);
    for (size_t i = 0; i < size; ++i)
      __WAKEPROOF_NEW_AT(items + i) T(from[i]);
    set_count(size);
  }
  void destroy_from(size_t first) {
    destroy_from(first, when<__is_trivially_destructible(T)>());
  }
  void destroy_from(size_t, when<true>) {}
  void destroy_from(size_t first, when<false>) {
    if (__wakeproof_ir_has(__wakeproof_libcxx))
      for (T *item = past, *end = items + first; item > end;)
        (--item)->~T();
    else
      for (T *item = items + first, *end = past; item < end; ++item)
        item->~T();
  }
  template <class It> void append(It first, It last) {
    for (; first != last; ++first)
      emplace_back(*first);
    room = __wakeproof_ir_lost("a vector's capacity");
  }
  /// Moves the elements from \p middle on to \p first, ahead of the others.
  void rotate(size_t first, size_t middle) {
    for (size_t end = count; middle < end; ++first, ++middle)
      for (size_t i = middle; i > first; --i)
        __wakeproof::exchange_values(items[i - 1], items[i]);
  }

  size_t size() const { return count; }
  bool empty() const { return count == 0; }
  size_t max_size() const { return __PTRDIFF_MAX__; }
  size_t capacity() const { return room; }
  void reserve(size_t size) {
    if (__WAKEPROOF_GROWS_VISIBLY && size > room)
      grow(next_buffer());
    if (size > room)
      room = size;
  }
  void shrink_to_fit() { room = count; }
  void clear() {
    destroy_from(0);
    set_count(0);
  }
  template <class... Value> void resize(size_t size, const Value &...value) {
    destroy_from(size);
    if (__WAKEPROOF_GROWS_VISIBLY && size > room)
      grow(next_buffer());
    for (size_t i = count; i < size; ++i)
      __WAKEPROOF_NEW_AT(items + i) T(value...);
    if (size > room)
      room = room ? __wakeproof_ir_lost("a vector's capacity") : size;
    set_count(size);
  }

  template <class... Args> T &emplace_back(Args &&...args) {
    size_t index = count;
    T *place = past;
    if (__WAKEPROOF_RELOCATES && index == room)
      place = next_buffer() + index;
    __WAKEPROOF_NEW_AT(place) T(__WAKEPROOF_FORWARD(args)...);
    if (__WAKEPROOF_GROWS_VISIBLY && index == room)
      grow(place - index);
    if (index == room)
      room = index ? 2 * index : 1;
    count = index + 1;
    past = place + 1;
    return *place;
  }
  template <class U> void push_back(U &&value) {
    size_t index = count;
    T *place = past;
    if (__WAKEPROOF_RELOCATES && index == room)
      place = next_buffer() + index;
    __WAKEPROOF_NEW_AT(place) T(__WAKEPROOF_FORWARD(value));
    if (__WAKEPROOF_GROWS_VISIBLY && index == room)
      grow(place - index);
    if (index == room)
      room = index ? 2 * index : 1;
    count = index + 1;
    past = place + 1;
  }
  void pop_back() {
    --count;
    (--past)->~T();
  }

  T *data() const { return items; }
  T &operator[](size_t index) const { return items[index]; }
  T &at(size_t index) const {
    if (index >= count)
      __WAKEPROOF_THROW("std::out_of_range");
    return items[index];
  }
  T &front() const { return *items; }
  T &back() const { return past[-1]; }

  template <class Result> Result begin() const { return Result(items); }
  template <class Result> Result end() const { return Result(past); }
  __WAKEPROOF_OTHER_ENDS

  template <class It> size_t index_of(const It &position) const {
    return position.base() - items;
  }
  template <class Result, class It, class... Args>
  Result emplace(const It &position, Args &&...args) {
    size_t index = index_of(position), old = count;
    emplace_back(__WAKEPROOF_FORWARD(args)...);
    rotate(index, old);
    return Result(items + index);
  }
  template <class U> void add(U &&value) {
    push_back(__WAKEPROOF_FORWARD(value));
  }
  template <class Real>
  void add(__wakeproof_std::initializer_list<T, Real> &&list) {
    append(list.begin(), list.end());
  }
  void add(size_t copies, const T &value) { resize(count + copies, value); }
  template <__WAKEPROOF_ITERATOR(It)> void add(It first, It last) {
    append(first, last);
  }
  template <class Result, class It, class... Args>
  Result insert(const It &position, Args &&...args) {
    size_t index = index_of(position), old = count;
    add(__WAKEPROOF_FORWARD(args)...);
    rotate(index, old);
    return (Result) typename pointer_or<Result, T>::type(items + index);
  }

  void remove(size_t first, size_t removed) {
    size_t size = count - removed;
    if (removed)
      for (size_t i = first; i < size; ++i)
        items[i] = __WAKEPROOF_MOVE(items[i + removed]);
    destroy_from(size);
    set_count(size);
  }
  template <class Result, class It> Result erase(const It &position) {
    size_t index = index_of(position);
    remove(index, 1);
    return Result(items + index);
  }
  template <class Result, class It>
  Result erase(const It &first, const It &last) {
    size_t index = index_of(first);
    remove(index, index_of(last) - index);
    return Result(items + index);
  }
  template <class Predicate> size_t remove_if(Predicate &matches) {
    size_t kept = 0, size = count;
    for (size_t i = 0; i < size; ++i) {
      if (matches(items[i]))
        continue;
      if (kept != i)
        items[kept] = __WAKEPROOF_MOVE(items[i]);
      ++kept;
    }
    destroy_from(kept);
    set_count(kept);
    return size - kept;
  }
};

/// What stands for a reference into a vector<bool>.
struct bit_reference {
  bool *bit;
  explicit bit_reference(bool *bit) : bit(bit) {}
  bit_reference(const bit_reference &other) : bit(other.bit) {}
  operator bool() const { return *bit; }
  const bit_reference &operator=(bool value) const {
    *bit = value;
    return *this;
  }
  const bit_reference &operator=(const bit_reference &other) const {
    return *this = *other.bit;
  }
  void flip() const { *bit = !*bit; }
};

/// A bit, as a bool or as a reference.
template <class Result> struct bit_as {
  static bit_reference at(bool *bit) { return bit_reference(bit); }
  typedef bit_reference type;
};
template <> struct bit_as<bool> {
  static bool at(bool *bit) { return *bit; }
  typedef bool type;
};
#define __WAKEPROOF_BIT(signature, bit)                                        \
  template <class Result> typename bit_as<Result>::type signature const {      \
    return bit_as<Result>::at(bit);                                            \
  }

struct bit_cursor {
  bool *bit;
  explicit bit_cursor(bool *bit = 0) : bit(bit) {}
  __WAKEPROOF_BIT(operator*(), bit)
  bit_cursor &operator++() { return *this += 1; }
  bit_cursor &operator--() { return *this += -1; }
  bit_cursor &operator+=(ptrdiff_t distance) {
    bit += distance;
    return *this;
  }
};

template <class Bool> struct bit_vector : vector<Bool> {
  bit_vector() {}
  bit_vector(const bit_vector &other) : vector<Bool>(other) {}
  template <class T> explicit bit_vector(const T &only) : vector<Bool>(only) {}
  bit_vector(size_t size, bool value) : vector<Bool>(size, value) {}
  __WAKEPROOF_BIT(operator[](size_t index), this->items + index)
  __WAKEPROOF_BIT(at(size_t index), &vector<Bool>::at(index))
  size_t capacity() const { return __wakeproof_ir_lost("a vector's capacity"); }
  __WAKEPROOF_BIT(front(), this->items)
  __WAKEPROOF_BIT(back(), this->items + (this->count - 1))
  bit_cursor begin() const { return bit_cursor(this->items); }
  bit_cursor end() const { return bit_cursor(this->items + this->count); }
  bit_cursor cbegin() const { return begin(); }
  bit_cursor cend() const { return end(); }
};

template <class T> struct vector_for {
  typedef vector<T> type;
};
template <> struct vector_for<bool> {
  typedef bit_vector<bool> type;
};

} // namespace __wakeproof

namespace __wakeproof_std {

template <class T> using vector = typename vector_for<T>::type;
typedef bit_reference _Bit_reference, __bit_reference, __bit_const_reference;
typedef bit_cursor _Bit_iterator, _Bit_const_iterator, _Bit_iterator_base,
    __bit_iterator;

template <size_t N> struct bitset {
  typedef bit_reference reference;
  mutable bool bits[N ? N : 1];

  explicit bitset(__UINT64_TYPE__ value = 0) {
    for (size_t i = 0; i < N; ++i)
      bits[i] = i < 64 && (value >> i & 1);
  }
  __WAKEPROOF_BIT(operator[](size_t index), bits + index)
  bool &checked(size_t index) const {
    if (index >= N)
      __WAKEPROOF_THROW("std::out_of_range");
    return bits[index];
  }
  bool test(size_t index) const { return checked(index); }
  bitset &set(size_t index, bool value) {
    checked(index) = value;
    return *this;
  }
  bitset &reset(size_t index) { return set(index, false); }
  bitset &flip(size_t index) { return set(index, !test(index)); }
  bitset &fill(bool value) {
    for (size_t i = 0; i < N; ++i)
      bits[i] = value;
    return *this;
  }
  bitset &set() { return fill(true); }
  bitset &reset() { return fill(false); }
  size_t size() const { return N; }
  size_t count() const {
    size_t ones = 0;
    for (size_t i = 0; i < N; ++i)
      ones += bits[i];
    return ones;
  }
  bool any() const { return count() != 0; }
  bool none() const { return count() == 0; }
  bool all() const { return count() == N; }
  bool operator==(const bitset &other) const {
    return __wakeproof_ir_equal(this, &other);
  }
};

inline bool operator==(const bit_cursor &left, const bit_cursor &right) {
  return left.bit == right.bit;
}
inline bool operator!=(const bit_cursor &left, const bit_cursor &right) {
  return left.bit != right.bit;
}
inline ptrdiff_t operator-(const bit_cursor &left, const bit_cursor &right) {
  return left.bit - right.bit;
}

template <class T>
bool operator==(const __wakeproof::vector<T> &left,
                const __wakeproof::vector<T> &right) {
  if (left.count != right.count)
    return false;
  for (size_t i = 0; i < left.count; ++i)
    if (!(left.items[i] == right.items[i]))
      return false;
  return true;
}

} // namespace __wakeproof_std
