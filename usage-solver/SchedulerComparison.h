/// \file
/// Says how a result depends on the scheduler. It solves the entry again under
/// each scheduler, and finds the fewest preemptions that a fault needs by
/// iterative context bounding.
///
/// Invariant: a result under one restricted scheduler is never Proved.

#ifndef WAKEPROOF_USAGE_SOLVER_SCHEDULERCOMPARISON_H
#define WAKEPROOF_USAGE_SOLVER_SCHEDULERCOMPARISON_H

#include "usage-solver/Solver.h"

namespace wakeproof {

/// Solves \p E again under each scheduler and each small number of preemptions,
/// and notes in each witness of \p Result where the same fault shows.
void explainSchedulers(const ir::Module &M, const ir::Entry &E,
                       const SolverOptions &Options, EntryResult &Result);

/// Weakens a clean verdict to Bounded if it holds under \p Policy only.
void limitToScheduler(Scheduler Policy, EntryResult &Result);

} // namespace wakeproof

#endif
