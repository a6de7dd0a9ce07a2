#include "usage-solver/clients/Manners.h"

namespace wakeproof {

using namespace ir;

void Manners::observe(const Exploration &Run) {
  for (const EdgeId Id : Run.firedEdges()) {
    const Edge &Did = Run.Transitions.edge(Id);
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

/// Whether the sole client can get rid of a lock that a call has left it with.
static bool givesLockBack(const Exploration &Run) {
  const petri::Graph &G = Run.graph();
  llvm::SetVector<NodeId> After;
  for (NodeId N = 0; N < G.size(); ++N)
    for (const petri::Firing &F : G.firings(N))
      if (Run.Net.edge(F.Transition).ReturnsHolding)
        After.insert(F.Target);
  for (size_t Next = 0; Next < After.size(); ++Next)
    for (const petri::Firing &F : G.firings(After[Next])) {
      const Edge &E = Run.Net.edge(F.Transition);
      if (E.EndsCall && !E.ReturnsHolding &&
          Run.Transitions.States.info(E.From).Group != FirstThread)
        return true;
      After.insert(F.Target);
    }
  return false;
}

/// Whether the name suggests that the method returns holding a lock on purpose,
/// for a function to release that no synthesized client can call.
static bool soundsLikeLocking(llvm::StringRef Name) {
  Name = Name.substr(Name.rfind(':') + 1);
  return llvm::any_of(
      std::array{"lock", "acquire", "enter", "begin", "start", "open", "take",
                 "hold", "grab", "claim", "borrow", "checkout", "reserve",
                 "get", "pause", "suspend", "freeze", "operator"},
      [&](const char *Word) { return Name.contains_insensitive(Word); });
}

void Manners::reconsider(const Exploration &Later) {
  Manners Shown;
  Shown.observe(Later);
  if (Shown.NeedingLock.empty() &&
      llvm::all_of(Shown.Releasing, [&](Symbol Method) {
        return Releasing.contains(Method) || Holding.contains(Method);
      }))
    Releasing.insert(Shown.Releasing.begin(), Shown.Releasing.end());
  if (!Later.isComplete() || !Shown.NeedingLock.empty() ||
      !Shown.Unfollowed.empty() || givesLockBack(Later))
    return;
  const ModuleView &View = *Later.program().View;
  for (const Symbol Method : Holding)
    if (const Function *F = View.function(Method);
        F && !soundsLikeLocking(View.text(F->DisplayName)))
      Releasing.insert(Method);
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
