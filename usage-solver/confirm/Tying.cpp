#include "usage-solver/confirm/Tying.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::sites {

bool Tying::solve(llvm::function_ref<bool(World)> Scenario) {
  Ties.clear();
  for (unsigned Round = 0; Round <= budget::TyingRounds; ++Round) {
    IsPending = false;
    World Start;
    Start.Aliases = Ties;
    if (!Scenario(std::move(Start)))
      return false;
    if (!IsPending)
      return true;
  }
  return false;
}

bool Tying::request(TermId Old, TermId New) {
  assert(Old != New);
  return IsPending = unify(Old, New);
}

bool Tying::leadsBackTo(TermId Object) const {
  return llvm::any_of(Ties, [&](const auto &Tie) {
    return Tie.second == Object && Table.startsWith(Tie.first, Object);
  });
}

/// How many pointers with a name are read on the way to \p Path.
static unsigned pointersOn(const ProjectFacts &Facts, TermId Path) {
  const Terms &Table = Facts.Table;
  unsigned Count = 0;
  bool IsBehindPointer = false;
  for (; Table.kind(Path) >= TermKind::Field; Path = Table[Path].Left)
    if (Table.kind(Path) == TermKind::Contents)
      IsBehindPointer = true;
    else if (Table.kind(Path) == TermKind::Field &&
             Facts.Code.isVariableField(Table[Path].Value))
      Count += std::exchange(IsBehindPointer, false);
  return Count;
}

bool Tying::bind(TermId Unknown, TermId Value) {
  bool Occurs = false;
  Table.rewrite(Value, [&](TermId Part) {
    Occurs |= Part == Unknown;
    return NoTerm;
  });
  // An object that a run has just made, or has got from code that it did not
  // follow, is not known to be shared.
  const auto IsShared = [&](TermId Path) {
    const TermId Root = Table.rootOf(Path);
    return Table.kind(Root) != TermKind::Object && !Memory.isComputed(Root) &&
           pointersOn(Facts, Path) <= budget::TiedPointers;
  };
  return !Occurs && IsShared(Unknown) &&
         (IsShared(Value) || SharesNewObjects) && isUnknown(Table, Unknown) &&
         (!OnlyArguments || Table.kind(Unknown) == TermKind::Parameter) &&
         Ties.try_emplace(Unknown, Value).second;
}

bool Tying::unify(TermId Old, TermId New) {
  const Term &A = Table[Old], &B = Table[New];
  if (A.Kind == B.Kind && A.Kind >= TermKind::Field && A.Value == B.Value &&
      A.Mode == B.Mode) {
    // The fewest assumptions are made nearest to the roots.
    if (A.Left != B.Left ? unify(A.Left, B.Left)
                         : A.Right && unify(A.Right, B.Right))
      return true;
    if (A.Kind != TermKind::Contents)
      return false;
  }
  if (A.Kind == TermKind::Element && A.Left == New)
    return unify(Table.integer(0), A.Right);
  if (B.Kind == TermKind::Element && B.Left == Old)
    return unify(Table.integer(0), B.Right);
  if (B.Kind == TermKind::Wrap || A.Kind == TermKind::Wrap)
    return B.Kind == TermKind::Wrap ? unify(Old, B.Left) : unify(A.Left, New);
  if (A.Kind == TermKind::Parameter && B.Kind != TermKind::Parameter)
    return bind(Old, New) || bind(New, Old);
  return bind(New, Old) || bind(Old, New);
}

} // namespace wakeproof::sites
