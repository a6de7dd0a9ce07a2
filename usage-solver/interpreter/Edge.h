/// \file
/// The result of one step, as a guarded command: where the shared cells have
/// certain values, a thread goes from one state to the next and updates those
/// cells.
///
/// Invariants:
/// 1. Changes has one entry for each cell in the guard.
/// 2. To is a state exactly if the edge ends with Ending::Pause.
/// 3. Running the step again with Choices, under the same guard, gives the same
///    edge.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_EDGE_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_EDGE_H

#include "usage-solver/interpreter/ThreadState.h"

namespace wakeproof {

using EdgeId = uint32_t;

/// A cell that is only read has Before equal to After.
struct Change {
  CellId Cell = NoCell;
  FactId Before = 0;
  FactId After = 0;

  bool operator==(const Change &) const = default;
};

/// A prefix of the paper's usages, or what C++ adds to them.
struct Act {
  enum Sort : uint8_t {
    Acquire,
    Try,
    Release,
    Wait,
    Notify,
    NotifyAll,
    Section,
    Fork,
    Join,
  };
  Sort Kind = Acquire;
  /// A cell, the state of the new thread, or the group that is joined.
  uint32_t Object = 0;

  bool operator==(const Act &) const = default;
};

inline bool notifies(Act A) {
  return A.Kind == Act::Notify || A.Kind == Act::NotifyAll;
}

/// What a step does with a cell that it treats as a token count.
struct Count {
  /// We assume that no counter overflows.
  static constexpr int64_t Unlimited = int64_t{1} << 30;

  CellId Cell = NoCell;
  int64_t Low = 0;
  int64_t High = Unlimited;
  int64_t Delta = 0;
};

/// A shared access, with what Sharing needs to tell whether it races.
struct Access {
  CellId Cell = NoCell;
  bool IsWrite = false;
  /// The locks that protect it.
  llvm::SmallVector<std::pair<CellId, bool /*IsShared*/>, 1> Locks;
  GroupSet Children;

  bool operator==(const Access &) const = default;
};

/// A loop of a thread, by the jump that closes it.
struct LoopSite {
  uint32_t Depth = ~0U;
  Site Latch = NoSite;

  bool isOutside(LoopSite Other) const {
    return Depth < Other.Depth || (Depth == Other.Depth && Latch > Other.Latch);
  }
};

enum class Ending : uint8_t {
  Pause, ///< The thread goes on from Edge::To.
  ThreadEnd,
  Exit, ///< The program ends in good order.
  Abort,
  Misuse,
  CutOff,  ///< We cannot follow the thread further.
  Relearn, ///< The threads of Edge::Fork need the identity Edge::Needs.
};

struct Edge {
  StateId From = NoState;
  StateId To = NoState;
  Ending Ends = Ending::Pause;
  llvm::SmallVector<Change, 4> Changes;
  llvm::SmallVector<Count, 0> Counts;
  llvm::SmallVector<Act, 2> Acts;
  /// A wait set that must have no sleeper.
  CellId NeedsNoSleeper = NoCell;
  /// The alternatives that it took, from which it can be run again.
  llvm::SmallVector<uint16_t, 2> Choices;

  bool IsSpurious = false;
  /// It commutes with whatever other threads do, so it may as well go first.
  bool IsIndependent = true;
  /// It was cut in a loop. It must not always go first, or it could keep all
  /// other threads waiting.
  bool IsLong = false;
  /// It may have let go of the last reference to a shared object.
  bool MayDropRoots = false;
  /// It skipped code that might have changed everything.
  bool IsBlind = false;
  /// It skipped a construct that might have woken or started a thread.
  bool SkipsConstruct = false;
  llvm::SmallVector<AliasClass, 0> Clobbers;
  bool WritesData = false;
  /// It read an atomic, or read a shared number under a lock.
  bool Polls = false;
  /// It compared a time in a way that may come out either way.
  bool TestsClock = false;
  /// It calls exit(), so only the handlers are left to run.
  bool BeginsExit = false;
  /// It does that or ends the program, with a status that says failure.
  bool Fails = false;
  /// Before any write it went round a loop that it had started in.
  bool Retests = false;
  /// It went round such a loop after a write.
  bool RetestsLate = false;
  LoopSite Outermost;
  /// It went round a loop with no exit, or made a process's tail call.
  bool BeginsRound = false;
  /// Under SearchMode::OneAction: it starts with what schedulers count as a
  /// step.
  bool IsAction = false;
  bool Yields = false;

  /// If it branched on a value that is not followed: why that may be wrong, and
  /// a digest of the free choices that came before.
  std::shared_ptr<const Caveat> Guess;
  uint32_t ChoicesBeforeGuess = 0;
  /// At some guess the thread held a lock, or was not the only one.
  bool GuessesMidway = false;
  std::shared_ptr<const Caveat> Limit;

  ir::MisuseKind Misuse = ir::MisuseKind::UnlockWithoutLock;
  ir::Location MisuseAt;
  Site Fork = NoSite;
  Identity Needs = Identity::Named;
  /// It forks a thread whose like may be running already.
  llvm::SmallVector<GroupId, 0> Multiplies;
  /// The groups that the thread has forked and not joined when it ends.
  GroupSet Orphans;
  /// Locks that cannot be elided: it tries them, or waits or writes under them.
  /// Under SearchMode::ElidesLocks, also those that it ends with.
  llvm::SmallVector<CellId, 0> NeedsLocks;
  /// An elided lock, and one that it takes under that.
  llvm::SmallVector<std::pair<CellId, CellId>, 0> Nestings;
  /// It gives a permit that the thread had not taken.
  llvm::SmallVector<CellId, 0> Grants;
  std::vector<Access> Accesses;

  // Under a synthesized client, by the names of its calls.
  bool EndsCall = false;
  /// The call in which it ended, or met its limit.
  ir::Symbol During = 0;
  ir::Symbol ReturnsHolding = 0;
  /// The call that stores a new thread's handle over one that is still to be
  /// joined.
  ir::Symbol LosesThread = 0;
  llvm::SmallVector<ir::Symbol, 0> ReleasesIn;
  /// The calls that set a model's attribute, such as a mutex's kind, each with
  /// the cell.
  llvm::SmallVector<std::pair<ir::Symbol, CellId>, 0> Configures;
};

/// Whether a proof may rest on \p E: it is exact, and no fault in itself.
inline bool isPlain(const Edge &E) {
  return !E.Limit && !E.Guess && E.Ends <= Ending::Exit;
}

/// What keeps a thread from moving.
struct Blocker {
  Obstacle Kind = Obstacle::None;
  ir::BlockKind Primitive = ir::BlockKind::Other;
  /// The lock, wait set or other object.
  CellId Object = NoCell;
  GroupId Joins = NoGroup;
  /// The thread itself holds the lock.
  bool IsOwn = false;
  bool IsExposed = false;
};

/// One line of a schedule, before it has names.
struct Event {
  Action Kind = Action::End;
  CellId Object = NoCell;
  Value Seen;
  /// For an input or a client's call.
  std::string Label;
  std::string Detail;
  /// For a fork, the new state; for a join or detach, the group; for a
  /// notification, its position among the acts.
  uint32_t Other = 0;
  /// The innermost and the outermost place outside the library.
  Site At = NoSite;
  Site Outermost = NoSite;
  llvm::SmallVector<CellId, 2> Held;
  /// The thread's frames. Action::End also stands for getting no further.
  llvm::SmallVector<Frame, 0> Stack;
};

} // namespace wakeproof

#endif
