/// \file
/// A function's usage: what it does to the locks, condition variables and
/// threads that it reaches by paths from its parameters and from globals.
///
/// It is the paper's usage in a normal form that composes in linear time. The
/// *events* are the operations that may block, each with the locks given up
/// before it. The *outcomes* are the ways to end, each with its net change to
/// every lock. Both are guarded by conditions on the function's arguments.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_USAGE_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_USAGE_H

#include "usage-solver/project/Constraints.h"
#include "usage-solver/project/Project.h"

namespace wakeproof::sites {

/// A list of calls, from the outermost down to an instruction.
using ChainId = uint32_t;
constexpr ChainId NoChain = 0;

class CallChains {
public:
  ChainId prepend(CodePoint Call, ChainId Rest) {
    const auto [It, IsNew] =
        Index.try_emplace({Call.key(), Rest}, Links.size());
    if (IsNew)
      Links.emplace_back(Call, Rest);
    return It->second;
  }
  CodePoint first(ChainId Chain) const { return Links[Chain].first; }
  CodePoint last(ChainId Chain) const {
    return rest(Chain) ? last(rest(Chain)) : first(Chain);
  }
  ChainId rest(ChainId Chain) const { return Links[Chain].second; }

private:
  std::vector<std::pair<CodePoint, ChainId>> Links{{}};
  llvm::DenseMap<std::pair<uint64_t, ChainId>, ChainId> Index;
};

/// ir::LockMode, and the lock of a one-time initialization.
enum class HoldMode : uint8_t { Plain, Recursive, Shared, Once };

/// How many levels of a lock a function has taken since it was entered.
struct Hold {
  TermId Lock = NoTerm;
  /// Negative if it has given up levels that its caller took.
  int8_t Count = 0;
  HoldMode Mode = HoldMode::Plain;
  /// Where the count last left 0.
  ChainId Chain = NoChain;
};
using Holds = llvm::SmallVector<Hold, 1>;

/// Whether both have the same locks, as often.
bool sameCounts(const Holds &A, const Holds &B);
int countOf(const Holds &Locks, TermId Lock);

enum class EventKind : uint8_t {
  Acquire, ///< Of Object.
  Wait,    ///< On the condition variable Object. Other is its mutex, if any.
  Block,   ///< On the semaphore, future, latch or barrier Object.
  Join,    ///< Of the handle Object.
  Notify,  ///< Of Object.
  SetKind, ///< The mutex Object gets the kind Other.
  TryAcquire,
  Release, ///< Of Object. Outcomes pass this on, and no event does.
  Poll,    ///< A loop that may be waiting for another thread.
  Unsupported,
  Unseen,   ///< A call of a function of the user's with no body here.
  Callback, ///< A call of a function that the project's user supplies.
  Call,     ///< A model calls Object, which only its caller can resolve.
  Summary,  ///< Each event of the group Group.
};

/// A set of events whose paths mean nothing to callers, so that only their
/// classes count. The group with a function's number has all of its events.
using GroupId = uint32_t;

struct Event {
  EventKind Kind = EventKind::Acquire;
  /// A HoldMode, WaitFlags or BlockKind; for a Notify, whether it wakes all.
  uint8_t Mode = 0;
  /// Of a Wait: no function on the chain holds its mutex.
  bool LacksMutex = false;
  TermId Object = NoTerm;
  TermId Other = NoTerm;
  GroupId Group = 0;
  ChainId Chain = NoChain;
  /// The locks given up. A model also lists those that it has taken.
  Holds Locks;
  Constraints Guard;
  /// Of a Call.
  llvm::SmallVector<TermId, 0> Args;
  /// Of a Call: the field that Object was read from, which its value may hide.
  ir::Symbol Field = 0;
  /// Of an Acquire: the first call of the chain may return with the lock.
  bool IsKept = false;
};

struct Cell {
  TermId Address = NoTerm;
  TermId Value = NoTerm;
  /// Another thread or a callee may have changed it since.
  bool IsStale = false;

  bool operator==(const Cell &) const = default;
};

struct Outcome {
  bool Throws = false;
  /// Shared memory may have changed in ways that Writes does not list.
  bool Interferes = false;
  TermId Result = NoTerm;
  Holds Locks;
  Constraints Guard;
  llvm::SmallVector<Cell, 0> Writes;
};

struct Usage {
  std::vector<Event> Events;
  std::vector<Outcome> Outcomes;

  bool keeps(TermId Lock) const {
    return llvm::any_of(
        Outcomes, [&](const Outcome &O) { return countOf(O.Locks, Lock) > 0; });
  }
  bool isBalanced() const {
    return llvm::all_of(Outcomes,
                        [](const Outcome &O) { return O.Locks.empty(); });
  }
};

} // namespace wakeproof::sites

#endif
