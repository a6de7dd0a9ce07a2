/// \file
/// Decides from a wait-for graph whether it shows a fault, of what kind, and
/// whose. A cycle is a deadlock in the classic sense; the other faults are read
/// from the threads at which the paths end.
///
/// Invariant: a graph gives at most one hang, with the plainest cause that
/// fits, and the thread to blame is the first of its stuck threads.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_BLAME_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_BLAME_H

#include "usage-solver/verdict/WaitForGraph.h"

namespace wakeproof {

struct Hang {
  Fault Kind = Fault::LostWakeup;
  std::vector<Waiter> Waiters;
  /// Positions among the waiters: the one to blame, then all others that are
  /// stuck.
  llvm::SmallVector<unsigned> Stuck;
  /// Equal for hangs with one cause.
  std::vector<uint32_t> Identity;
};

/// Whether \p H is a cycle of locks and joins, which nothing outside can undo.
bool isDeadlock(const Hang &H);

struct Blame {
  std::optional<Hang> Found;
  /// Set if a thread is stuck in a way that is not reported.
  std::optional<Caveat> Unreported;
};

/// For a terminal component.
Blame assignBlame(const Exploration &Run, std::vector<Waiter> Waiters);

/// For a component in which the process is about to end. Only a cycle of locks
/// and joins is a fault there, since the end cuts any other wait short.
Blame blameDeadlock(const Exploration &Run, std::vector<Waiter> Waiters);

/// For a component that an input may leave. \p EndsWell says that the process
/// may then end without a failure.
Blame blameStall(const Exploration &Run, std::vector<Waiter> Waiters,
                 bool EndsWell);

} // namespace wakeproof

#endif
