#include "usage-solver/typing/TypedProject.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::sites {

TypedProject::TypedProject(const ir::Module &M, bool IsLibrary)
    : Facts(M, IsLibrary), Types(Facts) {
  // A leak would make each caller look like one, so they are typed again.
  for (unsigned Round = 0;; ++Round) {
    Sites.emplace(Types);
    Classes.emplace(Types, *Sites);
    Passed.emplace(Types, *Sites, *Classes);
    const std::vector<FunctionId> Leaks = Passed->findLeaks();
    if (Leaks.empty() || Round == budget::LeakRounds)
      break;
    Types.declareLeaks(Leaks);
  }
  Order.emplace(Types, *Sites, *Classes);
}

TermId TypedProject::namedPart(TermId Path) const {
  const Terms &Table = Facts.Table;
  TermId Named = NoTerm;
  for (TermId Part = Path, Outer = Path;; Part = Table[Part].Left) {
    const TermKind Kind = Table.kind(Part);
    if (Kind == TermKind::Global || Sites->namesObject(Table.cellOf(Part))) {
      // An event is named as a whole.
      if (Named && !Sites->namesEvent(Table.cellOf(Part)))
        return Named;
      Named = Outer;
    }
    if (Kind < TermKind::Field || Kind > TermKind::Reread ||
        (Named && Kind == TermKind::Contents))
      return Named ? Named : Path;
    if (Kind == TermKind::Field &&
        Facts.Code.isVariableField(Table[Part].Value))
      Outer = Table[Part].Left;
  }
}

std::vector<const NamedOperation *>
TypedProject::notifiersOf(const NamedOperation &Wait) const {
  std::vector<const NamedOperation *> Found;
  for (const NamedOperation &Other : Sites->all())
    if (Other.Op.Kind == EventKind::Notify &&
        Other.UsesEvent == Wait.UsesEvent &&
        overlap(Classes->of(Other), Classes->of(Wait)) &&
        (Found.empty() || Found.back()->Point != Other.Point))
      Found.push_back(&Other);
  return Found;
}

std::vector<FunctionId> TypedProject::joinedAt(const Operation &Join) const {
  std::vector<const ThreadStart *> Starts;
  if (const ir::Symbol Variable = Facts.variableOf(Join.Object))
    Starts = Facts.Flow.threadsIn(Variable);
  for (ChainId Rest = Join.Chain; Rest && Starts.empty();
       Rest = Types.Chains.rest(Rest))
    Starts = Facts.Flow.threadsAt(Types.Chains.first(Rest));
  std::vector<FunctionId> Entries;
  for (const ThreadStart *Start : Starts)
    for (const FunctionId Entry : Start->Entries)
      if (!llvm::is_contained(Entries, Entry))
        Entries.push_back(Entry);
  return Entries;
}

std::string TypedProject::nameOf(TermId Path) const {
  return Facts.spell(namedPart(Path));
}

} // namespace wakeproof::sites
