/// \file
/// Proves a program whose net is infinite: it has any number of threads, or
/// counters without a limit.
///
/// The edges that a cut-off search has fired are taken as a guess at the whole
/// net, with counters as token counts. Z3 then shows that no reachable marking
/// needs an edge that is missing, and that each enables an edge of a subset
/// that can only fire finitely often. So every thread can always still finish.

#ifndef WAKEPROOF_USAGE_SOLVER_PROOF_UNBOUNDED_H
#define WAKEPROOF_USAGE_SOLVER_PROOF_UNBOUNDED_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

/// False says nothing about the program.
bool proveUnbounded(Exploration &Run);

} // namespace wakeproof

#endif
