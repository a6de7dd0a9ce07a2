/// \file
/// What threads do to each other and to the scheduler: suspend, resume,
/// terminate, atomic blocks, a limit on threads, and yielding. A thread's state
/// is its own, so others act on it through cells of its group, and each of its
/// steps starts by reading those.
///
/// Invariant: a thread is controlled only under SearchMode::Controls, where
/// each group is one named thread.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_THREADCONTROL_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_THREADCONTROL_H

#include "usage-solver/interpreter/Memory.h"

namespace wakeproof::step {

/// What the cell Hidden::Status of a named thread holds.
enum Status : uint8_t { Unused, Running, Ended, RunningDetached };

class ThreadControl : Part {
public:
  ThreadControl(Transaction &Tx, Memory &Mem) : Part(Tx), Mem(Mem) {}

  // At the start of a step.
  /// If the thread has been terminated, takes the value that it is to return.
  std::optional<Value> takeTermination();
  /// Blocks the step if the thread may not run. Returns the other thread that
  /// is in an atomic block, or NoGroup.
  GroupId checkRunnable();

  /// Discards the step, as \p Owner is in an atomic block. A thread that could
  /// not have moved anyway keeps its own reason.
  void yieldToAtomicBlock(GroupId Owner);
  /// Returns false if the fork has blocked or failed.
  bool beginFork(const Statement &S);
  void noteFork(GroupId Child);
  /// Clears the cells of this thread, which ends.
  void noteEnd();
  /// Reads whether the thread \p G has yet to end.
  bool testAlive(GroupId G);

  /// Op::Suspend, Op::Resume, Op::Terminate or Op::IsAlive.
  void control(const Statement &S);
  void atomicBlock(bool Begins);
  void yield();
  /// The thread is done until the next instant.
  void rest();

private:
  void markFirstThreadRunning();
  bool applyControl(const Statement &S, GroupId G);
  void leaveAtomicBlock();

  Memory &Mem;
};

} // namespace wakeproof::step

#endif
