#include "usage-solver/interpreter/Naming.h"

#include "llvm/ADT/SetVector.h"

namespace wakeproof {

static std::string rootName(const Catalog &Names, RootId Id, Detail How) {
  const Root &R = Names.root(Id);
  const ModuleView &View = *Names.Code.View;
  if (R.Kind == Root::Group)
    return "threads " + std::to_string(R.Origin);
  if (R.Kind == Root::Global) {
    const ir::Global *G = View.global(R.Origin);
    return View.text(G ? G->DisplayName : R.Origin).str();
  }
  const Statement &Made = Names.Code.Code[R.Origin];
  std::string Name =
      Made.Opcode == ir::Op::Alloc ? View.text(Made.Name).str() : "";
  if (Name.empty())
    Name = Unnamed;
  if (How >= Detail::Unique && R.Serial != Root::Unshared && R.Serial != 0)
    Name += "#" + std::to_string(R.Serial + 1);
  return Name;
}

std::string nameOf(const Catalog &Names, CellId C, Detail How) {
  if (C == NoCell)
    return "";
  std::string Name = rootName(Names, Names.cell(C).Object, How);
  bool EndsInArray = false;
  for (const Key Part : Names.keys(Names.cell(C).Path)) {
    if (Part.Kind == Key::Index) {
      Name.resize(Name.size() - (std::exchange(EndsInArray, false) ? 3 : 0));
      Name += "[" + std::to_string(Part.Which) + "]";
      continue;
    }
    if (Part.Kind != Key::Field) {
      if (How == Detail::Internal)
        Name += Part == Key::hidden(Hidden::Lock)
                    ? " lock"
                    : " $" + std::to_string(Part.Which);
      continue;
    }
    const llvm::StringRef Field = Names.Code.View->text(Part.Which);
    const llvm::StringRef Shown = ir::fieldDisplayName(Field);
    // Field 0 is the solver's own, for the object around a list's head.
    const uint8_t Flags = Part.Which == 0
                              ? uint8_t{ir::HiddenField}
                              : Names.Code.FieldKinds.lookup(Part.Which);
    EndsInArray = Flags & ir::ArrayElements;
    if (EndsInArray)
      Name += "[0]";
    else if (!(Flags & ir::HiddenField))
      Name = (How == Detail::Short ? "" : Name + ".") + Shown.str();
    else if (How == Detail::Internal)
      Name += "." + Field.rtrim('.').str();
  }
  return Name;
}

std::string describe(const Catalog &Names, Value V) {
  if (V.Kind == Value::Integer || V.Kind == Value::StoredZero)
    return std::to_string(V.Data);
  if (V.Kind == Value::Address && !V.IsPrivate)
    return "&" + rootName(Names, V.Root, Detail::Unique);
  return V.isReference() ? "set" : "?";
}

llvm::StringRef prefixOf(Act::Sort Kind) {
  static constexpr std::array Words = {"acq",    "try",    "rel",
                                       "wait",   "notify", "notifyAll",
                                       "atomic", "fork",   "join"};
  return Words[Kind];
}

std::string describe(const Catalog &Names, Act A) {
  if (A.Kind == Act::Fork || A.Kind == Act::Join)
    return prefixOf(A.Kind).str();
  return prefixOf(A.Kind).str() + "(" +
         nameOf(Names, A.Object, Detail::Unique) + ")";
}

/// The user's routines that \p From calls, directly or through the library.
static llvm::SmallVector<RoutineId> usersCallees(const Program &P,
                                                 RoutineId From) {
  llvm::SmallSetVector<RoutineId, 8> Reached;
  llvm::SmallVector<RoutineId> Found;
  Reached.insert(From);
  for (size_t Next = 0; Next < Reached.size(); ++Next) {
    const RoutineId R = Reached[Next];
    if (R != From && P.Routines[R].isUsers()) {
      Found.push_back(R);
      continue;
    }
    for (const Statement &S : P.codeOf(R))
      for (const RoutineId Callee : llvm::make_second_range(S.Targets))
        if (Callee != NoRoutine && S.Opcode == ir::Op::Call)
          Reached.insert(Callee);
  }
  return Found;
}

std::string threadName(const Program &P, Site First, llvm::StringRef Handle) {
  const bool HasHandle = !Handle.empty() && !Handle.starts_with(Unnamed) &&
                         Handle != "thread" && Handle != "jthread";
  RoutineId R = P.Code[First].Routine;
  auto Name = [&] { return P.View->text(P.Routines[R].Source->DisplayName); };
  if (!P.Routines[R].isUsers()) {
    const llvm::SmallVector<RoutineId> Callees = usersCallees(P, R);
    if (Callees.empty())
      return HasHandle ? Handle.str() : "thread";
    R = Callees.front();
  }
  if (Name() == "lambda") {
    if (HasHandle)
      return Handle.str();
    const llvm::SmallVector<RoutineId> Callees = usersCallees(P, R);
    const unsigned Line = P.Routines[R].Source->Loc.Line;
    if (Callees.size() == 1)
      R = Callees.front();
    if (Name() == "lambda")
      return "lambda at line " + std::to_string(Line);
  }
  llvm::StringRef Shown = Name();
  if (!Shown.consume_back("::operator()") && Shown.contains("::"))
    Shown = Shown.rsplit("::").second;
  return Shown.str();
}

} // namespace wakeproof
