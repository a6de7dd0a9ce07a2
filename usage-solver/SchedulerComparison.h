/// \file
/// What a result says about schedulers.

#ifndef WAKEPROOF_USAGE_SOLVER_SCHEDULERCOMPARISON_H
#define WAKEPROOF_USAGE_SOLVER_SCHEDULERCOMPARISON_H

#include "usage-solver/Solver.h"

namespace wakeproof {

/// Solves \p E again under each scheduler and each small number of preemptions,
/// and notes in each witness of \p Result where the same fault shows.
void explainSchedulers(const ir::Module &M, const ir::Entry &E,
                       const SolverOptions &Options, EntryResult &Result);

/// A clean search under one scheduler proves nothing about the others.
void limitToScheduler(Scheduler Policy, EntryResult &Result);

} // namespace wakeproof

#endif
