/// \file
/// Looks for an endless fair run in which a thread waits or polls without ever
/// getting on. This is fair-cycle detection, and a witness is a lasso: a stem
/// and a loop.
///
/// Invariant: the search is unreduced and names all threads, since the
/// reductions do not keep fair cycles.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_STARVATION_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_STARVATION_H

#include "usage-solver/Solver.h"
#include "usage-solver/slice/ModuleView.h"

namespace wakeproof {

/// Searches \p E without reductions, which do not keep fair cycles, and adds
/// the witnesses or the limits of that search to \p Result.
void addStarvation(ModuleView &View, const ir::Entry &E,
                   const SolverOptions &Options, EntryResult &Result);

} // namespace wakeproof

#endif
