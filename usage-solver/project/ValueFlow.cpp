#include "usage-solver/project/ValueFlow.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

namespace wakeproof::sites {

using namespace ir;

static constexpr InclusionGraph::Node NoNode = InclusionGraph::NoNode;

ValueFlow::ValueFlow(const Project &Code, const Overriders &Virtuals,
                     ModelEffects &Models)
    : Code(Code), Virtuals(Virtuals), Models(Models),
      IsAddressTaken(Code.size()) {
  for (const FunctionId F : Code.functions())
    if (!Code.isModel(F))
      addFunction(F);
  // A resolved call passes arguments on, which may resolve others.
  for (bool HasGrown = true; HasGrown;) {
    Graph.propagate();
    HasGrown = false;
    for (auto &[Call, Known] : Indirect)
      HasGrown |= resolve(Call, Known);
    for (ThreadStart &Start : Starts)
      HasGrown |= resolve(Start);
  }
}

ValueFlow::Node ValueFlow::findNode(Role Kind, uint32_t Owner,
                                    Reg Register) const {
  const auto It = NodeIndex.find({uint64_t(Kind) << 32 | Owner, Register});
  return It == NodeIndex.end() ? NoNode : It->second;
}

ValueFlow::Node ValueFlow::node(Role Kind, uint32_t Owner, Reg Register) {
  if (const Node Known = findNode(Kind, Owner, Register); Known != NoNode)
    return Known;
  const Node New = Graph.addNode();
  NodeIndex[{uint64_t(Kind) << 32 | Owner, Register}] = New;
  NodeNames.push_back({Kind, Owner, Register});
  if (Kind == Role::Written)
    Graph.addEdge(New, node(Role::Value, Owner, Register));
  else if (Kind == Role::Address)
    Graph.addEdge(node(Role::Contents, Owner), New);
  else if (Kind == Role::Function)
    Graph.addToken(New, tokenOf({Owner}));
  return New;
}

unsigned ValueFlow::tokenOf(Callable Value) {
  const auto [It, IsNew] = TokenIndex.try_emplace(Value, Tokens.size());
  if (IsNew)
    Tokens.push_back({Value});
  IsAddressTaken[Value.Function] = true;
  return It->second;
}

/// Arithmetic and input give no address.
static bool isPlainNumber(const Body &Own, Reg R) {
  const Instr *Write = Project::definition(Own, Operand::reg(R));
  return Write && Write->Opcode != Op::Alloc && Write->Opcode != Op::Call;
}

ValueFlow::Node ValueFlow::valueOf(FunctionId F, Operand Value) {
  const Body &Own = Code.body(F);
  Value = Project::resolve(Own, Value);
  if (Value.Kind == Operand::Class)
    return node(Role::Class, Value.Value);
  if (Value.Kind == Operand::Function) {
    const FunctionId Named = Code.idOf(Value.Value);
    return Named == NoFunction ? NoNode : node(Role::Function, Named);
  }
  const Holder From = Code.holderOf(Own, Value);
  if (From.Kind == Holder::Variable)
    return node(From.IsIndirect ? Role::Contents : Role::Address, From.Id);
  return From.Kind == Holder::Register && !isPlainNumber(Own, From.Id)
             ? node(Role::Value, F, From.Id)
             : NoNode;
}

ValueFlow::Node ValueFlow::writtenThrough(FunctionId F, Operand Address) {
  const Body &Own = Code.body(F);
  const Holder To = Code.holderOf(Own, Address);
  if (To.Kind == Holder::Variable)
    return node(Role::Contents, To.Id);
  return To.Kind == Holder::Register && !isPlainNumber(Own, To.Id)
             ? node(Role::Written, F, To.Id)
             : NoNode;
}

void ValueFlow::addFunction(FunctionId F) {
  const Body &Own = Code.body(F);
  if (Code.hasFlag(F, Stub))
    return Graph.addToken(node(Role::Result, F), OutsideToken);
  if (Code.isExported(F))
    for (Reg Parameter = Code.thisOf(F) ? *Code.thisOf(F) + 1 : 0;
         Parameter < Own.Source.NumParams; ++Parameter)
      Graph.addToken(node(Role::Value, F, Parameter), OutsideToken);

  for (const auto [At, I] : llvm::enumerate(Own.Code)) {
    if (I.Opcode == Op::Call) {
      addCall({F, static_cast<Label>(At)});
    } else if (I.Opcode == Op::Return && !I.Args.empty()) {
      Graph.addEdge(valueOf(F, I.Args[0]), node(Role::Result, F));
    } else if (I.Opcode == Op::Store) {
      // A destructor resets the class, but makes no object of it.
      const Node Value =
          I.Args[1].Kind == Operand::Class && Code.hasFlag(F, Destructor)
              ? NoNode
              : valueOf(F, I.Args[1]);
      if (Value != NoNode)
        Graph.addEdge(Value, writtenThrough(F, I.Args[0]));
    } else if (I.Opcode == Op::Copy && I.Dst != NoReg &&
               Project::resolve(Own, Operand::reg(I.Dst)) ==
                   Operand::reg(I.Dst)) {
      if (const Node Value = valueOf(F, I.Args[0]); Value != NoNode) {
        Graph.addEdge(Value, node(Role::Value, F, I.Dst));
        Graph.addEdge(node(Role::Written, F, I.Dst),
                      writtenThrough(F, I.Args[0]));
      }
    }
  }
}

void ValueFlow::addCall(CodePoint Call) {
  const Instr &I = Code.instr(Call);
  if (const FunctionId Callee = Code.directCallee(I); Callee != NoFunction)
    return bind(Call, Callee);
  if (const VirtualCall *Virtual = Virtuals.of(Code.body(Call.Function), I)) {
    for (const FunctionId Target : Virtual->Targets)
      bind(Call, Target);
    return;
  }
  Indirect[Call];
  Arguments[Call.key()] = {valueOf(Call.Function, I.Args[0])};
}

void ValueFlow::bind(CodePoint Call, FunctionId Callee) {
  if (Code.isModel(Callee))
    return bindModel(Call, Callee);
  const Instr &I = Code.instr(Call);
  const FunctionId Caller = Call.Function;
  for (Reg Index = 0;
       Index < Code.function(Callee).NumParams && Index + 1 < I.Args.size();
       ++Index) {
    const Node Value = valueOf(Caller, I.Args[Index + 1]);
    if (Value == NoNode)
      continue;
    Graph.addEdge(Value, node(Role::Value, Callee, Index));
    Graph.addEdge(node(Role::Written, Callee, Index),
                  writtenThrough(Caller, I.Args[Index + 1]));
  }
  if (I.Dst != NoReg)
    Graph.addEdge(node(Role::Result, Callee), node(Role::Value, Caller, I.Dst));
}

/// A model may hand any of its arguments to any parameter of \p Callee.
void ValueFlow::bindLoosely(CodePoint Call, FunctionId Callee) {
  const Instr &I = Code.instr(Call);
  const FunctionId Caller = Call.Function;
  const bool Constructs = Code.hasFlag(Callee, Constructor);
  for (const Operand Arg : llvm::drop_begin(I.Args, Constructs ? 2 : 1))
    if (const Node Value = valueOf(Caller, Arg); Value != NoNode)
      for (Reg Index = Constructs; Index < Code.function(Callee).NumParams;
           ++Index)
        Graph.addEdge(Value, node(Role::Value, Callee, Index));
  if (Constructs)
    Graph.addEdge(node(Role::Written, Callee, 0),
                  writtenThrough(Caller, I.Args[1]));
  else if (I.Dst != NoReg)
    Graph.addEdge(node(Role::Result, Callee), node(Role::Value, Caller, I.Dst));
}

void ValueFlow::bindModel(CodePoint Call, FunctionId Model) {
  const Instr &I = Code.instr(Call);
  const FunctionId Caller = Call.Function;
  const llvm::ArrayRef<Operand> Args = llvm::ArrayRef(I.Args).drop_front();
  if (Args.empty())
    return;
  const ModelEffect &Effect = Models.of(Model);
  llvm::SmallVector<Node, 2> Values;
  for (const Operand Arg : Args)
    Values.push_back(valueOf(Caller, Arg));

  // The result is taken to be a part of the first argument.
  if (I.Dst != NoReg && Values[0] != NoNode) {
    Graph.addEdge(Values[0], node(Role::Value, Caller, I.Dst));
    Graph.addEdge(node(Role::Written, Caller, I.Dst),
                  writtenThrough(Caller, Args[0]));
  }
  for (const auto [Index, Arg] : llvm::enumerate(Args)) {
    if (!(Effect.Written & parameterBit(Index)) || Values[Index] == NoNode)
      continue;
    // Only a swap writes one argument into a later one, and a move clears it.
    const Node Target = writtenThrough(Caller, Arg);
    if (Index == 0 || (Args.size() == 2 && !Code.hasFlag(Model, Constructor)))
      for (const auto [Other, Value] : llvm::enumerate(Values))
        if (Other != Index)
          Graph.addEdge(Value, Target);
    if (Index == 0 && Effect.Forks.empty())
      for (const Callable Mention : Effect.Mentions)
        Graph.addToken(Target, tokenOf(Mention));
  }
  for (const FunctionId Callback : Effect.Callbacks)
    bindLoosely(Call, Callback);

  if (Code.directCallee(I) != Model)
    return;
  if (!Effect.Forks.empty()) {
    Graph.addToken(writtenThrough(Caller, Args[0]), Tokens.size());
    Tokens.push_back({{}, Starts.size()});
    Starts.push_back({Call});
  }
  if (!Effect.CalledFields.empty())
    Indirect[Call];
  Arguments[Call.key()] = std::move(Values);
}

llvm::SparseBitVector<> ValueFlow::argumentTokens(CodePoint Call) const {
  llvm::SparseBitVector<> All;
  if (const auto It = Arguments.find(Call.key()); It != Arguments.end())
    for (const Node Value : It->second)
      if (Value != NoNode)
        All |= Graph.tokens(Value);
  return All;
}

/// Whether the model \p F is itself a call through a pointer, as the call
/// operator of std::function is, and not a destructor or a copy.
static bool invokesArgument(const Project &Code, FunctionId F,
                            bool IsModel = false) {
  return !Code.hasFlag(F, Constructor | Destructor) &&
         llvm::any_of(Code.body(F).Code, [&](const Instr &I) {
           // The real function only passes its arguments on to its model.
           const FunctionId Callee = Code.directCallee(I);
           return I.Opcode == Op::Call &&
                  (Callee == NoFunction ||
                   (!IsModel &&
                    invokesArgument(Code, Callee, /*IsModel=*/true)));
         });
}

bool ValueFlow::resolve(CodePoint Call, IndirectCall &Known) {
  const Instr &I = Code.instr(Call);
  const FunctionId Model = Code.directCallee(I);
  const llvm::SparseBitVector<> Set = argumentTokens(Call);
  const size_t Before = Known.Targets.size();
  llvm::SmallSetVector<Symbol, 4> Fields;
  const auto AddFieldsOf = [&](FunctionId F) {
    if (Code.isModel(F))
      for (const Symbol Field : Models.of(F).CalledFields)
        Fields.insert(Field);
  };
  const auto Add = [&](Callable Target) {
    AddFieldsOf(Target.Function);
    if (llvm::is_contained(Known.Targets, Target))
      return;
    Known.Targets.push_back(Target);
    if (Model == NoFunction)
      bind(Call, Target.Function);
    else if (!Code.isModel(Target.Function))
      bindLoosely(Call, Target.Function);
    else
      for (const FunctionId Callback : Models.of(Target.Function).Callbacks)
        bindLoosely(Call, Callback);
  };

  if (Model == NoFunction) {
    for (const unsigned Index : Set)
      if (const Callable Value = Tokens[Index].Value;
          Value.Function != NoFunction && !Value.Field &&
          (Code.function(Value.Function).NumParams + 1 == I.Args.size() ||
           Code.hasFlag(Value.Function, Stub)))
        Add(Value);
  } else {
    AddFieldsOf(Model);
    for (size_t Next = 0; Next < Fields.size(); ++Next) {
      const Symbol Field = Fields[Next];
      for (const unsigned Index : Set)
        if (const Callable Value = Tokens[Index].Value;
            Value.Function != NoFunction && Value.Field == Field)
          Add(Value);
      for (const Callable Mention : Models.of(Model).Mentions)
        if (Mention.Field == Field)
          Add(Mention);
    }
  }
  Known.MayLeave = (Set.test(OutsideToken) || Known.Targets.empty()) &&
                   (Model == NoFunction || invokesArgument(Code, Model));
  return Known.Targets.size() != Before;
}

std::vector<FunctionId> ValueFlow::entriesOf(CodePoint Fork) {
  llvm::SetVector<FunctionId> Parts;
  for (const FunctionId Start :
       Models.of(Code.directCallee(Code.instr(Fork))).Forks)
    Parts.insert(Start);
  std::vector<FunctionId> Entries;
  for (size_t Next = 0; Next < Parts.size(); ++Next) {
    if (!Code.isModel(Parts[Next])) {
      if (!Code.hasFlag(Parts[Next], Constructor))
        Entries.push_back(Parts[Next]);
      continue;
    }
    const ModelEffect &Effect = Models.of(Parts[Next]);
    Parts.insert(Effect.Callbacks.begin(), Effect.Callbacks.end());
    for (const Callable Mention : Effect.Mentions)
      if (!Mention.Field)
        Parts.insert(Mention.Function);
  }
  // Else the function is the first argument that is one.
  for (const Node Value : llvm::drop_begin(Arguments[Fork.key()]))
    if (Entries.empty() && Value != NoNode)
      for (const unsigned Index : Graph.tokens(Value))
        if (const Callable Named = Tokens[Index].Value;
            Named.Function != NoFunction && !Code.isModel(Named.Function))
          Entries.push_back(Named.Function);
  return Entries;
}

bool ValueFlow::resolve(ThreadStart &Start) {
  bool HasGrown = false;
  for (const FunctionId Entry : entriesOf(Start.Fork))
    if (!llvm::is_contained(Start.Entries, Entry)) {
      Start.Entries.push_back(Entry);
      for (const Node Value : llvm::drop_begin(Arguments[Start.Fork.key()]))
        if (Value != NoNode && NodeNames[Value].Kind != Role::Function)
          for (Reg Index = 0; Index < Code.function(Entry).NumParams; ++Index)
            Graph.addEdge(Value, node(Role::Value, Entry, Index));
      HasGrown = true;
    }
  return HasGrown;
}

const IndirectCall *ValueFlow::indirectCall(CodePoint Call) const {
  const auto It = Indirect.find(Call);
  return It == Indirect.end() ? nullptr : &It->second;
}

std::vector<const ThreadStart *>
ValueFlow::threadsAmong(const llvm::SparseBitVector<> &Set) const {
  std::vector<const ThreadStart *> Threads;
  for (const unsigned Index : Set)
    if (const std::optional<uint32_t> Start = Tokens[Index].Start)
      Threads.push_back(&Starts[*Start]);
  return Threads;
}

std::vector<const ThreadStart *> ValueFlow::threadsAt(CodePoint Call) const {
  return threadsAmong(argumentTokens(Call));
}

std::vector<const ThreadStart *> ValueFlow::threadsIn(Symbol Variable) const {
  const Node Contents = findNode(Role::Contents, Variable);
  return Contents == NoNode ? std::vector<const ThreadStart *>()
                            : threadsAmong(Graph.tokens(Contents));
}

bool ValueFlow::isNewObject(FunctionId F, Operand Value, unsigned Depth) const {
  const Body &Own = Code.body(F);
  if (!Value.isReg())
    return Value.Kind == Operand::Integer;
  if (Depth == 0 || Value.Value < Own.Source.NumParams)
    return false;
  return llvm::all_of(Own.definitions(Value.Value), [&](Label At) {
    const Instr &I = Own.Code[At];
    if (I.Opcode == Op::Copy || I.Opcode == Op::Field)
      return isNewObject(F, I.Args[0], Depth - 1);
    const FunctionId Callee = Code.directCallee(I);
    return I.Opcode == Op::Alloc ||
           (Callee != NoFunction && returnsNewObject(Callee, Depth - 1));
  });
}

bool ValueFlow::returnsNewObject(FunctionId F, unsigned Depth) const {
  return llvm::all_of(Code.body(F).Code, [&](const Instr &I) {
    return I.Opcode != Op::Return ||
           (!I.Args.empty() && isNewObject(F, I.Args[0], Depth));
  });
}

Origins ValueFlow::originsOf(Node Start, bool ToFactories) const {
  Origins Found;
  if (Start == NoNode) {
    Found.IsComplete = false;
    return Found;
  }
  const bool FitsBudget = Graph.walkBack(Start, budget::FlowNodes, [&](Node N) {
    const auto [Kind, Owner, Register] = NodeNames[N];
    if (Kind == Role::Address)
      Found.Variables.push_back(Owner);
    else if (Kind == Role::Class)
      Found.Classes.push_back(Owner);
    if (Kind != Role::Value)
      return true;
    if (Code.thisOf(Owner) == Register)
      Found.Receivers.push_back(Owner);
    const Body &Own = Code.body(Owner);
    const Instr *Write = Project::definition(Own, Operand::reg(Register));
    if (!Write || !isNewObject(Owner, Operand::reg(Register),
                               ToFactories ? budget::FactoryDepth : 1))
      return true;
    Found.Allocations.push_back(
        {Owner, static_cast<Label>(Write - Own.Code.data())});
    return Write->Opcode == Op::Alloc;
  });
  Found.IsComplete = FitsBudget && !Graph.tokens(Start).test(OutsideToken);
  return Found;
}

Origins ValueFlow::originsOfVariable(Symbol Variable, bool ToFactories) const {
  return originsOf(findNode(Role::Contents, Variable), ToFactories);
}

Origins ValueFlow::originsOfRegister(FunctionId F, Reg R,
                                     bool ToFactories) const {
  return originsOf(findNode(Role::Value, F, R), ToFactories);
}

} // namespace wakeproof::sites
