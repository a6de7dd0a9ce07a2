/// \file
/// The solver's entry point: it gives a verdict to one entry of a linked
/// module. It slices the entry, searches the state space of the slice by
/// explicit-state model checking, and tries a proof where that space is too
/// large.
///
/// Invariant: the result depends only on the module, the entry and the options.
/// The verdict is Deadlock exactly if there is a witness.

#ifndef WAKEPROOF_USAGE_SOLVER_SOLVER_H
#define WAKEPROOF_USAGE_SOLVER_SOLVER_H

#include "usage-solver/Budgets.h"
#include "usage-solver/Result.h"
#include "usage-solver/ir/IR.h"
#include "usage-solver/schedule/Policy.h"

#include "llvm/Support/raw_ostream.h"

namespace wakeproof {

enum class Stage : uint8_t { None, Slice, Usages, Pnml, Dot, Types, LockOrder };

struct SolverOptions {
  /// Also report forks that break the fork rule.
  bool Strict = false;
  /// The budget of one search.
  uint64_t MaxMarkings = budget::DefaultMarkings;
  /// Without reductions, each shared access is a step and all orders are tried.
  bool Reduce = true;
  Scheduler Policy;
  /// Also report starvation in the endless runs that this allows.
  std::optional<petri::Fairness> Fairness;
  /// Try each finding under the other schedulers.
  bool ExplainSchedulers = false;
  /// Also report callbacks from outside that run under a lock.
  bool ChecksCallbacks = false;
  /// A stage to print, and where.
  Stage Dump = Stage::None;
  llvm::raw_ostream *DumpStream = nullptr;
};

/// Deterministic, and safe to call from several threads on one module.
EntryResult solve(const ir::Module &M, const ir::Entry &E,
                  const SolverOptions &Options);

} // namespace wakeproof

#endif
