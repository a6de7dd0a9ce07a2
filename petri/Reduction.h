/// \file
/// Structural reductions, which shrink a net before it is searched.

#ifndef WAKEPROOF_PETRI_REDUCTION_H
#define WAKEPROOF_PETRI_REDUCTION_H

#include "petri/Firing.h"

#include <optional>

namespace wakeproof::petri {

/// A smaller net that can reach a dead marking just when the original can.
/// Nothing else is kept: neither the number of markings nor the bounds.
struct ReducedNet {
  Net Smaller;
  /// For each place of Smaller, the same place in the original.
  std::vector<PlaceId> Places;
  /// For each transition of Smaller, the original ones that it stands for.
  std::vector<FiringSequence> Steps;
  /// Leads the original to the marking with which Smaller starts.
  FiringSequence Start;
  /// Steps that Smaller takes only when another follows them. The original is
  /// dead once each, from the last to the first, has fired as often as it can.
  std::vector<FiringSequence> Postponed;

  /// Turns a way to a deadlock of Smaller into one of \p Original. Gives
  /// nothing if that would run to millions of steps.
  std::optional<FiringSequence>
  liftWitness(const Net &Original, llvm::ArrayRef<TransitionId> Witness) const;
};

ReducedNet reduceForDeadlock(const Net &N);

} // namespace wakeproof::petri

#endif
