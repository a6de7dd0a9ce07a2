/// \file
/// Gives the first thread finitely many states although it fills a vector with
/// any number of identical threads. This is a counter abstraction, by
/// run-length encoding: a run of equal elements to which no address points
/// becomes one element and a counter of its repeats. An address that steps onto
/// it takes one repeat out again.
///
/// Invariants:
/// 1. Only private arrays of the first thread are folded, and only under
///    SearchMode::Folds.
/// 2. Folding is exact while addresses move by one element at a time. Anything
///    else cuts the run off, so that no proof rests on it.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_FOLDING_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_FOLDING_H

#include "usage-solver/interpreter/Memory.h"
#include "usage-solver/interpreter/Values.h"

namespace wakeproof::step {

class Folding : Part {
public:
  Folding(Transaction &Tx, Memory &Mem, Values &Val)
      : Part(Tx), Mem(Mem), Val(Val) {}

  /// Folds the thread's arrays, loop indices and inputs at the end of a step.
  void fold();
  /// Moves an address within a folded array.
  Value stepWithinFolded(Value Base, int64_t Distance);

private:
  Value repeatCounter(int64_t Counter);
  void foldArray(uint32_t Object, PathId Array,
                 llvm::DenseSet<int64_t> &Counters);
  void foldLoopIndex();
  void foldInputs();

  Memory &Mem;
  Values &Val;
};

} // namespace wakeproof::step

#endif
