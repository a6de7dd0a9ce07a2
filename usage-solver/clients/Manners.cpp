#include "usage-solver/clients/Manners.h"

namespace wakeproof {

using namespace ir;

void Manners::observe(const Exploration &Run) {
  for (const EdgeId Id : Run.firedEdges()) {
    const Edge &Did = Run.Usages.edge(Id);
    Holding.insert(Did.ReturnsHolding);
    Releasing.insert(Did.ReleasesIn.begin(), Did.ReleasesIn.end());
    if (Did.Ends == Ending::Misuse &&
        (Did.Misuse == MisuseKind::UnlockWithoutLock ||
         Did.Misuse == MisuseKind::WaitWithoutLock))
      NeedingLock.insert(Did.During);
    else if (Did.Limit && Did.Limit->Limit == Verdict::Unknown)
      Unfollowed.try_emplace(Did.During, *Did.Limit);
  }
}

void Manners::reconsider(const Exploration &Later) {
  Manners Shown;
  Shown.observe(Later);
  if (Shown.NeedingLock.empty() &&
      llvm::all_of(Shown.Releasing, [&](Symbol Method) {
        return Releasing.contains(Method) || Holding.contains(Method);
      }))
    Releasing.insert(Shown.Releasing.begin(), Shown.Releasing.end());
}

bool Manners::locksOnPurpose(Symbol Method) const {
  return NeedingLock.contains(Method) ||
         (Holding.contains(Method) &&
          (!NeedingLock.empty() || !Releasing.contains(Method)));
}

bool Manners::isGuard(const Entry &Class) const {
  return llvm::any_of(Class.Constructors,
                      [&](Symbol C) { return Holding.contains(C); });
}

const Caveat *Manners::whyUnfollowed(Symbol Method) const {
  const auto It = Unfollowed.find(Method);
  return It == Unfollowed.end() ? nullptr : &It->second;
}

} // namespace wakeproof
