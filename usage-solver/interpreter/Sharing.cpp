#include "usage-solver/interpreter/Sharing.h"

namespace wakeproof {

void Sharing::observe(const Edge &E) {
  const GroupId Self = States.info(E.From).Group;
  if (E.Ends == Ending::Relearn)
    Identities.emplace_back(E.Fork, E.Needs);
  for (const Act A : E.Acts) {
    if (A.Kind == Act::Fork)
      Groups[States.info(A.Object).Group].Parents.insert(Self);
    else if (A.Kind == Act::Try)
      Tried.push_back(A.Object);
    else if (A.Kind == Act::Acquire)
      Learnt.NeededLocks.try_emplace(Names.cell(A.Object).Family, false);
  }
  Needed.append(E.NeedsLocks);
  Clobbered.append(E.Clobbers);
  for (const auto &[Outer, Inner] : E.Nestings)
    LockOrder.insert({Names.cell(Outer).Family, Names.cell(Inner).Family});
  for (const GroupId G : E.Multiplies)
    Groups[G].IsMultiple = true;
  if (Self != FirstThread)
    E.Orphans.forEach([&](GroupId G) { Groups[G].IsOrphaned = true; });
  for (const Access &A : E.Accesses) {
    std::vector<Use> &Known = Uses[A.Cell];
    if (llvm::none_of(Known, [&](const Use &U) {
          return U.first == Self && U.second == A;
        }))
      Known.emplace_back(Self, A);
  }
}

bool Sharing::isMultiple(GroupId G, unsigned Depth) const {
  const auto It = Groups.find(G);
  if (It == Groups.end() || Names.group(G).KnownBy == Identity::Named)
    return false;
  const Family &F = It->second;
  return F.IsMultiple || F.IsOrphaned || F.Parents.size() != 1 ||
         Depth > Groups.size() || isMultiple(F.Parents.front(), Depth + 1);
}

/// Whether \p Parent comes before the fork or after the join of \p Child.
bool Sharing::excludesChild(const Use &Parent, GroupId Child) const {
  const auto It = Groups.find(Child);
  return It != Groups.end() && !It->second.IsOrphaned &&
         It->second.Parents.size() == 1 &&
         It->second.Parents.front() == Parent.first &&
         !isMultiple(Parent.first) && !Parent.second.Children.contains(Child);
}

bool Sharing::mayRace(const Use &A, const Use &B) const {
  if (!A.second.IsWrite && !B.second.IsWrite)
    return false;
  for (const auto &[Lock, IsShared] : A.second.Locks)
    for (const auto &[Other, IsOtherShared] : B.second.Locks)
      if (Lock == Other && !(IsShared && IsOtherShared))
        return false;
  if (A.first == B.first)
    return isMultiple(A.first);
  return !excludesChild(A, B.first) && !excludesChild(B, A.first);
}

bool Sharing::learn() {
  bool Changed = false;
  for (const auto &[Fork, Needs] : std::exchange(Identities, {})) {
    Identity &Known = Learnt.Identities[Fork];
    Changed |= Needs > Known;
    Known = std::max(Known, Needs);
  }
  for (const AliasClass Cells : std::exchange(Clobbered, {}))
    Changed |= Learnt.Clobbered.insert(Cells).second;
  // Runs without a lock that is needed show races that the program has not.
  Changed |=
      (learnLocks() && Mode.ElidesLocks) || (!Mode.Unreduced && learnRaces());
  Learnt.Version += Changed;
  return Changed;
}

bool Sharing::learnLocks() {
  bool Changed = false;
  auto Need = [&](uint32_t Family) {
    Changed |= !std::exchange(Learnt.NeededLocks[Family], true);
  };
  for (const CellId Lock : std::exchange(Needed, {}))
    Need(Names.cell(Lock).Family);
  // Striking out innermost locks leaves those that lead to a cycle.
  auto Order = llvm::to_vector(LockOrder);
  for (size_t Before = 0; Before != Order.size();) {
    Before = Order.size();
    const auto Firsts = llvm::make_first_range(Order);
    const llvm::DenseSet<uint32_t> Outer(Firsts.begin(), Firsts.end());
    llvm::erase_if(Order,
                   [&](auto Pair) { return !Outer.contains(Pair.second); });
  }
  llvm::for_each(llvm::make_first_range(Order), Need);
  return Changed;
}

bool Sharing::learnRaces() {
  bool Changed = false;
  for (const CellId Lock : std::exchange(Tried, {}))
    Changed |= Learnt.Racy.insert(Names.cell(Lock).Family).second;
  for (const auto &[Cell, List] : Uses) {
    const uint32_t Family = Names.cell(Cell).Family;
    for (size_t A = 0; A < List.size() && !Learnt.Racy.contains(Family); ++A)
      for (size_t B = 0; B <= A; ++B)
        if (mayRace(List[A], List[B])) {
          Changed |= Learnt.Racy.insert(Family).second;
          break;
        }
  }
  return Changed;
}

} // namespace wakeproof
