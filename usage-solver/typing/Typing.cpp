#include "usage-solver/typing/Typing.h"

#include "usage-solver/typing/FunctionTyper.h"

namespace wakeproof::sites {

Typing::Typing(const ProjectFacts &Facts)
    : Facts(Facts), Types(Facts.Code.size()), Groups(Facts.Code.size()),
      InProgress(Facts.Code.size()), IsRecursive(Facts.Code.size()),
      Leaking(Facts.Code.size()) {
  typeAll();
}

void Typing::typeAll() {
  for (const FunctionId F : Facts.Code.functions())
    if (!Facts.Code.isModel(F) && Facts.Graph.has(F, Synchronizes))
      usageOf(F);
}

const Usage *Typing::usageOf(FunctionId F) {
  if (Types[F])
    return &Types[F]->Summary;
  if (InProgress[F]) {
    IsRecursive.set(F);
    return nullptr;
  }
  InProgress.set(F);
  auto Type = std::make_unique<FunctionType>(typeFunction(*this, F));
  InProgress.reset(F);

  EventGroup All;
  for (const Event &E : Type->Summary.Events)
    if (E.Kind == EventKind::Summary)
      All.Includes.push_back(E.Group);
    else
      All.Members.push_back(
          {E.Kind, E.Mode, E.Object, E.Other, NoTerm, E.Chain});
  Groups[F] = std::move(All);
  if (IsRecursive[F])
    for (const Outcome &End : Type->Summary.Outcomes)
      for (const Hold &H : End.Locks)
        Type->Approximations.push_back(
            {Approximation::UnbalancedCall, Chains.first(H.Chain), H.Lock});
  Types[F] = std::move(Type);
  return &Types[F]->Summary;
}

GroupId Typing::addGroup(EventGroup New) {
  Groups.push_back(std::move(New));
  return Groups.size() - 1;
}

void Typing::declareLeaks(llvm::ArrayRef<FunctionId> Functions) {
  for (const FunctionId F : Functions)
    Leaking.set(F);
  const llvm::BitVector Affected = Facts.Graph.reaching(Functions);
  for (const unsigned F : Affected.set_bits())
    Types[F].reset();
  typeAll();
}

} // namespace wakeproof::sites
