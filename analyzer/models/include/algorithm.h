// The algorithms whose real bodies unroll, copy bytes, or reach into iterators.
// The others are followed.
#pragma clang system_header

namespace __wakeproof_std {

template <class It, class F> F for_each(It first, It last, F visit) {
  for (; first != last; ++first)
    visit(*first);
  return __WAKEPROOF_MOVE(visit);
}

template <class It, class Predicate>
It find_if(It first, It last, Predicate &&matches) {
  while (first != last && !matches(*first))
    ++first;
  return first;
}
template <class It, class Predicate>
It find_if_not(It first, It last, Predicate &&matches) {
  while (first != last && matches(*first))
    ++first;
  return first;
}
template <class It, class T> It find(It first, It last, const T &value) {
  while (first != last && !(*first == value))
    ++first;
  return first;
}
/// What ranges::find calls in libc++.
template <class It, class End, class T, class Projection>
It __find(It first, End last, const T &value, Projection &project) {
  while (first != last && !(__wakeproof::invoke(project, *first) == value))
    ++first;
  return first;
}
template <class It, class T>
ptrdiff_t count(It first, It last, const T &value) {
  ptrdiff_t matches = 0;
  for (; first != last; ++first)
    if (*first == value)
      ++matches;
  return matches;
}
template <class It, class Other> bool equal(It first, It last, Other other) {
  for (; first != last; ++first, (void)++other)
    if (!(*first == *other))
      return false;
  return true;
}

template <class It, class Predicate>
It remove_if(It first, It last, Predicate &&matches) {
  It kept = first;
  for (; first != last; ++first) {
    if (matches(*first))
      continue;
    if (kept != first)
      *kept = __WAKEPROOF_MOVE(*first);
    ++kept;
  }
  return kept;
}
template <class It, class T> It remove(It first, It last, const T &value) {
  return __wakeproof_std::remove_if(first, last, equal_to_value<T>(value));
}

template <class It, class Out> Out copy(It first, It last, Out out) {
  for (; first != last; ++first, (void)++out)
    *out = *first;
  return out;
}
template <class It, class Count, class Out>
Out copy_n(It first, Count count, Out out) {
  for (; count > 0; --count, (void)++first, (void)++out)
    *out = *first;
  return out;
}
template <class It, class Out> Out move(It first, It last, Out out) {
  for (; first != last; ++first, (void)++out)
    *out = __WAKEPROOF_MOVE(*first);
  return out;
}
template <class It, class Out> Out copy_backward(It first, It last, Out out) {
  while (first != last)
    *--out = *--last;
  return out;
}
template <class It, class Out> Out move_backward(It first, It last, Out out) {
  while (first != last)
    *--out = __WAKEPROOF_MOVE(*--last);
  return out;
}
template <class It, class T> void fill(It first, It last, const T &value) {
  for (; first != last; ++first)
    *first = value;
}
template <class It, class Count, class T>
It fill_n(It first, Count count, const T &value) {
  for (; count > 0; --count, (void)++first)
    *first = value;
  return first;
}

template <class It, class Less>
void stable_sort(It first, It last, Less &&less) {
  for (It unsorted = first; unsorted != last; ++unsorted)
    for (It at = unsorted; at != first;) {
      It right = at;
      if (!less(*right, *--at))
        break;
      __wakeproof::exchange_values(*at, *right);
    }
}
template <class It> void stable_sort(It first, It last) {
  __wakeproof_std::stable_sort(first, last, ascending());
}
template <class It, class... Less> void sort(It first, It last, Less... less) {
  __wakeproof_std::stable_sort(first, last, less...);
}

template <class It, class Engine> void shuffle(It first, It last, Engine &&) {
  for (ptrdiff_t i = last - first - 1; i > 0; --i) {
    ptrdiff_t other = __wakeproof_ir_input("a random number", 0, i);
    if (other != i)
      __wakeproof::exchange_values(first[i], first[other]);
  }
}

} // namespace __wakeproof_std
