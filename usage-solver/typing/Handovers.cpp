#include "usage-solver/typing/Handovers.h"

namespace wakeproof::sites {

Handovers::Handovers(const Typing &Types, const SiteTable &Sites,
                     const ObjectClasses &Classes)
    : Types(Types), Sites(Sites), Classes(Classes) {
  const ProjectFacts &Facts = Types.Facts;
  for (const FunctionId F : Facts.Code.functions()) {
    if (!Types[F])
      continue;
    const auto AddReleaser = [&](const Hold &Given) {
      // A wrapper's own field counts only where a site names it.
      if (Sites.isWrapper(F) && !Sites.namesLock(Facts.variableOf(Given.Lock)))
        return;
      const ClassSet &Lock = Classes.of(Given);
      Released.insert(Lock.begin(), Lock.end());
      if (Facts.Code.isExported(F) || Facts.Flow.isAddressTaken(F) ||
          Facts.Virtuals.isVirtual(F) || Facts.Graph.callers(F).empty())
        PubliclyReleased.insert(Lock.begin(), Lock.end());
    };
    for (const Operation &Op : Types[F]->Operations)
      for (ChainId Rest = Op.Taken; (Rest = Types.Chains.rest(Rest));)
        Undone.insert(Rest);
    if (Facts.Code.isModel(F))
      continue;
    for (const Outcome &End : Types[F]->Summary.Outcomes)
      for (const Hold &H : End.Locks)
        if (H.Count < 0 && !End.Throws)
          AddReleaser(H);
    for (const Imbalance &Odd : Types[F]->Imbalances)
      if (Odd.Kind == Imbalance::ExtraRelease &&
          !performs(F, EventKind::Acquire, Odd.Lock.Lock)) {
        AddReleaser(Odd.Lock);
        const ClassSet &Lock = Classes.of(Odd.Lock);
        SometimesReleased.insert(Lock.begin(), Lock.end());
      }
  }
}

static bool hasAny(const llvm::DenseSet<ClassId> &Set, const ClassSet &Lock) {
  return llvm::any_of(Lock, [&](ClassId Id) { return Set.contains(Id); });
}

bool Handovers::hasReleaser(const ClassSet &Lock) const {
  return hasAny(Released, Lock);
}

bool Handovers::hasPublicReleaser(const ClassSet &Lock) const {
  return hasAny(PubliclyReleased, Lock);
}

bool Handovers::performs(FunctionId F, EventKind Kind, TermId Lock) const {
  return llvm::any_of(Types[F]->Operations, [&](const Operation &Op) {
    return Op.Kind == Kind && Op.Object == Lock;
  });
}

bool Handovers::mayBeForOutside(const Hold &Kept) const {
  const ClassSet &Lock = Classes.of(Kept);
  return hasPublicReleaser(Lock) && (hasAny(SometimesReleased, Lock) ||
                                     !performs(Types.functionOf(Kept.Chain),
                                               EventKind::Release, Kept.Lock));
}

bool Handovers::isOnPurpose(FunctionId F, const Hold &Kept) const {
  const ProjectFacts &Facts = Types.Facts;
  if (Undone.contains(Kept.Chain) || Facts.Code.hasFlag(F, ir::ExpectsLock))
    return true;
  // It may hand the lock out: in a guard, through a pointer, or as its result.
  Terms &Table = Facts.Table;
  const auto LeadsToLock = [&](TermId Value) {
    return Value && Table.startsWith(Kept.Lock, Table.settled(Value));
  };
  for (const Outcome &End : Types[F]->Summary.Outcomes) {
    if (LeadsToLock(End.Result) &&
        Table.kind(End.Result) != TermKind::Parameter &&
        hasReleaser(Classes.of(Kept)))
      return true;
    for (const Cell &Write : End.Writes)
      if (LeadsToLock(Write.Value) &&
          (Facts.Stores[Table.cellOf(Write.Address)].IsGuardState ||
           Table.kind(Write.Address) == TermKind::Parameter))
        return true;
  }
  return Facts.Graph.callers(F).empty() ? hasPublicReleaser(Classes.of(Kept))
                                        : hasReleaser(Classes.of(Kept));
}

std::vector<FunctionId> Handovers::findLeaks() const {
  llvm::MapVector<ChainId, FunctionId> Leaks;
  for (const FunctionId F : Types.Facts.Code.functions())
    if (Types[F] && Sites.canHoldSite(F))
      for (const Outcome &End : Types[F]->Summary.Outcomes)
        for (const Hold &Kept : End.Locks)
          if (Kept.Count > 0 && !isOnPurpose(F, Kept))
            Leaks.insert({Kept.Chain, F});
  std::vector<FunctionId> Innermost;
  for (auto [Chain, F] : Leaks) {
    do
      Chain = Types.Chains.rest(Chain);
    while (Chain && !Leaks.contains(Chain));
    if (!Chain)
      Innermost.push_back(F);
  }
  return Innermost;
}

} // namespace wakeproof::sites
