#include "usage-solver/confirm/Callers.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/SetVector.h"

namespace wakeproof::sites {

void Confirmation::merge(Confirmation Other) {
  if (!isFound() && Other.Result != SearchResult::NotFound)
    *this = std::move(Other);
}

Callers::Callers(Executor &Machine) : Machine(Machine), Facts(Machine.Facts) {
  const Project &Code = Facts.Code;
  for (const ir::Entry &E : Code.module().Entries)
    if (E.Kind == ir::Entry::Main)
      for (const ir::Instr &I : Code.function(Code.idOf(E.Start)).Code)
        if (const FunctionId F = Code.directCallee(I); F != NoFunction)
          Mains.insert(F);
  for (const ir::Global &G : Code.module().Globals)
    if (G.Initializer)
      Initializers.insert(Code.idOf(G.Initializer));
}

/// \p F, and the models through which it is called.
static llvm::SmallSetVector<FunctionId, 8> withModels(const ProjectFacts &Facts,
                                                      FunctionId F) {
  llvm::SmallSetVector<FunctionId, 8> All;
  All.insert(F);
  for (size_t Next = 0; Next < All.size(); ++Next)
    for (const CodePoint Call : Facts.Graph.callers(All[Next]))
      if (Facts.Code.isModel(Call.Function))
        All.insert(Call.Function);
  return All;
}

std::vector<FunctionId> Callers::of(FunctionId F) const {
  llvm::SetVector<FunctionId> Found;
  for (const FunctionId Callee : withModels(Facts, F))
    for (const CodePoint Call : Facts.Graph.callers(Callee))
      if (!Facts.Code.isModel(Call.Function) && Call.Function != F)
        Found.insert(Call.Function);
  return {Found.begin(), Found.end()};
}

bool Callers::startsThread(FunctionId F) const {
  return Facts.Graph.isThreadEntry(F) || Mains.contains(F);
}

bool Callers::isRole(FunctionId F) const {
  return startsThread(F) || of(F).empty() ||
         llvm::any_of(withModels(Facts, F), [&](FunctionId Way) {
           return Facts.Flow.isAddressTaken(Way);
         });
}

bool Callers::isOpenToAnyone(FunctionId F) const {
  return Facts.Code.isExported(F) || Facts.Virtuals.isVirtual(F) || isRole(F);
}

FunctionId Callers::soleThreadOf(FunctionId F) const {
  FunctionId Sole = NoFunction;
  const llvm::BitVector Above = Facts.Graph.reaching(F);
  for (const unsigned Caller : Above.set_bits()) {
    if (Facts.Code.isModel(Caller) ||
        (!startsThread(Caller) && !Facts.Graph.callers(Caller).empty()))
      continue;
    if (!startsThread(Caller) || Sole != NoFunction)
      return NoFunction;
    Sole = Caller;
  }
  return Sole;
}

bool Callers::hasManyThreads(FunctionId Entry) const {
  const auto IsRepeated = [&](CodePoint Call) {
    return Facts.Code.isInLoop(Call);
  };
  unsigned Forks = 0;
  for (const ThreadStart &Start : Facts.Flow.threadStarts())
    if (llvm::is_contained(Start.Entries, Entry))
      Forks += 1 + (IsRepeated(Start.Fork) ||
                    llvm::any_of(Facts.Graph.callers(Start.Fork.Function),
                                 IsRepeated));
  return Forks > 1;
}

bool Callers::onlyRunsIn(FunctionId F,
                         llvm::function_ref<bool(FunctionId)> Selects,
                         unsigned Levels) const {
  if (Selects(F))
    return true;
  const std::vector<FunctionId> Above = of(F);
  return Levels > 0 && !Above.empty() && !startsThread(F) &&
         llvm::all_of(Above, [&](FunctionId Caller) {
           return onlyRunsIn(Caller, Selects, Levels - 1);
         });
}

bool Callers::constructs(FunctionId F) const {
  return onlyRunsIn(
      F,
      [&](FunctionId G) {
        const FunctionType *Type = Machine.Typed.types()[G];
        return Facts.Code.hasFlag(G, ir::Constructor) ||
               Initializers.contains(G) ||
               (Type &&
                llvm::any_of(Type->Operations, [&](const Operation &Op) {
                  return Op.Kind == EventKind::SetKind &&
                         Machine.Typed.sites().isDirect(Op.Chain) &&
                         Facts.variableOf(Op.Object);
                }));
      },
      budget::CallerLevels);
}

bool Callers::destroys(FunctionId F) const {
  return onlyRunsIn(
      F,
      [&](FunctionId G) {
        const FunctionType *Type = Machine.Typed.types()[G];
        return Facts.Code.hasFlag(G, ir::Destructor) ||
               (Type && llvm::any_of(Type->Operations, [](const Operation &Op) {
                  return Op.Kind == EventKind::Join;
                }));
      },
      budget::CallerLevels);
}

Confirmation Callers::searchFrom(FunctionId F, Scenario Try) {
  Confirmation Outcome;
  Outcome.Result =
      Machine.search([&] { return (Outcome.Evidence = Try(F)).has_value(); });
  return Outcome;
}

bool Callers::isAllowed(FunctionId F, Scenario Try, unsigned Levels) {
  if (Levels == 0 || isOpenToAnyone(F))
    return true;
  const std::vector<FunctionId> Above = of(F);
  // A caller that could not be searched has not ruled anything out.
  return Above.size() > budget::CallersTried ||
         llvm::any_of(Above, [&](FunctionId Caller) {
           const SearchResult Result = searchFrom(Caller, Try).Result;
           return Result == SearchResult::OverBudget ||
                  (Result == SearchResult::Found &&
                   isAllowed(Caller, Try, Levels - 1));
         });
}

Confirmation Callers::confirm(FunctionId F, Scenario Try) {
  Confirmation Outcome = searchFrom(F, Try);
  if (Outcome.isFound() && !isAllowed(F, Try, budget::CallerLevels))
    return {};
  return Outcome;
}

Confirmation Callers::confirmUpward(FunctionId F, Scenario Try,
                                    unsigned Levels) {
  Confirmation Outcome = confirm(F, Try);
  if (Levels == 0 || Outcome.Result != SearchResult::NotFound)
    return Outcome;
  const std::vector<FunctionId> Above = of(F);
  for (const FunctionId Caller :
       llvm::ArrayRef(Above).take_front(budget::CallersTried))
    if (Confirmation More = confirmUpward(Caller, Try, Levels - 1);
        More.isFound())
      return More;
  return Outcome;
}

Confirmation Callers::confirmToTop(FunctionId F, Scenario Try,
                                   unsigned Levels) {
  Confirmation Outcome = searchFrom(F, Try);
  const std::vector<FunctionId> Above = of(F);
  if (!Outcome.isFound() || isRole(F))
    return Outcome;
  if (Levels == 0)
    return {SearchResult::OverBudget};
  Confirmation Upper;
  for (const FunctionId Caller :
       llvm::ArrayRef(Above).take_front(budget::CallersTried))
    if (!Upper.isFound())
      Upper.merge(confirmToTop(Caller, Try, Levels - 1));
  return Upper.isFound() ? Outcome : Upper;
}

} // namespace wakeproof::sites
