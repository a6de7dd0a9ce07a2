/// \file
/// Infers a usage for each function that synchronizes, callees first, and keeps
/// what it sees on the way: the operations in each function, what is done under
/// each lock, and the paths that do not give a lock back.
///
/// Each function is typed once, whatever calls it. A recursive call counts as
/// all that its callee may do to each class of locks, and as leaving the locks
/// as they were.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_TYPING_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_TYPING_H

#include "usage-solver/project/ProjectFacts.h"
#include "usage-solver/typing/Usage.h"

namespace wakeproof::sites {

/// An event as one function sees it. Its paths are in the terms of the function
/// in which its chain starts.
struct Operation {
  EventKind Kind = EventKind::Acquire;
  uint8_t Mode = 0;
  TermId Object = NoTerm;
  /// As Event::Other.
  TermId Other = NoTerm;
  /// The start of Object that the function itself spells out. Wrappers that it
  /// calls add the rest.
  TermId Name = NoTerm;
  ChainId Chain = NoChain;
  /// Of a Release: where the function got the lock, if it did.
  ChainId Taken = NoChain;
  /// Of a Summary.
  GroupId Group = 0;
  /// As Event::IsKept.
  bool IsKept = false;

  auto operator<=>(const Operation &) const = default;
};

/// Something that may block, or is not known, done while a lock is held.
struct Nesting {
  Hold Outer;
  Operation Inner;
};

struct Imbalance {
  enum Sort : uint8_t {
    /// A path ends with the lock, and nothing tells it from one that does not.
    Leak,
    /// A path throws with the lock.
    LeakOnThrow,
    /// A path gives the lock up once more than its siblings.
    ExtraRelease,
    /// A thread waits without the mutex.
    WaitWithoutLock,
  };
  Sort Kind = Leak;
  Hold Lock;
};

/// Why the usage of a function may say too little about a lock.
struct Approximation {
  enum Sort : uint8_t {
    /// The function has too many paths.
    OverBudget,
    /// A release was matched with an acquisition by another path.
    AssumedAlias,
    /// A recursive or indirect call takes or releases it for its caller.
    UnbalancedCall,
  };
  Sort Kind = OverBudget;
  CodePoint Where;
  /// NoTerm for all locks of the function.
  TermId Lock = NoTerm;
};

struct FunctionType {
  Usage Summary;
  std::vector<Operation> Operations;
  std::vector<Nesting> Nestings;
  std::vector<Imbalance> Imbalances;
  std::vector<Approximation> Approximations;
};

struct EventGroup {
  std::vector<Operation> Members;
  std::vector<GroupId> Includes;
};

class Typing {
public:
  explicit Typing(const ProjectFacts &Facts);

  const ProjectFacts &Facts;
  CallChains Chains;

  /// Null if \p F was not worth typing.
  const FunctionType *operator[](FunctionId F) const { return Types[F].get(); }
  const EventGroup &group(GroupId Id) const { return Groups[Id]; }
  size_t numGroups() const { return Groups.size(); }
  FunctionId functionOf(ChainId Chain) const {
    return Chains.first(Chain).Function;
  }

  /// Types \p Functions and their callers again, as if the former gave back
  /// what they take. Their holds become leaks, which then do not spread.
  void declareLeaks(llvm::ArrayRef<FunctionId> Functions);

  // For the typing of one function.

  /// Null while \p F is being typed.
  const Usage *usageOf(FunctionId F);
  bool leaks(FunctionId F) const { return Leaking[F]; }
  GroupId addGroup(EventGroup New);

private:
  void typeAll();

  std::vector<std::unique_ptr<FunctionType>> Types;
  std::vector<EventGroup> Groups;
  llvm::BitVector InProgress, IsRecursive, Leaking;
};

} // namespace wakeproof::sites

#endif
