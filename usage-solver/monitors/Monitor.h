/// \file
/// The monitor of a wait: the data that its loop tests, the mutex under which
/// it does so, and the functions that change that data or notify it.
///
/// The loop is found by running it, so it may span calls and lambdas. A sleeper
/// is woken for no reason, and what it reads until it sleeps again is the data
/// of its predicate.

#ifndef WAKEPROOF_USAGE_SOLVER_MONITORS_MONITOR_H
#define WAKEPROOF_USAGE_SOLVER_MONITORS_MONITOR_H

#include "usage-solver/confirm/LockRuns.h"

namespace wakeproof::sites {

/// A thread that sleeps at the monitor's wait, with its predicate false.
struct Sleeper {
  ThreadIndex Thread = 0;
  TermId WaitSet = NoTerm;
  /// The lock under which it has tested its predicate.
  TermId Mutex = NoTerm;
  /// The cells that it has tested.
  std::vector<TermId> Data;
  /// It gives up the mutex on its way round the loop, and not only in the wait.
  bool Unlocks = false;
};

class Monitor {
public:
  Monitor(LockRuns &Runs, const NamedOperation &Wait);

  LockRuns &Runs;
  Executor &Machine;
  const NamedOperation &Wait;
  const std::vector<const NamedOperation *> Notifiers;

  /// The function in which a waiter starts: the nearest that takes the mutex.
  FunctionId waiter() const { return Waiter; }
  /// Whether some run gets to the wait, and whether one gets back to it.
  bool isReached() const { return IsReached; }
  bool hasLoop() const { return HasLoop; }
  llvm::ArrayRef<ir::Symbol> variables() const { return Variables; }
  bool isData(TermId Cell) const;
  /// The functions that change the data, each where it takes a lock or
  /// notifies.
  std::vector<FunctionId> writers() const;
  bool mayNotify(FunctionId F) const { return Notifying[F]; }
  bool mayWrite(FunctionId F) const;
  /// Whether a call of \p F with \p Args may touch the data.
  bool touchesData(FunctionId F, llvm::ArrayRef<TermId> Args) const;

  /// Adds a waiter to \p W, and calls \p Then for each way in which it can get
  /// to the wait. It stands just before the wait, and has not yet fallen
  /// asleep.
  bool
  arrive(World W,
         llvm::function_ref<bool(World &, const Stop &, const Sleeper &)> Then);
  /// Wakes \p T as a notification would.
  bool wake(World &W, ThreadIndex T) const;
  /// Whether \p T is about to sleep at this wait.
  bool isAtWait(const World &W, ThreadIndex T, const Stop &Here) const;

private:
  bool goRound(World Before, ThreadIndex T, const Stop &Sleep,
               llvm::function_ref<bool(World &, const Sleeper &)> Then);
  Sleeper describeRound(const World &W, ThreadIndex T, LogIndex Start) const;
  /// Whether \p Variable is written after its object is set up.
  bool changes(ir::Symbol Variable) const;
  void findPredicate(FunctionId Start);

  const ProjectFacts &Facts;
  FunctionId Waiter;
  llvm::BitVector Notifying;
  std::vector<ir::Symbol> Variables;
  mutable llvm::DenseMap<ir::Symbol, bool> Changes;
  bool IsReached = false;
  bool HasLoop = false;
};

} // namespace wakeproof::sites

#endif
