#include "usage-solver/clients/LockingProtocol.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof {

using namespace ir;

void LockingProtocol::observe(const Exploration &Run) {
  for (const EdgeId Id : Run.firedEdges()) {
    const Edge &Did = Run.Transitions.edge(Id);
    Holding.insert(Did.ReturnsHolding);
    Initializing.insert(Did.LosesThread);
    LeavesThread |= !Did.Orphans.Bounds.empty();
    Releasing.insert(Did.ReleasesIn.begin(), Did.ReleasesIn.end());
    if (Did.Ends == Ending::Misuse &&
        (Did.Misuse == MisuseKind::UnlockWithoutLock ||
         Did.Misuse == MisuseKind::WaitWithoutLock))
      NeedingLock.insert(Did.During);
    else if (Did.Limit && Did.Limit->Limit == Verdict::Unknown)
      Unfollowed.try_emplace(Did.During, *Did.Limit);
  }
  findInitializers(Run);
}

/// A method initializes a lock if it sets an attribute of an object that some
/// call locks.
void LockingProtocol::findInitializers(const Exploration &Run) {
  const Catalog &Names = Run.Context.Names;
  auto Owner = [&](CellId C) {
    return std::pair(Names.cell(C).Object, Names.parent(Names.cell(C).Path));
  };
  llvm::DenseSet<std::pair<RootId, PathId>> Locks;
  for (const EdgeId Id : Run.firedEdges())
    for (const Act A : Run.Transitions.edge(Id).Acts)
      if (A.Kind == Act::Acquire)
        Locks.insert(Owner(A.Object));
  for (const EdgeId Id : Run.firedEdges())
    for (const auto &[Method, Cell] : Run.Transitions.edge(Id).Configures)
      if (Locks.contains(Owner(Cell)))
        Initializing.insert(Method);
}

void LockingProtocol::observeLater(const Exploration &Run) {
  LockingProtocol Later;
  Later.observe(Run);
  Initializing.insert(Later.Initializing.begin(), Later.Initializing.end());
  // If a second method lets go, then that is how the lock is given back.
  if (Later.NeedingLock.empty() &&
      llvm::all_of(Later.Releasing, [&](Symbol Method) {
        return Releasing.contains(Method) || Holding.contains(Method);
      }))
    Releasing.insert(Later.Releasing.begin(), Later.Releasing.end());
}

bool LockingProtocol::locksOnPurpose(Symbol Method) const {
  return NeedingLock.contains(Method) ||
         (Holding.contains(Method) &&
          (!NeedingLock.empty() || !Releasing.contains(Method)));
}

bool LockingProtocol::isGuard(const Entry &Class) const {
  return llvm::any_of(Class.Constructors,
                      [&](Symbol C) { return Holding.contains(C); });
}

const Caveat *LockingProtocol::whyUnfollowed(Symbol Method) const {
  const auto It = Unfollowed.find(Method);
  return It == Unfollowed.end() ? nullptr : &It->second;
}

} // namespace wakeproof
