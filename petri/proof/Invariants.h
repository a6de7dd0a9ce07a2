/// \file
/// Invariants that a net's structure shows: place invariants, traps and
/// siphons.

#ifndef WAKEPROOF_PETRI_PROOF_INVARIANTS_H
#define WAKEPROOF_PETRI_PROOF_INVARIANTS_H

#include "petri/Formula.h"

#include <optional>

namespace wakeproof::petri {

/// Weighted sums that no transition changes, each as an equation: short ones
/// with positive factors, and enough others to span the rest. Any whose factors
/// grow too large are left out.
std::vector<Formula> placeInvariants(const Net &N);

/// \p N with one more place for each transition, which counts its firings.
Net withFiringCounts(const Net &N);

/// The state equation of \p N, as place invariants of withFiringCounts(N).
std::vector<Formula> stateEquation(const Net &N);

/// A trap that is marked at the start and empty in \p M, or a siphon that is
/// empty at the start and marked in \p M, as a constraint that \p M violates.
std::optional<Formula> separatingTrapOrSiphon(const Net &N, const Marking &M);

} // namespace wakeproof::petri

#endif
