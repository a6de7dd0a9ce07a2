#include "usage-solver/slice/CallGraph.h"

#include "usage-solver/Budgets.h"

namespace wakeproof {

using namespace ir;

CallGraph::CallGraph(ModuleView &View, Symbol Root)
    : View(View), ThreadResults(Classes.create()) {
  instantiate(*View.body(Root), {}, false);
  resolve();
}

InstanceId CallGraph::instantiate(const Body &Callee, Point Origin,
                                  bool IsCopy) {
  Instances.push_back(
      {&Callee, Origin, IsCopy, NumPoints, numRegs(), Classes.create()});
  NumPoints += Callee.Code.size();
  TargetListOf.resize(NumPoints);
  RegClasses.resize(RegClasses.size() + Callee.Source.NumRegs, NoClass);
  return Instances.size() - 1;
}

InstanceId CallGraph::instanceFor(const Body &Callee, Point Call) {
  unsigned UserCopies = 0;
  for (Point Up = Call; Up; Up = Instances[Up.Instance].Origin) {
    const Instance &Caller = Instances[Up.Instance];
    if (Caller.Function == &Callee)
      return Up.Instance;
    if (!Caller.IsCopy)
      break;
    UserCopies += !Caller.Function->isLibrary();
  }
  const bool IsSmall = Callee.Code.size() <= budget::SmallFunction &&
                       UserCopies < budget::NestedUserCopies;
  if (Call && NumPoints < budget::CopiedInstructions &&
      (Callee.isLibrary() || IsSmall))
    return instantiate(Callee, Call, true);
  auto [It, IsNew] = SharedInstances.try_emplace(&Callee, Instances.size());
  return IsNew ? instantiate(Callee, Call, false) : It->second;
}

InstanceId CallGraph::addCallback(Symbol Function, Point Origin) {
  const Body *Callee = View.body(Function);
  if (!Callee)
    return NoInstance;
  const InstanceId Id = instanceFor(*Callee, {});
  if (Id >= NumScanned)
    Instances[Id].Origin = Origin;
  return Id;
}

/// Unites the result of going out of a field, as container_of does, with each
/// object that has that field.
bool CallGraph::unifyEnclosing() {
  llvm::DenseMap<std::pair<Symbol, AliasClass>, AliasClass> Enclosing;
  forEachPoint([&](Point P, const Instr &I) {
    if (((I.Opcode == Op::Field && (I.Mode & Outward)) ||
         (I.Opcode == Op::Copy && (I.Mode & ToEnclosing))) &&
        I.Dst != NoReg)
      Enclosing[{I.Name, classOf(P, 0)}] = regClass(P.Instance, I.Dst);
  });
  if (Enclosing.empty())
    return false;
  llvm::SmallVector<std::pair<AliasClass, AliasClass>> Same;
  forEachPoint([&](Point P, const Instr &I) {
    if (I.Opcode != Op::Field || I.Dst == NoReg)
      return;
    AliasClass Outer = classOf(P, 0);
    AliasClass Inner = regClass(P.Instance, I.Dst);
    if (I.Mode & Outward)
      std::swap(Outer, Inner);
    const auto It = Enclosing.find({I.Name, Inner});
    if (It != Enclosing.end() && Outer != NoClass && Outer != It->second)
      Same.emplace_back(Outer, It->second);
  });
  for (const auto &[A, B] : Same)
    Classes.unify(A, B);
  return !Same.empty();
}

/// An integer that becomes a pointer is the address that it was computed from.
/// Uniting all arithmetic would merge objects through their sizes.
bool CallGraph::unifyTagged() {
  llvm::DenseSet<AliasClass> Pointers;
  for (const Point ThreadOf : CastsToPointers)
    Pointers.insert(classOf(ThreadOf, 0));
  bool Changed = false;
  for (const Point P : Pointers.empty() ? llvm::ArrayRef<Point>()
                                        : llvm::ArrayRef(BitOperations))
    if (const AliasClass Result = regClass(P.Instance, instr(P).Dst);
        Pointers.contains(Result)) {
      const AliasClass Source =
          classOf(P, instr(P).Args[0].Kind == Operand::Integer);
      Changed |= Source != NoClass && Source != Result;
      if (Source != NoClass)
        Classes.unify(Source, Result);
    }
  return Changed;
}

void CallGraph::resolve() {
  for (;;) {
    if (NumScanned < Instances.size()) {
      const InstanceId Id = NumScanned++;
      for (Label At = 0; At < Instances[Id].Function->Code.size(); ++At)
        scan({Id, At});
    } else if (const std::optional<uint32_t> Woken = Classes.nextWoken()) {
      followNewCode(Watchers[*Woken]);
    } else if (!unifyTagged() && !unifyEnclosing()) {
      return;
    }
  }
}

AliasClass CallGraph::regClass(InstanceId Id, Reg R) {
  AliasClass &Known = RegClasses[Instances[Id].FirstReg + R];
  if (Known == NoClass)
    Known = Classes.create();
  return Classes.find(Known);
}

AliasClass CallGraph::classOf(Point P, unsigned Arg) {
  const Operand Value = instr(P).Args[Arg];
  if (Value.isReg())
    return regClass(P.Instance, Value.Value);
  if (Value.Kind != Operand::Global)
    return NoClass;
  auto [It, IsNew] = Globals.try_emplace(Value.Value, NoClass);
  if (IsNew)
    It->second = Classes.create();
  return Classes.find(It->second);
}

void CallGraph::flow(InstanceId Id, Operand Value, AliasClass Into) {
  if (Value.Kind == Operand::Function || Value.Kind == Operand::Class) {
    Classes.addCode(Into, Value);
  } else if (Value.isReg()) {
    AliasClass &Known = RegClasses[Instances[Id].FirstReg + Value.Value];
    if (Known == NoClass)
      Known = Into;
    else
      Classes.unify(Known, Into);
  } else if (Value.Kind == Operand::Global) {
    Classes.unify(Globals.try_emplace(Value.Value, Into).first->second, Into);
  }
}

AliasClass CallGraph::fieldClass(AliasClass Object, const Instr &Field) {
  const AliasClass Named = Classes.field(Object, Field.Name);
  if (Field.Args.size() > 1) {
    // No module has so many symbols that this could be one.
    const Symbol Layout = 1U << 31 | (Field.Args[1].Value & (INT32_MAX >> 1));
    Layouts.try_emplace(Field.Name, Layout);
    Classes.unify(Named, Classes.field(Object, Layout));
  }
  return Classes.find(Named);
}

Symbol CallGraph::commonFieldName(Point P) {
  const Instr &I = instr(P);
  const Symbol Layout = Layouts.lookup(I.Name);
  if (!Layout || I.Dst == NoReg)
    return I.Name;
  const AliasClass Object = I.Opcode == Op::Field && !(I.Mode & Outward)
                                ? classOf(P, 0)
                                : regClass(P.Instance, I.Dst);
  if (Object == NoClass)
    return I.Name;
  return CommonNames.try_emplace({Object, Layout}, I.Name).first->second;
}

void CallGraph::scan(Point P) {
  const Instr &I = instr(P);
  auto Define = [&](AliasClass Value) {
    if (I.Dst != NoReg)
      flow(P.Instance, Operand::reg(I.Dst), Value);
  };
  if (I.Opcode == Op::Copy && (I.Mode & ToAddress) && I.Args[0].isReg())
    CastsToPointers.push_back(P);
  if (I.Opcode == Op::Binary && I.Dst != NoReg &&
      llvm::is_contained({BinaryOp::Add, BinaryOp::Sub, BinaryOp::And,
                          BinaryOp::Or, BinaryOp::Xor},
                         I.mode<BinaryOp>()))
    BitOperations.push_back(P);
  switch (I.Opcode) {
  case Op::Copy:
  case Op::Wrap:
  case Op::Offset:
    if (I.Dst != NoReg && I.Args[0].Kind != Operand::Integer)
      flow(P.Instance, I.Args[0], regClass(P.Instance, I.Dst));
    break;
  case Op::Field:
    if ((I.Mode & Outward) && I.Dst != NoReg)
      flow(P.Instance, I.Args[0], fieldClass(regClass(P.Instance, I.Dst), I));
    else if (const AliasClass Base = classOf(P, 0); Base != NoClass)
      Define(fieldClass(Base, I));
    break;
  case Op::Load:
    if (const AliasClass Cell = classOf(P, 0); Cell != NoClass)
      Define(Classes.content(Cell));
    break;
  case Op::Store:
    if (const AliasClass Cell = classOf(P, 0); Cell != NoClass)
      flow(P.Instance, I.Args[1], Classes.content(Cell));
    break;
  case Op::Return:
    if (!I.Args.empty())
      flow(P.Instance, I.Args[0], Instances[P.Instance].Result);
    break;
  case Op::Join:
    Define(ThreadResults);
    break;
  case Op::Terminate:
    classOf(P, 0);
    if (I.Args.size() > 1)
      flow(P.Instance, I.Args[1], ThreadResults);
    break;
  case Op::Generate:
    if (const AliasClass Event = classOf(P, 0);
        Event != NoClass && I.Args.size() > 1)
      flow(P.Instance, I.Args[1], Classes.content(Event));
    break;
  case Op::EventValue:
    if (const AliasClass Event = classOf(P, 0); Event != NoClass)
      Define(Classes.content(Event));
    break;
  case Op::Call:
  case Op::Fork:
  case Op::Lookup:
    if (I.Args[0].isReg()) {
      Watchers.push_back({P});
      Classes.watch(classOf(P, 0), Watchers.size() - 1);
    } else {
      follow(P, I.Args[0]);
    }
    break;
  default:
    // Later passes must find every class in place.
    for (unsigned Arg = 0; Arg < I.Args.size(); ++Arg)
      if (I.Opcode != Op::Binary && I.Opcode != Op::Real &&
          I.Opcode != Op::Branch)
        classOf(P, Arg);
    break;
  }
}

void CallGraph::followNewCode(Watcher &W) {
  const AliasClass Now = classOf(W.At, 0);
  const llvm::ArrayRef<Operand> All = Classes.code(Now);
  // A class only appends to its code, until it is merged into another.
  const size_t Seen = std::exchange(W.Class, Now) == Now ? W.NumSeen : 0;
  W.NumSeen = All.size();
  for (const Operand Code : llvm::to_vector(All.drop_front(Seen)))
    follow(W.At, Code);
}

void CallGraph::follow(Point P, Operand Code) {
  const Instr &I = instr(P);
  if (I.Opcode != Op::Lookup) {
    if (Code.Kind == Operand::Function &&
        (!I.Args[0].isReg() || Bound.insert({index(P), Code.Value}).second))
      bind(P, Code.Value);
  } else if (Code.Kind == Operand::Class && I.Dst != NoReg) {
    if (const Symbol Method = View.slot(Code.Value, I.Name))
      Classes.addCode(regClass(P.Instance, I.Dst), Operand::function(Method));
  }
}

void CallGraph::bind(Point Call, Symbol Function) {
  const Body *Callee = View.body(Function);
  if (!Callee)
    return;
  const InstanceId Id = instanceFor(*Callee, Call);
  uint32_t &List = TargetListOf[index(Call)];
  if (List == 0) {
    List = TargetLists.size();
    TargetLists.emplace_back();
  }
  TargetLists[List].push_back(Id);
  Instances[Id].Callers.push_back(Call);

  const Instr &I = instr(Call);
  for (Reg Param = 0;
       Param < Callee->Source.NumParams && Param + 1 < I.Args.size(); ++Param)
    flow(Call.Instance, I.Args[Param + 1], regClass(Id, Param));
  if (I.Opcode == Op::Fork)
    Classes.unify(ThreadResults, Instances[Id].Result);
  else if (I.Dst != NoReg)
    flow(Call.Instance, Operand::reg(I.Dst), Instances[Id].Result);
}

SourcePlace CallGraph::userPlace(Point P) const {
  for (; P; P = Instances[P.Instance].Origin) {
    const Body &Where = *Instances[P.Instance].Function;
    if (!(Where.Source.Flags & (Library | Stub)) && instr(P).Loc.Line != 0)
      return View.place(instr(P).Loc);
  }
  return {};
}

} // namespace wakeproof
