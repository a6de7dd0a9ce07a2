#include "usage-solver/typing/ObjectClasses.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::sites {

using namespace ir;

bool overlap(const ClassSet &A, const ClassSet &B) {
  return llvm::any_of(A, [&](ClassId Id) { return llvm::is_contained(B, Id); });
}

ObjectClasses::ObjectClasses(const Typing &Types, const SiteTable &Sites)
    : Types(Types), Facts(Types.Facts), Sites(Sites) {
  for (const FunctionId F : Facts.Code.functions())
    if (Types[F])
      for (const Operation &Op : Types[F]->Operations)
        if (Op.Kind == EventKind::SetKind)
          addKind(F, Op);
}

void ObjectClasses::addKind(FunctionId F, const Operation &Set) {
  Terms &Table = Facts.Table;
  const bool IsPlain = Table.integerOf(Set.Other) == 0;
  const bool HasCallers = !Facts.Graph.callers(F).empty();
  bool IsPlaced = false;
  for (TermId Part = Set.Object; Part && !IsPlaced; Part = Table[Part].Left) {
    IsPlaced = Sites.namesLock(Table.cellOf(Part));
    if (Table.kind(Part) < TermKind::Field)
      break;
  }
  const TermKind Root = Table.kind(Table.rootOf(Set.Object));
  // The callers know better which mutex it is, and what they ask for.
  if (HasCallers && ((!IsPlaced && Root == TermKind::Parameter) ||
                     (!Table.integerOf(Set.Other) && Root != TermKind::Object &&
                      Table[Table.settled(Set.Other)].Birth == 0)))
    return;
  if (!IsPlaced && !IsPlain && Root != TermKind::Global &&
      Root != TermKind::Parameter)
    UnplacedKinds.push_back(Set.Object);
  for (const ClassId Id : of(F, Set.Object)) {
    Classes[Id].IsInitializedPlain |= IsPlain || !Table.integerOf(Set.Other);
    Classes[Id].IsInitializedOtherwise |= !IsPlain;
  }
}

bool ObjectClasses::surelyHasKind(FunctionId F, TermId Path) const {
  const auto Has = [&](bool ObjectClass::*Flag) {
    return llvm::any_of(of(F, Path),
                        [&](ClassId Id) { return Classes[Id].*Flag; });
  };
  return Has(&ObjectClass::IsInitializedOtherwise) &&
         !Has(&ObjectClass::IsInitializedPlain);
}

bool ObjectClasses::mayHaveKind(FunctionId F, TermId Path) const {
  bool IsInitialized = false;
  for (const ClassId Id : of(F, Path)) {
    if (Classes[Id].IsInitializedOtherwise)
      return true;
    IsInitialized |= Classes[Id].IsInitializedPlain;
  }
  // A new mutex can only have become this one by way of a pointer.
  const TermId Object = Facts.Table.objectOf(Path);
  return !IsInitialized && Facts.Table.kind(Object) != TermKind::Global &&
         !Sites.namesLock(Facts.Table.cellOf(Path)) &&
         Facts.Table.kind(Object) != TermKind::Parameter &&
         llvm::any_of(UnplacedKinds, [&](TermId Other) {
           return Facts.Table.mayAlias(Path, Other);
         });
}

ClassId ObjectClasses::variableClass(Symbol Variable) const {
  const auto [It, IsNew] = ByVariable.try_emplace(Variable, Classes.size());
  const Global *Defined = Facts.Code.view().global(Variable);
  if (IsNew)
    Classes.push_back({.Name = Facts.Code.qualifiedName(Variable),
                       .IsSingle = Defined != nullptr,
                       .IsVisible = !Defined || Defined->IsVisible});
  return It->second;
}

ClassId ObjectClasses::pointClass(CodePoint Where, llvm::StringRef Name) const {
  const auto [It, IsNew] = ByPoint.try_emplace(Where.key(), Classes.size());
  if (IsNew)
    Classes.push_back({((Name.empty() ? "an object" : Name) + " in " +
                        Facts.Code.name(Where.Function))
                           .str()});
  return It->second;
}

void ObjectClasses::addOrigins(const Origins &From, ClassSet &Set) const {
  // Of very many, most come from containers that the flow analysis merges.
  const bool IsCrowded =
      From.Variables.size() + From.Allocations.size() > budget::PointerClasses;
  for (const Symbol Variable : From.Variables)
    if (!IsCrowded || Sites.namesObject(Variable))
      Set.push_back(variableClass(Variable));
  if (!IsCrowded)
    for (const CodePoint Made : From.Allocations)
      Set.push_back(pointClass(
          Made, Facts.Code.view().text(Facts.Code.instr(Made).Name)));
}

ClassSet ObjectClasses::classifyRoot(FunctionId F, TermId Root) const {
  const Term &Start = Facts.Table[Root];
  const Body &Own = Facts.Code.body(F);
  const Label At = std::min<size_t>(Start.Birth - 1, Own.Code.size() - 1);
  if (Start.Kind == TermKind::Object && Own.Code[At].Opcode == Op::Alloc)
    return {pointClass({F, At}, Facts.Code.view().text(Own.Code[At].Name))};
  Reg Register = NoReg;
  if (Start.Kind == TermKind::Parameter)
    Register = Start.Value;
  else if (Start.Birth != 0)
    Register = Start.Value > 0 ? Start.Value - 1 : Own.Code[At].Dst;

  ClassSet Set;
  const Origins From =
      Facts.Flow.originsOfRegister(F, Register, /*ToFactories=*/true);
  addOrigins(From, Set);
  if (Set.empty() || !From.IsComplete) {
    Set.push_back(
        pointClass({F, static_cast<Label>(Own.Code.size() + (Register + 1))},
                   "a pointer"));
    Classes[Set.back()].IsForeign = true;
  }
  return Set;
}

ClassSet ObjectClasses::classify(FunctionId F, TermId Path,
                                 bool ByAnyVariable) const {
  const Terms &Table = Facts.Table;
  bool IsBehindPointer = false, IsInArray = false;
  for (TermId Part = Path;; Part = Table[Part].Left) {
    const Term &Last = Table[Part];
    const Symbol Variable = Table.cellOf(Part);
    if (Last.Kind == TermKind::Global ||
        (Variable && Facts.Code.isVariableField(Variable) && !Last.Mode &&
         (ByAnyVariable || Sites.namesObject(Variable)))) {
      const ClassId Own = variableClass(Variable);
      Classes[Own].IsSingle &= !IsInArray && !IsBehindPointer;
      if (!IsBehindPointer)
        return {Own};
      auto [It, IsNew] = ByPointer.try_emplace(Variable);
      if (IsNew) {
        const Origins From =
            Facts.Flow.originsOfVariable(Variable, /*ToFactories=*/true);
        addOrigins(From, It->second);
        // What a smart pointer or a container owns is of its own class.
        if (It->second.empty() || From.Variables.empty() || !From.IsComplete)
          It->second.push_back(Own);
      }
      return It->second;
    }
    if (Last.Kind < TermKind::Field || Last.Kind > TermKind::Reread)
      return !ByAnyVariable && IsBehindPointer && Facts.variableOf(Path)
                 ? classify(F, Path, /*ByAnyVariable=*/true)
                 : classifyRoot(F, Part);
    IsBehindPointer |= Last.Kind == TermKind::Contents;
    IsInArray |= Last.Kind == TermKind::Element;
  }
}

static void makeSorted(ClassSet &Set) {
  llvm::sort(Set);
  Set.erase(llvm::unique(Set), Set.end());
}

const ClassSet &ObjectClasses::of(FunctionId F, TermId Path) const {
  auto [It, IsNew] = Known.try_emplace({F, Path, false});
  if (IsNew) {
    It->second = classify(F, Path, /*ByAnyVariable=*/false);
    makeSorted(It->second);
  }
  return It->second;
}

const ClassSet &ObjectClasses::of(const NamedOperation &Use) const {
  if (!Use.UsesEvent)
    return of(Use.Op);
  auto [It, IsNew] = Known.try_emplace({Use.Point.Function, Use.Op.Name, true});
  if (IsNew) {
    It->second = classify(Use.Point.Function, Use.Op.Name, true);
    makeSorted(It->second);
  }
  return It->second;
}

} // namespace wakeproof::sites
