#include "usage-solver/project/Variables.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof::sites {

using namespace ir;

Variables::Variables(const Project &Code, const Calls &Graph)
    : Code(Code), Graph(Graph) {
  for (const Global &G : Code.module().Globals) {
    if (G.Initializer)
      Initializers.insert(Code.idOf(G.Initializer));
    if (!G.IsDefined)
      Facts[G.Name].IsComputed = true;
  }
  for (const FunctionId F : Code.functions()) {
    if (Code.hasFlag(F, Synthetic))
      continue;
    if (Code.hasFlag(F, Destructor) && Graph.has(F, Acquires | Releases))
      addGuardState(F, budget::GuardDepth);
    for (const auto [At, I] : llvm::enumerate(Code.body(F).Code)) {
      const CodePoint Here{F, static_cast<Label>(At)};
      if (I.Opcode == Op::Store || I.Opcode == Op::Havoc)
        addWrite(Here, I.Args[0], I.Opcode == Op::Store ? &I.Args[1] : nullptr);
      if (I.Opcode != Op::Call)
        continue;
      uint32_t Passed = 0;
      for (const FunctionId Target : Graph.targets(Here))
        Passed |= Graph.writtenParameters(Target);
      for (const auto [Index, Arg] : llvm::enumerate(llvm::drop_begin(I.Args)))
        if (Passed & parameterBit(Index))
          addWrite(Here, Arg, nullptr);
    }
  }
  for (const Symbol Counter : llvm::make_first_range(Steps))
    Facts[Counter].IsBracketed = isBracketed(Counter);
}

bool Variables::isBracketed(Symbol Counter) const {
  const auto &[Raisers, Lowerers] = Steps.at(Counter);
  const auto Lowers = [&](FunctionId F) {
    return llvm::any_of(Lowerers, [&](FunctionId Lowerer) {
      return Lowerer == F ||
             llvm::any_of(Graph.callers(Lowerer),
                          [&](CodePoint Call) { return Call.Function == F; });
    });
  };
  return !Raisers.empty() && llvm::all_of(Raisers, Lowers);
}

/// The global or the field that \p Address is, or 0.
static Symbol cellAt(const Body &Own, Operand Address) {
  Address = Project::resolve(Own, Address);
  if (Address.Kind == Operand::Global)
    return Address.Value;
  const Instr *Write = Project::definition(Own, Address);
  return Write && Write->Opcode == Op::Field ? Write->Name : 0;
}

bool Variables::initializes(FunctionId F, Operand Address) const {
  const Body &Own = Code.body(F);
  const Reg Base = Project::baseOf(Own, Address);
  if (Base == NoReg)
    return Initializers.contains(F);
  const Instr *Made = Project::definition(Own, Operand::reg(Base));
  return (Base == 0 && Code.hasFlag(F, Constructor)) ||
         (Made && Made->Opcode == Op::Alloc);
}

/// What \p Value adds to the cell \p Cell, if it is that cell plus a constant.
static int64_t stepOf(const Body &Own, Operand Value, Symbol Cell) {
  const Instr *Sum = Project::definition(Own, Value);
  if (Sum && Sum->Opcode == Op::Wrap)
    Sum = Project::definition(Own, Sum->Args[0]);
  if (!Sum || Sum->Opcode != Op::Binary ||
      Sum->Args[1].Kind != Operand::Integer)
    return 0;
  const Instr *Read = Project::definition(Own, Sum->Args[0]);
  if (!Read || Read->Opcode != Op::Load || cellAt(Own, Read->Args[0]) != Cell)
    return 0;
  if (Sum->mode<BinaryOp>() == BinaryOp::Add)
    return Sum->Args[1].Value;
  return Sum->mode<BinaryOp>() == BinaryOp::Sub ? -Sum->Args[1].Value : 0;
}

template <class List> static void addOnce(List &Values, int64_t Value) {
  if (!llvm::is_contained(Values, Value))
    Values.push_back(Value);
}

void Variables::addWrite(CodePoint Write, Operand Address,
                         const Operand *Value) {
  const Body &Own = Code.body(Write.Function);
  const bool IsInitial = initializes(Write.Function, Address);
  const Symbol Cell = cellAt(Own, Address);
  const Holder Around = Code.targetOf(Own, Address);
  if (Around.Kind == Holder::Variable && Around.Id != Cell && !IsInitial)
    Facts[Around.Id].Writers.push_back(Write);
  if (!Cell)
    return;
  VariableFacts &Known = Facts[Cell];
  if (!IsInitial)
    Known.Writers.push_back(Write);
  const Operand Stored =
      Value ? Project::resolve(Own, *Value) : Operand::reg(0);
  if (Stored.Kind == Operand::Integer) {
    addOnce(Known.Constants, Stored.Value);
    if (IsInitial)
      addOnce(Known.InitialValues, Stored.Value);
    return;
  }
  const int64_t Step = Value ? stepOf(Own, Stored, Cell) : 0;
  if (Step != 0 && Around.Id == Cell)
    Steps[Cell][Step < 0].push_back(Write.Function);
  Known.IsIncremented |= Step > 0;
  Known.IsDecremented |= Step < 0;
  Known.IsComputed |= Step == 0;
}

void Variables::addGuardState(FunctionId F, unsigned Depth) {
  const Body &Own = Code.body(F);
  const auto CallsOnly = [&](uint16_t Trait) {
    return llvm::any_of(Own.Code, [&](const Instr &I) {
      const FunctionId Callee = Code.directCallee(I);
      return Callee != NoFunction &&
             (Graph.traits(Callee) & (Acquires | Releases)) == Trait;
    });
  };
  // A destructor that both takes and releases a lock does so for itself.
  const bool IsOneSided =
      !Graph.has(F, Acquires) || !Graph.has(F, Releases) ||
      (!Code.isModel(F) && !CallsOnly(Acquires) &&
       (CallsOnly(Releases) || Own.Code.size() <= budget::SmallFunction));
  if (Depth == 0 || !IsOneSided || Own.Code.size() > budget::SmallInlined)
    return;
  for (const Instr &I : Own.Code) {
    if (I.Opcode == Op::Load && Project::baseOf(Own, I.Args[0]) == 0)
      if (const Symbol Cell = cellAt(Own, I.Args[0]);
          Cell && (Code.isModel(F) || Code.isVariableField(Cell)))
        Facts[Cell].IsGuardState = !Graph.isLockKind(Cell);
    if (const FunctionId Callee = Code.directCallee(I);
        Callee != NoFunction && I.Args.size() > 1 &&
        Project::baseOf(Own, I.Args[1]) == 0 &&
        Graph.has(Callee, Acquires | Releases))
      addGuardState(Callee, Depth - 1);
  }
}

const VariableFacts &Variables::operator[](Symbol Variable) const {
  static const VariableFacts NeverWritten;
  const auto It = Facts.find(Variable);
  return It == Facts.end() ? NeverWritten : It->second;
}

const llvm::BitVector &Variables::writing(Symbol Variable) const {
  auto [It, IsNew] = Writing.try_emplace(Variable);
  if (IsNew) {
    std::vector<FunctionId> Writers;
    for (const CodePoint Write : (*this)[Variable].Writers)
      Writers.push_back(Write.Function);
    It->second = Graph.reaching(Writers);
  }
  return It->second;
}

} // namespace wakeproof::sites
