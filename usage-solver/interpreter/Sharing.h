/// \file
/// Learns where threads must be interleaved.
///
/// A step runs on through every access that no other thread can race with. That
/// is assumed of all cells at first, and checked on the edges that the search
/// has fired; where it fails, the search starts again with shorter steps.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_SHARING_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_SHARING_H

#include "usage-solver/interpreter/Edge.h"
#include "usage-solver/interpreter/ThreadState.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"

namespace wakeproof {

/// What outlasts a restart.
struct Lessons {
  /// Families of cells that threads race on, and of locks that are tried.
  llvm::DenseSet<uint32_t> Racy;
  llvm::DenseMap<Site, Identity> Identities;
  /// Take every shared access and every operation as a step of its own.
  bool Unreduced = false;
  /// Tell all threads apart, so that a group is a thread.
  bool NamesAll = false;
  /// Start a step at each operation on a synchronization object or an atomic.
  bool OneAction = false;
  /// Threads act on each other, so each step first looks whether it may run.
  /// Implies the three above.
  bool Controls = false;
  /// The threads are fair threads. Implies Controls.
  bool Instants = false;
  /// Note who holds a semaphore's permits and spin locks.
  bool TracksPermits = false;
  /// Fold the first thread's arrays and counts, for a proof.
  bool Folds = false;
  /// Each input takes this value, or the nearest that it can.
  std::optional<int64_t> Pinned;
  /// The positions of the methods that a client may call. Empty for all.
  llvm::SmallVector<uint32_t, 2> Methods;
  /// Goes up with each lesson.
  unsigned Version = 0;
};

class Sharing {
public:
  Sharing(const Catalog &Names, const StateTable &States, Lessons &Learnt)
      : Names(Names), States(States), Learnt(Learnt) {}

  void observe(const Edge &E);
  /// Updates the lessons. True if the edges so far were cut too coarsely.
  bool learn();

private:
  struct Family {
    /// Who forks the group.
    llvm::SmallSetVector<GroupId, 1> Parents;
    bool IsMultiple = false;
  };
  using Use = std::pair<GroupId, Access>;

  bool learnRaces();
  bool isMultiple(GroupId G, unsigned Depth = 0) const;
  bool excludesChild(const Use &Parent, GroupId Child) const;
  bool mayRace(const Use &A, const Use &B) const;

  const Catalog &Names;
  const StateTable &States;
  Lessons &Learnt;
  llvm::DenseMap<GroupId, Family> Groups;
  llvm::MapVector<CellId, std::vector<Use>> Uses;
  llvm::SmallVector<CellId> Tried;
  llvm::SmallVector<std::pair<Site, Identity>> Identities;
};

} // namespace wakeproof

#endif
