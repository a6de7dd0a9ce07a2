/// \file
/// Judges a class, or a group of functions, that has no main. It searches the
/// most general client up to a bound: a few threads that each make a few public
/// calls, the smallest clients first.
///
/// Invariant: the verdict is at best Bounded, and names the largest client that
/// was searched in full.

#ifndef WAKEPROOF_USAGE_SOLVER_CLIENTS_CLIENTS_H
#define WAKEPROOF_USAGE_SOLVER_CLIENTS_CLIENTS_H

#include "usage-solver/Solver.h"
#include "usage-solver/slice/ModuleView.h"

namespace wakeproof {

/// Fills in \p Result, whose Entry it clears if there is nothing to judge: the
/// class never synchronizes, or only on behalf of its callers.
void solveClients(ModuleView &View, const ir::Entry &E,
                  const SolverOptions &Options, EntryResult &Result);

} // namespace wakeproof

#endif
