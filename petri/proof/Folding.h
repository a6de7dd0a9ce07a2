/// \file
/// Takes steps that only pass a token on out of a net that is to be proved.

#ifndef WAKEPROOF_PETRI_PROOF_FOLDING_H
#define WAKEPROOF_PETRI_PROOF_FOLDING_H

#include "petri/Formula.h"

namespace wakeproof::petri {

/// A place is folded into the next when
///  1. its only taker does nothing but move one token to that next place,
///  2. neither place inhibits, and
///  3. it is empty in every bad marking.
/// Bad markings are then reachable in both nets or in neither, and guesses need
/// not list every place on a thread's way.
struct FoldedNet {
  FoldedNet(const Net &N, const Formula &Bad);

  /// Has the same places. The folded ones have no tokens and no arcs.
  Net Smaller;
  /// For each place, the original ones whose tokens it holds.
  std::vector<llvm::SmallVector<PlaceId, 1>> Origins;

  /// Turns an invariant of Smaller into one of the original.
  Formula unfold(const Formula &F) const;
};

} // namespace wakeproof::petri

#endif
