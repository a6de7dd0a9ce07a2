/// \file
/// What the branches of a path say about terms: an interval for each, which may
/// leave out 0. This is the cheap test of feasibility. It accepts some paths
/// that cannot run, and never rejects one that can.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_CONSTRAINTS_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_CONSTRAINTS_H

#include "usage-solver/project/Terms.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof::sites {

struct Interval {
  int64_t Low = INT64_MIN;
  int64_t High = INT64_MAX;
  bool SkipsZero = false;

  static Interval of(int64_t N) { return {N, N}; }
  static Interval nonZero() { return {INT64_MIN, INT64_MAX, true}; }

  bool isEmpty() const { return Low > High; }
  bool isAll() const { return *this == Interval(); }
  bool has(int64_t N) const {
    return Low <= N && N <= High && (N != 0 || !SkipsZero);
  }
  Interval meet(Interval Other) const;
  Interval join(Interval Other) const;
  bool operator==(const Interval &) const = default;
};

class Constraints {
public:
  using Entry = std::pair<TermId, Interval>;

  /// All values that \p T can have.
  Interval rangeOf(const Terms &Table, TermId T) const;
  /// Returns false if \p T cannot lie in \p Range.
  bool restrict(const Terms &Table, TermId T, Interval Range);
  bool assume(const Terms &Table, TermId Condition, bool Holds) {
    return restrict(Table, Condition,
                    Holds ? Interval::nonZero() : Interval::of(0));
  }
  /// Keeps what holds here or in \p Other. With \p Widens, a bound that moves
  /// is given up, so that a loop comes to an end.
  void join(const Terms &Table, const Constraints &Other, bool Widens);
  /// Whether no state satisfies both.
  bool contradicts(const Terms &Table, const Constraints &Other) const;

  void set(TermId T, Interval Range);
  template <class Predicate> void forget(Predicate Selects) {
    llvm::erase_if(Entries, [&](const Entry &E) { return Selects(E.first); });
  }
  llvm::ArrayRef<Entry> entries() const { return Entries; }
  bool operator==(const Constraints &) const = default;

private:
  Interval derive(const Terms &Table, TermId T) const;
  bool restrictOperands(const Terms &Table, const Term &Comparison, bool Holds);

  /// In the order of the terms.
  llvm::SmallVector<Entry, 2> Entries;
};

/// \p Old with each bound given up that \p New has moved.
Interval widen(Interval Old, Interval New);

} // namespace wakeproof::sites

#endif
