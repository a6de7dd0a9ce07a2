/// \file
/// Finds where threads are stuck although the program can still end. The end of
/// the process frees nobody, but it leaves the component, which is then not
/// terminal. Two kinds of component are judged as if it were:
///
/// 1. One that nothing but the end of the process leaves.
/// 2. One that a fair run may stay in for ever, since only a choice of input
///    leaves it, and from which a run ends the process.
///
/// Invariant: a thread counts as stuck there only if no continuation moves it.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_STALLS_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_STALLS_H

#include "usage-solver/verdict/Blame.h"

namespace wakeproof {

class StallFinder {
public:
  explicit StallFinder(Exploration &Run) : Run(Run) {}

  /// Judges the components that can be judged now and have not been before.
  /// \p Found gets the first node of each.
  void run(llvm::function_ref<void(NodeId, Blame)> Found);

private:
  Blame judgeEnd(llvm::ArrayRef<NodeId> Component);
  /// None if that needs more of the graph.
  std::optional<Blame> judgeStall(llvm::ArrayRef<NodeId> Component);

  Exploration &Run;
  llvm::DenseSet<NodeId> Judged;
};

} // namespace wakeproof

#endif
