/// \file
/// Learns where threads must be interleaved, by a lockset analysis that also
/// knows the order of forks and joins.
///
/// A step runs on through every access that no other thread can race with. That
/// is assumed of all cells at first, and checked on the edges that the search
/// has fired. Where it fails, the search starts again with shorter steps.
///
/// Lock elision is checked in the same way. A lock may leave the net if each
/// hold of it ends within its step and covers no write, and if it lies on no
/// cycle of such locks. No thread then waits for it for long, and it orders
/// nothing.
///
/// Invariant: a search is judged only after learn() has found nothing new in
/// it.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_SHARING_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_SHARING_H

#include "usage-solver/interpreter/Edge.h"
#include "usage-solver/interpreter/SearchMode.h"
#include "usage-solver/interpreter/ThreadState.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"

namespace wakeproof {

/// What the searches of a program have learnt. It outlasts a restart, and only
/// grows.
struct Refinements {
  /// Families of cells that threads race on, and of locks that are tried.
  llvm::DenseSet<uint32_t> Racy;
  /// How the threads of each fork must be told apart.
  llvm::DenseMap<Site, Identity> Identities;
  /// Each family of locks that has been taken, and whether the net needs it.
  llvm::DenseMap<uint32_t, bool> NeededLocks;
  /// The alias classes that an obstacle may change; see step::Clobbering.
  llvm::DenseSet<AliasClass> Clobbered;
  /// Goes up with each change.
  unsigned Version = 0;
};

class Sharing {
public:
  Sharing(const Catalog &Names, const StateTable &States,
          const SearchMode &Mode, Refinements &Learnt)
      : Names(Names), States(States), Mode(Mode), Learnt(Learnt) {}

  void observe(const Edge &E);
  /// Updates the refinements. True if the edges so far were cut too coarsely.
  bool learn();

private:
  struct Family {
    /// Who forks the group.
    llvm::SmallSetVector<GroupId, 1> Parents;
    bool IsMultiple = false;
    /// It may outlive its parent. Another thread of the parent's group then
    /// runs beside it without having forked it.
    bool IsOrphaned = false;
  };
  using Use = std::pair<GroupId, Access>;

  bool learnRaces();
  bool learnLocks();
  bool isMultiple(GroupId G, unsigned Depth = 0) const;
  bool excludesChild(const Use &Parent, GroupId Child) const;
  bool mayRace(const Use &A, const Use &B) const;

  const Catalog &Names;
  const StateTable &States;
  const SearchMode &Mode;
  Refinements &Learnt;
  llvm::DenseMap<GroupId, Family> Groups;
  llvm::MapVector<CellId, std::vector<Use>> Uses;
  llvm::SmallVector<CellId> Tried;
  llvm::SmallVector<CellId> Needed;
  llvm::SmallVector<AliasClass> Clobbered;
  /// The order in which families of elided locks are taken.
  llvm::SetVector<std::pair<uint32_t, uint32_t>> LockOrder;
  llvm::SmallVector<std::pair<Site, Identity>> Identities;
};

} // namespace wakeproof

#endif
