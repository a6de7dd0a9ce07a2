// std::deque, std::list and std::forward_list, as linked nodes: so a queue that
// is filled and drained returns to the state that it had. The adaptors queue,
// stack and priority_queue are followed.
#pragma clang system_header

namespace __wakeproof {

struct node {
  node *next, *previous;
  /// What the program's allocator gave for it.
  void *block;
  /// The element's address is this field's.
  char element;
};

/// The links of a container. Its size is a cell that no loop changes, so a
/// container whose elements do not matter is only that cell.
struct chain {
  node *first, *last;
  size_t count;

  chain() : first(0), last(0), count(0) {}
  size_t size() const { return count; }
  bool empty() const { return count == 0; }
  size_t max_size() const { return __PTRDIFF_MAX__; }
  void swap(chain &other) {
    exchange_values(first, other.first);
    exchange_values(last, other.last);
    exchange_values(count, other.count);
  }
  void take(chain &other) {
    first = other.first;
    last = other.last;
    count = other.count;
    other.first = other.last = 0;
    other.count = 0;
  }

  /// Null stands for the end. Neither changes the count.
  void link(node *added, node *before) {
    node *after = before ? before->previous : last;
    added->next = before;
    added->previous = after;
    if (after)
      after->next = added;
    else
      first = added;
    if (before)
      before->previous = added;
    else
      last = added;
  }
  void unlink(node *removed) {
    node *next = removed->next, *previous = removed->previous;
    if (previous)
      previous->next = next;
    else
      first = next;
    if (next)
      next->previous = previous;
    else
      last = previous;
  }
};

/// Every iterator of a linked container.
struct cursor {
  node *at;
  /// Only to step back from the end.
  const chain *owner;

  cursor() : at(0), owner(0) {}
  cursor(node *at, const chain *owner) : at(at), owner(owner) {}
  template <class Real, class = typename Real::iterator_category>
  explicit cursor(const Real &other) {
    *this = object_at<const cursor &>(&other);
  }
  template <class Result> Result operator*() const {
    return *(__remove_reference_t(Result) *)(void *)&at->element;
  }
  void *operator->() const { return &at->element; }
  template <class Result> Result operator[](ptrdiff_t distance) const {
    return (cursor(*this) += distance).template operator* <Result>();
  }
  cursor &operator++() {
    at = at->next;
    return *this;
  }
  cursor &operator--() {
    at = at ? at->previous : owner->last;
    return *this;
  }
  cursor operator++(int) {
    cursor old(*this);
    ++*this;
    return old;
  }
  cursor operator--(int) {
    cursor old(*this);
    --*this;
    return old;
  }
  cursor &operator+=(ptrdiff_t distance) {
    for (; distance > 0; --distance)
      ++*this;
    for (; distance < 0; ++distance)
      --*this;
    return *this;
  }
  cursor &operator-=(ptrdiff_t distance) { return *this += -distance; }
  ptrdiff_t steps_to_end() const {
    ptrdiff_t steps = 0;
    for (node *i = at; i; i = i->next)
      ++steps;
    return steps;
  }
};

/// A cursor as the real iterator, which may also be void in C++98.
template <class Iterator> Iterator iterator_at(node *at, const chain *owner) {
  cursor made(at, owner);
  return object_at<const Iterator &>(&made);
}
template <> inline void iterator_at<void>(node *, const chain *) {}

/// What sequences and associative containers share.
template <class T> struct linked : chain {
  ~linked() { destroy_all(first); }

  static T &element(node *at) { return *(T *)(void *)&at->element; }
  template <class... Args> node *make(Args &&...args) {
    node *made = (node *)__wakeproof_ir_alloc("");
    if (__WAKEPROOF_ALLOCATES)
      made->block = take_block(this);
    __WAKEPROOF_NEW_AT(&made->element) T(__WAKEPROOF_FORWARD(args)...);
    return made;
  }
#define __WAKEPROOF_DISPOSE(at)                                                \
  (linked<T>::element(at).~T(),                                                \
   __WAKEPROOF_ALLOCATES ? give_block(this, (at)->block) : (void)0)
  void destroy_all(node *at) {
    if (!__is_trivially_destructible(T) || __WAKEPROOF_ALLOCATES)
      for (; at; at = at->next)
        __WAKEPROOF_DISPOSE(at);
  }
  void copy(const chain &other) {
    for (node *at = other.first; at; at = at->next)
      link(make(const_cast<const T &>(element(at))), 0);
    count = other.count;
  }
  void assign_copy(const chain &other) {
    if (this != &other) {
      clear();
      copy(other);
    }
  }
  void assign_move(chain &other) {
    node *old = first;
    take(other);
    destroy_all(old);
  }
  void clear() {
    node *old = first;
    first = last = 0;
    count = 0;
    destroy_all(old);
  }
  node *add(node *added, node *before) {
    link(added, before);
    ++count;
    return added;
  }
  node *drop(node *removed) {
    node *next = removed->next;
    unlink(removed);
    --count;
    __WAKEPROOF_DISPOSE(removed);
    return next;
  }

  template <class Result> Result begin() const {
    return iterator_at<Result>(first, this);
  }
  template <class Result> Result end() const {
    return iterator_at<Result>(0, this);
  }
  __WAKEPROOF_OTHER_ENDS

  template <class Result> Result erase(const cursor &position) {
    return iterator_at<Result>(drop(position.at), this);
  }
  template <class Result> Result erase(const cursor &from, const cursor &to) {
    for (node *at = from.at; at != to.at;)
      at = drop(at);
    return iterator_at<Result>(to.at, this);
  }
  template <class Predicate> size_t remove_if(Predicate &&matches) {
    size_t before = count;
    for (node *at = first; at;)
      at = matches(element(at)) ? drop(at) : at->next;
    return before - count;
  }
};

template <class Value> struct equal_to_value {
  const Value *value;
  explicit equal_to_value(const Value &value)
      : value(__builtin_addressof(value)) {}
  template <class T> bool operator()(const T &other) const {
    return other == *value;
  }
};
struct ascending {
  template <class T, class U>
  bool operator()(const T &left, const U &right) const {
    return left < right;
  }
};

template <class T> struct sequence : linked<T> {
  typedef linked<T> base;

  sequence() {}
  explicit sequence(size_t size) { resize(size); }
  sequence(size_t size, const T &value) { resize(size, value); }
  template <__WAKEPROOF_ITERATOR(It)> sequence(It first, It last) {
    add_before(0, first, last);
  }
  template <class Real>
  explicit sequence(const __wakeproof_std::initializer_list<T, Real> &list) {
    add_before(0, list.begin(), list.end());
  }
  sequence(const sequence &other) : base() { this->copy(other); }
  sequence(sequence &&other) { this->take(other); }
  sequence &operator=(const sequence &other) {
    this->assign_copy(other);
    return *this;
  }
  sequence &operator=(sequence &&other) {
    this->assign_move(other);
    return *this;
  }
  template <class Real>
  sequence &operator=(const __wakeproof_std::initializer_list<T, Real> &list) {
    assign(list);
    return *this;
  }
  template <class... Args> void assign(const Args &...args) {
    sequence(args...).swap(*this);
  }
  template <class... Value> void resize(size_t size, const Value &...value) {
    for (size_t i = this->count; i < size; ++i)
      this->link(base::make(value...), 0);
    for (size_t i = this->count; i > size; --i) {
      node *removed = this->last;
      this->unlink(removed);
      __WAKEPROOF_DISPOSE(removed);
    }
    this->count = size;
  }
  void shrink_to_fit() {}

  T &front() const { return base::element(this->first); }
  T &back() const { return base::element(this->last); }
  T &operator[](size_t index) const {
    node *at = this->first;
    for (; index > 0; --index)
      at = at->next;
    return base::element(at);
  }
  T &at(size_t index) const {
    if (index >= this->count)
      __WAKEPROOF_THROW("std::out_of_range");
    return (*this)[index];
  }

  template <class... Args> T &emplace_back(Args &&...args) {
    return base::element(
        this->add(base::make(__WAKEPROOF_FORWARD(args)...), 0));
  }
  template <class... Args> T &emplace_front(Args &&...args) {
    node *made = base::make(__WAKEPROOF_FORWARD(args)...);
    return base::element(this->add(made, this->first));
  }
  template <class U> void push_back(U &&value) {
    this->add(base::make(__WAKEPROOF_FORWARD(value)), 0);
  }
  template <class U> void push_front(U &&value) {
    emplace_front(__WAKEPROOF_FORWARD(value));
  }
  void pop_front() { this->drop(this->first); }
  void pop_back() { this->drop(this->last); }

  template <class U> void add_before(node *before, U &&value) {
    this->add(base::make(__WAKEPROOF_FORWARD(value)), before);
  }
  template <class Real>
  void add_before(node *before,
                  __wakeproof_std::initializer_list<T, Real> &&list) {
    add_before(before, list.begin(), list.end());
  }
  void add_before(node *before, size_t copies, const T &value) {
    for (; copies > 0; --copies)
      add_before(before, value);
  }
  template <__WAKEPROOF_ITERATOR(It)>
  void add_before(node *before, It first, It last) {
    for (; first != last; ++first)
      add_before(before, *first);
  }
  template <class Result, class... Args>
  Result insert(const cursor &position, Args &&...args) {
    node *after = position.at ? position.at->previous : this->last;
    add_before(position.at, __WAKEPROOF_FORWARD(args)...);
    return iterator_at<Result>(after ? after->next : this->first, this);
  }
  template <class... Args> cursor emplace(const cursor &position, Args &&...args) {
    return cursor(
        this->add(base::make(__WAKEPROOF_FORWARD(args)...), position.at), this);
  }

  // forward_list
  template <class... Args>
  cursor emplace_after(const cursor &position, Args &&...args) {
    return emplace(cursor(position.at->next, this),
                   __WAKEPROOF_FORWARD(args)...);
  }
  template <class U> cursor insert_after(const cursor &position, U &&value) {
    return emplace_after(position, __WAKEPROOF_FORWARD(value));
  }
  cursor erase_after(const cursor &position) {
    return cursor(this->drop(position.at->next), this);
  }
  /// A node that only leads to the first one.
  cursor before_begin() const {
    node *ahead = (node *)__wakeproof_ir_alloc("");
    ahead->next = this->first;
    return cursor(ahead, this);
  }

  // list
  void move_nodes(node *before, const chain &source, node *from, node *to) {
    chain &other = const_cast<chain &>(source);
    while (from != to) {
      node *moved = from;
      from = from->next;
      other.unlink(moved);
      this->link(moved, before);
    }
  }
  void splice(const cursor &position, const chain &other) {
    move_nodes(position.at, other, other.first, 0);
    this->count += other.count;
    const_cast<chain &>(other).count = 0;
  }
  void splice(const cursor &position, const chain &other, const cursor &one) {
    if (position.at != one.at)
      move_nodes(position.at, other, one.at, one.at->next);
    --const_cast<chain &>(other).count;
    ++this->count;
  }
  void splice(const cursor &position, const chain &other, const cursor &from,
              const cursor &to) {
    size_t moved = from.steps_to_end() - to.steps_to_end();
    move_nodes(position.at, other, from.at, to.at);
    const_cast<chain &>(other).count -= moved;
    this->count += moved;
  }
  size_t remove(const T &value) {
    // The value may be one of the elements.
    sequence removed;
    for (node *at = this->first, *next; at; at = next) {
      next = at->next;
      if (base::element(at) == value)
        removed.splice(cursor(), *this, cursor(at, this));
    }
    return removed.count;
  }
  void reverse() {
    for (node *at = this->first; at; at = at->previous)
      exchange_values(at->next, at->previous);
    exchange_values(this->first, this->last);
  }
  void sort() { sort(ascending()); }
  template <class Less> void sort(Less &&less) {
    node *unsorted = this->first;
    this->first = this->last = 0;
    while (node *moved = unsorted) {
      unsorted = unsorted->next;
      node *before = this->first;
      while (before && !less(base::element(moved), base::element(before)))
        before = before->next;
      this->link(moved, before);
    }
  }
};

} // namespace __wakeproof

namespace __wakeproof_std {

template <class T> using deque = sequence<T>;
template <class T> using list = sequence<T>;
template <class T> using forward_list = sequence<T>;

// libstdc++
typedef cursor _Deque_iterator, _List_iterator, _List_const_iterator,
    _Fwd_list_iterator, _Fwd_list_const_iterator;
// libc++
typedef cursor __deque_iterator, __list_iterator, __list_const_iterator,
    __forward_list_iterator, __forward_list_const_iterator;

inline bool operator==(const cursor &left, const cursor &right) {
  return left.at == right.at;
}
inline bool operator!=(const cursor &left, const cursor &right) {
  return left.at != right.at;
}
inline ptrdiff_t operator-(const cursor &left, const cursor &right) {
  return right.steps_to_end() - left.steps_to_end();
}
#define __WAKEPROOF_COMPARE_CURSORS(op)                                        \
  inline bool operator op(const cursor &left, const cursor &right) {           \
    return right.steps_to_end() op left.steps_to_end();                        \
  }
__WAKEPROOF_COMPARE_CURSORS(<)
__WAKEPROOF_COMPARE_CURSORS(<=)
__WAKEPROOF_COMPARE_CURSORS(>)
__WAKEPROOF_COMPARE_CURSORS(>=)
#if __cplusplus > 201703L
template <class Result>
Result operator<=>(const cursor &left, const cursor &right) {
  return ordering<Result>(left - right);
}
#endif
inline cursor operator+(cursor start, ptrdiff_t steps) { return start += steps; }
inline cursor operator+(ptrdiff_t steps, cursor start) { return start += steps; }
inline cursor operator-(cursor start, ptrdiff_t steps) { return start -= steps; }

template <class T>
bool same_elements(const linked<T> &left, const linked<T> &right) {
  if (left.count != right.count)
    return false;
  for (node *i = left.first, *j = right.first; i; i = i->next, j = j->next)
    if (!(left.element(i) == left.element(j)))
      return false;
  return true;
}
template <class T>
bool operator==(const sequence<T> &left, const sequence<T> &right) {
  return __wakeproof_std::same_elements(left, right);
}

template <class Container, class Predicate>
__decltype(declval<Container &>().remove_if(declval<Predicate &>()))
erase_if(Container &container, Predicate &&matches) {
  return container.remove_if(matches);
}
template <class Container, class T>
__decltype(declval<Container &>().remove_if(declval<equal_to_value<T> &>()))
erase(Container &container, const T &value) {
  equal_to_value<T> matches(value);
  return container.remove_if(matches);
}

} // namespace __wakeproof_std
