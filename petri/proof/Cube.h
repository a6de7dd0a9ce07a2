/// \file
/// Conjunctions of linear inequalities, and how transitions lead into them.

#ifndef WAKEPROOF_PETRI_PROOF_CUBE_H
#define WAKEPROOF_PETRI_PROOF_CUBE_H

#include "petri/Formula.h"

#include <optional>

namespace wakeproof::petri {

/// Terms >= Least, with each place at most once and in ascending order.
struct Inequality {
  Sum Terms;
  int64_t Least = 0;

  /// \p Sign times the sum \p Terms, in any order, is at least \p Sign times
  /// \p Constant.
  static Inequality make(Sum Terms, int64_t Constant, int Sign = 1);

  /// That \p P is marked, or that it is empty.
  static Inequality sign(PlaceId P, bool Marked) {
    return {{Term{P, Marked ? 1 : -1}}, Marked};
  }

  Inequality negated() const { return make(Terms, Least - 1, -1); }
  /// What follows from adding the two.
  Inequality operator+(const Inequality &Other) const;
  bool holds(const Marking &M) const;
  Formula formula() const { return Formula::atLeast(Terms, Least); }
};

/// The markings that satisfy all of the inequalities.
using Cube = std::vector<Inequality>;

/// A cube that holds \p M and lies within \p F, which \p M must satisfy.
Cube cubeAround(const Marking &M, const Formula &F);

/// The markings from which \p T leads into \p C. Gives nothing if they all lie
/// in \p C themselves. \p Effect is that of \p T.
std::optional<Cube> entering(const Cube &C, const Transition &T,
                             llvm::ArrayRef<Change> Effect);

/// The markings outside \p C.
Formula outside(const Cube &C);

} // namespace wakeproof::petri

#endif
