// Valmari's deletion algorithm: all transitions together are stubborn. Take out
// one enabled transition after the other, along with all that the rules then
// forbid, unless that leaves nothing enabled.

#include "petri/search/Stubborn.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

StubbornSets::StubbornSets(const Net &N)
    : Groups(N.Places.size() * Roles), Memberships(N.Transitions.size()),
      Statuses(N.Transitions.size()), Broken(Groups.size()) {
  for (auto [Index, T] : enumerate(N.Transitions)) {
    TransitionId Id = Index;
    // Two transitions are rivals when they play opposite roles at a place.
    auto Play = [&](PlaceId P, Role Own, Role Opposite) {
      Memberships[Id].push_back(group(P, Own));
      Groups[group(P, Opposite)].Rivals.push_back(Id);
    };
    for (const Change &C : effectOf(T)) {
      if (C.Tokens > 0)
        Play(C.Place, Raisers, Inhibited);
      else
        Play(C.Place, Lowerers, Takers);
    }
    for (const Arc &A : T.Takes) {
      Play(A.Place, Takers, Lowerers);
      Groups[group(A.Place, Raisers)].Lifts.push_back({Id, A.Weight});
    }
    for (const Arc &A : T.Inhibitors) {
      Play(A.Place, Inhibited, Raisers);
      Groups[group(A.Place, Lowerers)].Lifts.push_back({Id, A.Weight});
    }
  }
}

/// Returns false if the attempt under way cannot succeed.
inline bool StubbornSets::remove(TransitionId T) {
  Status Was = Statuses[T];
  if (Was == Needed || (Was == Removable && --EnabledLeft == 0))
    return false;
  RemovedLog.push_back({T, Was});
  Statuses[T] = Removed;
  return true;
}

inline bool StubbornSets::breakGroup(GroupId G, const Marking &M) {
  Broken[G] = true;
  BrokenLog.push_back(G);
  for (TransitionId T : Groups[G].Rivals)
    if ((Statuses[T] == Removable || Statuses[T] == Needed) && !remove(T))
      return false;
  uint64_t Tokens = M[G / Roles];
  bool LiftsInhibitors = G % Roles == Lowerers;
  for (const Obstacle &O : Groups[G].Lifts) {
    if ((Tokens >= O.Weight) != LiftsInhibitors)
      continue;
    DisablingLog.push_back(O.Transition);
    if (--DisablingArcs[O.Transition] == 0)
      remove(O.Transition);
  }
  return true;
}

bool StubbornSets::tryRemove(TransitionId T, const Marking &M) {
  RemovedLog.clear();
  BrokenLog.clear();
  DisablingLog.clear();
  size_t EnabledBefore = EnabledLeft;
  bool Possible = remove(T);
  for (size_t Next = 0; Possible && Next != RemovedLog.size(); ++Next)
    Possible = all_of(Memberships[RemovedLog[Next].first],
                      [&](GroupId G) { return Broken[G] || breakGroup(G, M); });
  if (Possible)
    return true;

  for (auto [Id, Was] : RemovedLog)
    Statuses[Id] = Was;
  for (GroupId G : BrokenLog)
    Broken[G] = false;
  for (TransitionId Id : DisablingLog)
    ++DisablingArcs[Id];
  EnabledLeft = EnabledBefore;
  return false;
}

ArrayRef<TransitionId> StubbornSets::choose(const Enabledness &At,
                                            ArrayRef<TransitionId> Enabled) {
  if (Enabled.size() <= 1)
    return Enabled;
  std::fill(Statuses.begin(), Statuses.end(), Disabled);
  std::fill(Broken.begin(), Broken.end(), false);
  DisablingArcs = At.obstacles();
  for (TransitionId T : Enabled)
    Statuses[T] = Removable;
  EnabledLeft = Enabled.size();

  Chosen.clear();
  for (TransitionId T : Enabled) {
    if (Statuses[T] == Removable && !tryRemove(T, At.marking())) {
      Statuses[T] = Needed;
      Chosen.push_back(T);
    }
  }
  return Chosen;
}

} // namespace wakeproof::petri
