/// \file
/// Proves a program whose net is infinite, because it has any number of threads
/// or counters without a limit. The method is counter abstraction with an
/// inductive invariant.
///
/// The edges that an unfinished search has fired are taken as a conjecture of
/// the whole net, with counters as token counts. Z3 then shows two things of
/// each reachable marking, from which it follows that every thread can always
/// still finish:
/// 1. It needs no edge that is missing.
/// 2. It enables an edge of a subset that can only fire finitely often.
///
/// Invariant: a wrong conjecture can only make the proof fail.

#ifndef WAKEPROOF_USAGE_SOLVER_PROOF_UNBOUNDED_H
#define WAKEPROOF_USAGE_SOLVER_PROOF_UNBOUNDED_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

/// Returns false if there is no proof, which does not show a fault.
bool proveUnbounded(Exploration &Run);

} // namespace wakeproof

#endif
