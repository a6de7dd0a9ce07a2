// The associative containers, as linked nodes. An unordered one is walked in the
// order of insertion or against it, and never calls its hash function.
#pragma clang system_header

namespace __wakeproof {

/// An element that extract() took out of its container.
struct node_handle {
  node *held;
  void *mapped_value;
  void *key_value;
  void (*dispose)(void *);

  node_handle() : held(0), mapped_value(0), key_value(0), dispose(0) {}
  node_handle(node_handle &&other)
      : held(other.take()), mapped_value(other.mapped_value),
        key_value(other.key_value), dispose(other.dispose) {}
  ~node_handle() {
    if (held)
      dispose(&take()->element);
  }
  node_handle &operator=(node_handle &&other) {
    node_handle(__WAKEPROOF_MOVE(other)).swap(*this);
    return *this;
  }
  void swap(node_handle &other) {
    exchange_values(held, other.held);
    exchange_values(mapped_value, other.mapped_value);
    exchange_values(key_value, other.key_value);
    exchange_values(dispose, other.dispose);
  }
  node *take() {
    node *taken = held;
    held = 0;
    return taken;
  }
  bool empty() const { return !held; }
  explicit operator bool() const { return held; }
  template <class Result> Result key() const {
    return object_at<Result>(key_value);
  }
  template <class Result> Result value() const { return key<Result>(); }
  template <class Result> Result mapped() const {
    return object_at<Result>(mapped_value);
  }
};

/// An iterator of an unordered container.
struct hash_cursor : cursor {
  bool is_backward;

  hash_cursor() : is_backward(false) {}
  hash_cursor(node *at, const chain *owner, bool is_backward)
      : cursor(at, owner), is_backward(is_backward) {}
  template <class Real, class = typename Real::iterator_category>
  explicit hash_cursor(const Real &other) {
    *this = object_at<const hash_cursor &>(&other);
  }
  hash_cursor &operator++() {
    at = is_backward ? at->previous : at->next;
    return *this;
  }
  hash_cursor operator++(int) {
    hash_cursor old(*this);
    ++*this;
    return old;
  }
};

/// Relation is the comparison if IsOrdered, and else the equality.
template <class Real, class Relation, bool IsOrdered, bool IsUnique>
struct table : linked<typename Real::value_type> {
  typedef typename Real::value_type T;
  typedef typename Real::key_type Key;
  typedef linked<T> base;
  mutable Relation relation;
  /// 0 until an order is needed, 1 for that of the links and 2 for its reverse.
  mutable int direction;

  table() : relation() {}
  explicit table(const Relation &relation) : relation(relation) {}
  explicit table(size_t) : relation() {}
  template <class Hash>
  table(size_t, const Hash &, const Relation &relation) : relation(relation) {}
  template <__WAKEPROOF_ITERATOR(It), class... Rest>
  table(It first, It last, const Rest &...rest)
      : relation(relation_in(rest...)) {
    add_all(first, last);
  }
  template <class List, class... Rest>
  explicit table(const __wakeproof_std::initializer_list<T, List> &list,
                 const Rest &...rest)
      : relation(relation_in(rest...)) {
    add_all(list.begin(), list.end());
  }
  table(const table &other) : base(), relation(other.relation) {
    this->copy(other);
  }
  table(table &&other) : relation(other.relation) { this->take(other); }
  table &operator=(const table &other) {
    this->assign_copy(other);
    return *this;
  }
  table &operator=(table &&other) {
    this->assign_move(other);
    return *this;
  }
  template <class List>
  table &operator=(const __wakeproof_std::initializer_list<T, List> &list) {
    this->clear();
    add_all(list.begin(), list.end());
    return *this;
  }
  ~table() { clear(); }

  /// The two directions are all the orders of two elements.
  bool is_backward() const {
    if (this->first == this->last)
      return false;
    if (!__wakeproof_ir_load(__wakeproof_quiet, &direction))
      __wakeproof_ir_store(__wakeproof_quiet, &direction,
                           1 + __wakeproof_ir_choose(2));
    return (this->first->next != this->last &&
            __wakeproof_ir_choose_among(
                "the elements of a table are tried in only two orders", 1)) ||
           __wakeproof_ir_load(__wakeproof_quiet, &direction) == 2;
  }
  /// libstdc++ destroys a tree from its greatest key down.
  void clear() {
    if (__is_trivially_destructible(T))
      return base::clear();
    bool descends =
        (IsOrdered && !__wakeproof_ir_has(__wakeproof_libcxx)) || is_backward();
    node *at = descends ? this->last : this->first;
    this->first = this->last = 0;
    static_cast<chain *>(this)->count = 0;
    for (; at; at = descends ? at->previous : at->next)
      __WAKEPROOF_DISPOSE(at);
  }
  template <class Result> Result begin() const {
    if (IsOrdered)
      return base::template begin<Result>();
    bool backward = is_backward();
    hash_cursor made(backward ? this->last : this->first, this, backward);
    return object_at<const Result &>(&made);
  }
  template <class Result> Result cbegin() const { return begin<Result>(); }

  static Relation relation_in() { return Relation(); }
  static const Relation &relation_in(const Relation &given) { return given; }
  template <class First, class... Rest>
  static Relation relation_in(const First &, const Rest &...rest) {
    return relation_in(rest...);
  }
  void reserve(size_t) {}
  void rehash(size_t) {}
  void max_load_factor(float) {}
  Relation key_comp() const { return relation; }

  static const Key &key_of(node *at) {
    return key_of(base::element(at), when<__is_same(T, Key)>());
  }
  template <class U> static const Key &key_of(const U &key, when<true>) {
    return key;
  }
  template <class U> static const Key &key_of(const U &pair, when<false>) {
    return pair.first;
  }

  /// The first node that has the key, or else the one to insert it before.
  template <class K> node *lower(const K &key) const {
    node *at = this->first;
    while (at && bool(relation(key_of(at), key)) == IsOrdered)
      at = at->next;
    return at;
  }
  /// For a node that is not before lower(key).
  template <class K> bool has(node *at, const K &key) const {
    return at && bool(relation(key, key_of(at))) != IsOrdered;
  }
  template <class K> bool found(node *lowest, const K &key) const {
    return IsOrdered ? has(lowest, key) : lowest != 0;
  }
  template <class K> node *upper(const K &key) const {
    node *at = lower(key);
    while (has(at, key))
      at = at->next;
    return at;
  }

  template <class K> cursor find(const K &key) const {
    node *at = lower(key);
    return cursor(found(at, key) ? at : 0, this);
  }
  template <class K> bool contains(const K &key) const {
    return found(lower(key), key);
  }
  template <class K> size_t count(const K &key) const {
    if (IsUnique)
      return contains(key);
    size_t matches = 0;
    for (node *at = lower(key); has(at, key); at = at->next)
      ++matches;
    return matches;
  }
  template <class K> cursor lower_bound(const K &key) const {
    return cursor(lower(key), this);
  }
  template <class K> cursor upper_bound(const K &key) const {
    return cursor(upper(key), this);
  }
  template <class Result, class K> Result equal_range(const K &key) const {
    typedef typename Result::first_type Iterator;
    return Result(iterator_at<Iterator>(lower(key), this),
                  iterator_at<Iterator>(upper(key), this));
  }

  /// An iterator, or a pair of one and whether the element is new.
  template <class Result>
  Result outcome(node *at, bool is_new, typename Result::first_type *) const {
    return Result(iterator_at<typename Result::first_type>(at, this), is_new);
  }
  template <class Result> Result outcome(node *at, bool, const void *) const {
    return iterator_at<Result>(at, this);
  }
#define __WAKEPROOF_OUTCOME(at, is_new)                                        \
  outcome<Result>(at, is_new, (typename outcome_tag<Result>::type *)0)
  template <class Result, class = void> struct outcome_tag {
    typedef void type;
  };
  template <class Result>
  struct outcome_tag<
      Result, typename enable_if<!!sizeof(typename Result::first_type)>::type> {
    typedef typename Result::first_type type;
  };

  /// Returns the node that has its key afterwards.
  node *place(node *made) {
    const Key &key = key_of(made);
    node *at = IsUnique ? lower(key) : upper(key);
    if (!IsUnique || !found(at, key))
      return this->add(made, at);
    __WAKEPROOF_DISPOSE(made);
    return at;
  }
  template <class It> void add_all(It first, It last) {
    for (; first != last; ++first)
      place(base::make(*first));
  }
  template <class Result, class... Args> Result emplace(Args &&...args) {
    node *made = base::make(__WAKEPROOF_FORWARD(args)...);
    node *at = place(made);
    return __WAKEPROOF_OUTCOME(at, at == made);
  }
  template <class Result, class... Args>
  Result emplace_hint(const cursor &, Args &&...args) {
    return emplace<Result>(__WAKEPROOF_FORWARD(args)...);
  }
  template <class Result, class U,
            class = typename enable_if<__is_constructible(T, U &&)>::type>
  Result insert(U &&value) {
    return emplace<Result>(__WAKEPROOF_FORWARD(value));
  }
  template <class Result, class U> Result insert(const cursor &, U &&value) {
    return emplace<Result>(__WAKEPROOF_FORWARD(value));
  }
  /// Returns a position, whether the node went in, and the node if it did not.
  template <class Result, class = typename enable_if<
                              IsUnique && !!sizeof(Result().node)>::type>
  Result insert(node_handle &&handle) {
    Result result = Result();
    node *at = handle.held ? lower(key_of(handle.held)) : 0;
    result.inserted = handle.held && !found(at, key_of(handle.held));
    if (result.inserted)
      at = this->add(handle.take(), at);
    else
      __WAKEPROOF_NEW_AT(&result.node) node_handle(__WAKEPROOF_MOVE(handle));
    object_at<cursor &>(&result.position) = cursor(at, this);
    return result;
  }
  template <__WAKEPROOF_ITERATOR(It)> void insert(It first, It last) {
    add_all(first, last);
  }
  template <class List>
  void insert(const __wakeproof_std::initializer_list<T, List> &list) {
    add_all(list.begin(), list.end());
  }

  using base::erase;
  template <class Result> Result erase(const hash_cursor &position) {
    hash_cursor next(position);
    this->drop((next++).at);
    return object_at<const Result &>(&next);
  }
  template <class Result> Result erase(hash_cursor from, const hash_cursor &to) {
    while (from.at != to.at)
      this->drop((from++).at);
    return object_at<const Result &>(&from);
  }
  template <class K>
  typename enable_if<!__is_base_of(cursor, K), size_t>::type erase(const K &key) {
    size_t removed = count(key);
    node *at = lower(key);
    for (size_t i = 0; i < removed; ++i)
      at = this->drop(at);
    return removed;
  }
  node_handle extract(const cursor &position) {
    node_handle handle;
    if (node *at = position.at) {
      this->unlink(at);
      --static_cast<chain *>(this)->count;
      handle.held = at;
      handle.key_value = (void *)__builtin_addressof(key_of(at));
      handle.mapped_value = mapped_in(base::element(at), when<__is_same(T, Key)>());
      handle.dispose = &destroy_erased<T>;
    }
    return handle;
  }
  node_handle extract(const Key &key) { return extract(find(key)); }
  template <class U> static void *mapped_in(U &, when<true>) { return 0; }
  template <class U> static void *mapped_in(U &pair, when<false>) {
    return (void *)__builtin_addressof(pair.second);
  }
  void merge(const chain &source) {
    chain &other = const_cast<chain &>(source);
    for (node *moved = other.first, *next; moved; moved = next) {
      next = moved->next;
      if (IsUnique && contains(key_of(moved)))
        continue;
      other.unlink(moved);
      --other.count;
      this->add(moved, upper(key_of(moved)));
    }
  }

  // Maps only.
  template <class K, class... Args>
  node *add_pair(node *before, K &&key, Args &&...args) {
    node *made = (node *)__wakeproof_ir_alloc("");
    if (__WAKEPROOF_ALLOCATES)
      made->block = take_block(this);
    T &pair = base::element(made);
    typedef typename T::second_type Mapped;
    __WAKEPROOF_NEW_AT(__builtin_addressof(pair.first))
    Key(__WAKEPROOF_FORWARD(key));
    __WAKEPROOF_NEW_AT(__builtin_addressof(pair.second))
    Mapped(__WAKEPROOF_FORWARD(args)...);
    return this->add(made, before);
  }
  template <class Result, class K> Result operator[](K &&key) {
    node *at = lower(key);
    if (!found(at, key))
      at = add_pair(at, __WAKEPROOF_FORWARD(key));
    return base::element(at).second;
  }
  template <class Result, class K> Result at(const K &key) const {
    node *lowest = lower(key);
    if (!found(lowest, key))
      __WAKEPROOF_THROW("std::out_of_range");
    return base::element(lowest).second;
  }
  template <class Result, class K, class... Args,
            class = typename enable_if<!__is_base_of(cursor, K)>::type>
  Result try_emplace(K &&key, Args &&...args) {
    node *at = lower(key);
    bool is_new = !found(at, key);
    if (is_new)
      at = add_pair(at, __WAKEPROOF_FORWARD(key), __WAKEPROOF_FORWARD(args)...);
    return __WAKEPROOF_OUTCOME(at, is_new);
  }
  template <class Result, class K, class U>
  Result insert_or_assign(K &&key, U &&value) {
    node *at = lower(key);
    bool is_new = !found(at, key);
    if (is_new)
      at = add_pair(at, __WAKEPROOF_FORWARD(key), __WAKEPROOF_FORWARD(value));
    else
      base::element(at).second = __WAKEPROOF_FORWARD(value);
    return __WAKEPROOF_OUTCOME(at, is_new);
  }
};

template <class Real, bool IsUnique>
using ordered = table<Real, typename Real::key_compare, true, IsUnique>;
template <class Real, bool IsUnique>
using unordered = table<Real, typename Real::key_equal, false, IsUnique>;

} // namespace __wakeproof

namespace __wakeproof_std {

template <class Real> using map = ordered<Real, true>;
template <class Real> using set = ordered<Real, true>;
template <class Real> using multimap = ordered<Real, false>;
template <class Real> using multiset = ordered<Real, false>;
template <class Real> using unordered_map = unordered<Real, true>;
template <class Real> using unordered_set = unordered<Real, true>;
template <class Real> using unordered_multimap = unordered<Real, false>;
template <class Real> using unordered_multiset = unordered<Real, false>;

template <class Real, class Less, bool IsUnique>
bool operator==(const table<Real, Less, true, IsUnique> &left,
                const table<Real, Less, true, IsUnique> &right) {
  return __wakeproof_std::same_elements(left, right);
}

// libstdc++
typedef node_handle _Node_handle, _Node_handle_common;
typedef cursor _Rb_tree_iterator, _Rb_tree_const_iterator;
namespace __detail {
typedef hash_cursor _Node_iterator, _Node_const_iterator, _Node_iterator_base;
}
// libc++
typedef node_handle __basic_node_handle, __set_node_handle_specifics,
    __map_node_handle_specifics;
typedef cursor __tree_iterator, __tree_const_iterator, __map_iterator,
    __map_const_iterator;
typedef hash_cursor __hash_iterator, __hash_const_iterator, __hash_map_iterator,
    __hash_map_const_iterator;

} // namespace __wakeproof_std
