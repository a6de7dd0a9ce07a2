/// \file
/// One state of a run that starts in the middle of a program's life.
///
/// Memory starts unknown, and is filled in when it is first read: the method is
/// under-constrained symbolic execution with lazy initialization. Two unknown
/// pointers lead to different objects unless the run has tied them together.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_WORLD_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_WORLD_H

#include "usage-solver/typing/Usage.h"

namespace wakeproof::sites {

using ThreadIndex = unsigned;

struct CallFrame {
  FunctionId Function = NoFunction;
  ir::Label At = 0;
  /// The search entered it to find its goal there, and not to come back.
  bool IsCommitted = false;
  std::vector<TermId> Registers;
  /// It has been called, and has yet to take a step.
  bool IsNew = false;

  CodePoint point() const { return {Function, At}; }
};

/// An index into the log that all states of one search share. 0 is its start.
using LogIndex = uint32_t;

struct HeldLock {
  TermId Lock = NoTerm;
  /// Negative if the thread has given up a lock that it was called with.
  int Count = 0;
  HoldMode Mode = HoldMode::Plain;
  LogIndex Taken = 0;
};

struct SymbolicThread {
  FunctionId Start = NoFunction;
  llvm::SmallVector<TermId, 4> Arguments;
  /// Empty once it has ended.
  std::vector<CallFrame> Stack;
  llvm::SmallVector<HeldLock, 2> Held;
  /// While it sleeps: on what, and the mutex that it has given up.
  TermId WaitSet = NoTerm;
  HeldLock Mutex;
  bool IsNotified = false;
  /// How often it has taken an unknown pointer to lead to some function.
  unsigned Guesses = 0;

  const HeldLock *find(TermId Lock) const {
    const auto *It =
        llvm::find_if(Held, [&](const HeldLock &H) { return H.Lock == Lock; });
    return It == Held.end() ? nullptr : It;
  }
  bool holds(TermId Lock) const { return find(Lock) && find(Lock)->Count > 0; }
};

struct LogEntry {
  enum Sort : uint8_t {
    Start,     ///< The thread calls its function.
    Condition, ///< Object is not 0. Other is the label of the way not taken, if
               ///< the branch is at Where, and else 0.
    Domain,    ///< The same, for a reason outside the run.
    Alias,     ///< The unknown Object is Value.
    Read,      ///< The cell at Object holds Value.
    Write,
    Lock,
    LockShared,
    TryLockFails,
    Unlock,
    Sleep, ///< On Object. Value is its mutex.
    Wake,
    TimeOut,
    Notify, ///< Other has a bit for each thread that it wakes.
    NotifyAll,
    Throw,
    Callback,
    End,
  };
  Sort Kind = Start;
  ThreadIndex Thread = 0;
  LogIndex Previous = 0;
  /// In the innermost function that can hold a site.
  CodePoint Where;
  TermId Object = NoTerm;
  TermId Value = NoTerm;
  unsigned Other = 0;
  /// As World::IsHypothetical.
  bool IsHypothetical = false;
};

/// For each unknown pointer that is tied to another, that other.
using Bindings = llvm::SmallDenseMap<TermId, TermId, 4>;

struct World {
  llvm::SmallVector<SymbolicThread, 2> Threads;
  llvm::DenseMap<TermId, TermId> Memory;
  Constraints Guard;
  Bindings Aliases;
  /// The unknown pointers through which memory has been reached.
  llvm::SmallDenseSet<TermId, 8> Followed;
  /// The new objects whose unwritten cells are unknown, and not 0.
  llvm::SmallDenseSet<TermId, 4> Opaque;
  /// How often each instruction that makes a value or closes a loop has run.
  llvm::DenseMap<uint64_t, unsigned> Executions;
  LogIndex Log = 0;
  /// The steps only ask what a sleeper would do, and are no part of a schedule.
  bool IsHypothetical = false;
  /// At how many points of this path a scenario has let a waiter in.
  unsigned Arrivals = 0;
  /// The last branch that no earlier path had taken.
  unsigned Novelty = 0;
};

} // namespace wakeproof::sites

#endif
