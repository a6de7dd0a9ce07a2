/// \file
/// Builds the wait-for graph of a component: what holds each thread
/// up, and which threads could let it go on. For a sleeper, that is found by
/// running other threads ahead, alone.
///
/// Invariant: there is one waiter for each thread in the component's first
/// marking, and each edge leads to one of them.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_WAITFORGRAPH_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_WAITFORGRAPH_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

struct Waiter {
  StateId State = NoState;
  /// Obstacle::Loop if it moves within the component.
  Blocker Blocked;
  /// Its outermost loop has no exit, or it does not stay in any.
  bool IsEndless = false;
  /// Only exit() or a throw can leave its loop.
  bool CanBreakOut = false;
  /// An input or the clock may let it out of its loop.
  bool MayLeave = false;
  /// Its loop reads what other threads could change, and writes nothing.
  bool OnlyPolls = false;
  LoopSite Loop;
  /// After a wake-up it would test a predicate again.
  bool Retests = false;
  /// A spurious wake-up would show its predicate to be true.
  bool IsOverdue = false;
  /// It could move, but the scheduler never lets it.
  bool IsPassedOver = false;
  /// The data and the locks that its predicate or its loop tests.
  llvm::SmallVector<CellId> Tests;
  /// The threads that it waits for, as positions among the waiters.
  llvm::SmallVector<unsigned, 2> WaitsFor;
};

/// The threads in the first marking of \p Component, one for each token.
/// \p Component is sorted.
std::vector<Waiter> buildWaitForGraph(Exploration &Run,
                                      llvm::ArrayRef<NodeId> Component);

} // namespace wakeproof

#endif
