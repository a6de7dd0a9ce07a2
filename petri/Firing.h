/// \file
/// The firing rule, stated plainly: for replaying and checking, not searching.

#ifndef WAKEPROOF_PETRI_FIRING_H
#define WAKEPROOF_PETRI_FIRING_H

#include "petri/Net.h"

#include "llvm/ADT/ArrayRef.h"

namespace wakeproof::petri {

/// The tokens of each place.
using Marking = std::vector<uint64_t>;
using FiringSequence = std::vector<TransitionId>;

/// By how much a transition changes a place.
struct Change {
  PlaceId Place = 0;
  int64_t Tokens = 0;

  auto operator<=>(const Change &) const = default;
};

/// The weight of the arc at \p P, or 0 if there is none.
uint32_t weightAt(llvm::ArrayRef<Arc> Arcs, PlaceId P);

/// The places that \p T changes, in ascending order.
llvm::SmallVector<Change, 4> effectOf(const Transition &T);

Marking initialMarking(const Net &N);
bool isEnabled(const Transition &T, const Marking &M);
bool isDead(const Net &N, const Marking &M);

/// Fires \p Sequence from \p M. Leaves \p M alone and returns false unless each
/// transition is enabled in its turn.
bool fire(const Net &N, llvm::ArrayRef<TransitionId> Sequence, Marking &M);

} // namespace wakeproof::petri

#endif
