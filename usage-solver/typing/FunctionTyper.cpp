#include "usage-solver/typing/FunctionTyper.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/typing/CallTyper.h"

namespace wakeproof::sites {

using namespace ir;

namespace {

class FunctionTyper {
public:
  FunctionTyper(Typing &Types, FunctionId F)
      : Types(Types), Facts(Types.Facts), Table(Facts.Table), F(F),
        Own(Facts.Code.body(F)), Out(Types, F), Returned(Own.Code.size()),
        Thrown(Returned + 1), IsTarget(Thrown + 1), IsLoopHead(Thrown + 1),
        IsReached(Thrown + 1), Selectors(Own.Source.NumRegs),
        LastUse(Own.Source.NumRegs + 1),
        Fuel(budget::TypingSteps * (Own.Code.size() + 1)) {
    scanCode();
  }

  FunctionType run();

private:
  struct Pending {
    PathState State;
    bool IsNew = true;
  };

  void scanCode();
  void markSelector(Operand Value);
  void enqueue(PathState State, Label At);
  void follow(PathState State, Label At);
  /// Returns false if the paths do not simply go on with the next instruction.
  bool step(PathState &State, Label At);
  bool synchronize(PathState &State, Label At);
  void branch(PathState &State, const Instr &I);
  void closeLoop(PathState &State, Label Latch);
  bool mayPoll(Label Latch) const;
  void leave(PathState State, Label Exit, TermId Result);
  void call(PathState &State, Label At);
  void addEvent(const PathState &State, Label At, Event E);
  void listUnreached();

  TermId value(const PathState &State, Operand Value, Label At) const;
  /// A value from its definitions alone.
  TermId staticValue(Operand Value, unsigned Depth) const;
  ChainId chainAt(Label At) { return Types.Chains.prepend({F, At}, NoChain); }

  Typing &Types;
  const ProjectFacts &Facts;
  Terms &Table;
  const FunctionId F;
  const Body &Own;
  UsageBuilder Out;
  /// Labels past the code, at which the outcomes are merged.
  const Label Returned, Thrown;
  llvm::BitVector IsTarget, IsLoopHead, IsReached, Selectors;
  std::vector<Label> LastUse;
  std::map<Label, std::vector<Pending>> States;
  std::set<Label> Work;
  size_t Fuel;
  bool IsOverBudget = false;
  /// A model that sets a mutex's kind keeps all its paths, one for each kind.
  const bool SetsKind = Facts.Code.isModel(F) &&
                        Facts.Graph.has(F, SetsLockKind) &&
                        Facts.Graph.isSmall(F);
};

void FunctionTyper::markSelector(Operand Value) {
  llvm::SmallVector<Operand, 4> Sources = {Value};
  while (!Sources.empty()) {
    const Operand Next = Sources.pop_back_val();
    if (!Next.isReg() || Selectors[Next.Value])
      continue;
    Selectors.set(Next.Value);
    for (const Label At : Own.definitions(Next.Value))
      if (Own.Code[At].Opcode == Op::Copy || Own.Code[At].Opcode == Op::Wrap ||
          Own.Code[At].Opcode == Op::Field)
        Sources.push_back(Own.Code[At].Args[0]);
  }
}

void FunctionTyper::scanCode() {
  for (const auto [At, I] : llvm::enumerate(Own.Code)) {
    for (const Operand Arg : I.Args)
      if (Arg.isReg())
        LastUse[Arg.Value] = At;
    for (const Label Next : {I.Target, I.Else})
      if (Next != NoLabel)
        IsTarget.set(Next);
    if (const FunctionId Callee = Facts.Code.directCallee(I);
        Callee != NoFunction && Facts.Graph.has(Callee, Synchronizes) &&
        Facts.Graph.isSmall(Callee))
      for (const Operand Arg : I.Args)
        markSelector(Arg);
  }
  // A value from before a loop is needed in each round. Inner loops close
  // first.
  for (const auto [Latch, I] : llvm::enumerate(Own.Code)) {
    if (!closesLoop(I))
      continue;
    IsLoopHead.set(I.Target);
    for (Reg R = 0; R < Own.Source.NumRegs; ++R)
      if (LastUse[R] >= I.Target && LastUse[R] < Latch &&
          (R < Own.Source.NumParams || Own.definitions(R).empty() ||
           Own.definitions(R).front() < I.Target))
        LastUse[R] = Latch;
  }
}

TermId FunctionTyper::value(const PathState &State, Operand Value,
                            Label At) const {
  if (!Value.isReg())
    return Table.constant(Value);
  const TermId Known = State.get(Value.Value);
  return Known ? Known : Table.local(TermKind::Unknown, At, Value.Value + 1);
}

void FunctionTyper::enqueue(PathState State, Label At) {
  if (At < Returned)
    State.dropDead(LastUse, At);
  std::vector<Pending> &Here = States[At];
  const bool IsCrowded = Here.size() >= budget::SelectorStates;
  const auto Twin = llvm::find_if(Here, [&](const Pending &Known) {
    if (IsCrowded)
      return sameCounts(Known.State.Locks, State.Locks);
    return (!SetsKind || At >= Returned) &&
           !Known.State.differsFrom(State, Selectors);
  });
  if (Twin != Here.end()) {
    if (Twin->State.merge(State, At, IsLoopHead[At])) {
      Twin->IsNew = true;
      Work.insert(At);
    }
    return;
  }
  if (Here.size() == budget::LockStates) {
    IsOverBudget = true;
    return;
  }
  Here.push_back({std::move(State)});
  Work.insert(At);
}

void FunctionTyper::leave(PathState State, Label Exit, TermId Result) {
  State.dropDead(LastUse, Exit);
  if (Result)
    State.set(0, Result);
  // The function's own objects end here, unless they are handed out.
  llvm::erase_if(State.Memory, [&](const Cell &C) {
    const TermId Root = Table.objectOf(C.Address);
    return Table.kind(Root) == TermKind::Object && Root != Result &&
           llvm::none_of(State.Memory, [&](const Cell &Pointer) {
             return Pointer.Value == Root;
           });
  });
  enqueue(std::move(State), Exit);
}

void FunctionTyper::branch(PathState &State, const Instr &I) {
  const TermId Condition = value(State, I.Args[0], I.Target);
  for (const bool Holds : {true, false}) {
    PathState Next = State;
    if (!Next.Guard.assume(Table, Condition, Holds))
      continue;
    if (Next.Guard.entries().size() > budget::TypedConditions)
      Next.Guard = State.Guard;
    enqueue(std::move(Next), Holds ? I.Target : I.Else);
  }
}

bool FunctionTyper::mayPoll(Label Latch) const {
  const Instr &Jump = Own.Code[Latch];
  if (Jump.mode<JumpKind>() == JumpKind::EndlessLoop)
    return true;
  if (Facts.Code.isModel(F))
    return false;
  for (Label At = Jump.Target; At < Latch; ++At) {
    const Instr &I = Own.Code[At];
    const FunctionId Callee = Facts.Code.directCallee(I);
    if (I.Opcode == Op::Yield || (I.Opcode == Op::Load && (I.Mode & Polled)) ||
        (Callee != NoFunction && Facts.Graph.isSmall(Callee) &&
         Facts.Graph.has(Callee, Yields | Polls)))
      return true;
  }
  return false;
}

void FunctionTyper::closeLoop(PathState &State, Label Latch) {
  const Label Head = Own.Code[Latch].Target;
  if (mayPoll(Latch)) {
    // A lock that each round gives up is not held all along.
    PathState Throughout = State;
    for (const PathState::Release &R : State.Releases)
      if (R.At >= Head && countOf(State.Locks, R.Lock) >= 0 &&
          (countOf(State.Locks, R.Lock) > 0 || !R.WasOwn))
        addHold(Throughout.Locks, {R.Lock, -1});
    addEvent(Throughout, Latch, {EventKind::Poll});
  }
  State.startRound(Head);
  enqueue(std::move(State), Head);
}

void FunctionTyper::addEvent(const PathState &State, Label At, Event E) {
  E.Chain = chainAt(At);
  E.Locks = State.Locks;
  E.Guard = State.Guard;
  E.IsKept = E.Mode != static_cast<uint8_t>(HoldMode::Once);
  const TermId Name = E.Object;
  Out.addEvent(std::move(E), Name);
}

void FunctionTyper::call(PathState &State, Label At) {
  const Instr &I = Own.Code[At];
  llvm::SmallVector<TermId, 6> Values;
  for (const Operand Arg : I.Args)
    Values.push_back(value(State, Arg, At));
  if (const FunctionId Callee = Facts.Code.directCallee(I);
      Callee != NoFunction && Facts.Graph.has(Callee, Blocks) &&
      Facts.Graph.isSmall(Callee))
    for (const Hold &H : State.Locks)
      State.noteRelease(H.Lock, At, /*WasOwn=*/false);
  CallTyper(Types, Out, {F, At}, State)
      .run(Values, [&](PathState After, bool Throws) {
        if (!Throws)
          enqueue(std::move(After), At + 1);
        else if (I.Else != NoLabel)
          enqueue(std::move(After), I.Else);
        else
          leave(std::move(After), Thrown, NoTerm);
      });
}

bool FunctionTyper::synchronize(PathState &State, Label At) {
  const Instr &I = Own.Code[At];
  const auto Path = [&](size_t Index) {
    return Index < I.Args.size()
               ? Table.settled(value(State, I.Args[Index], At))
               : NoTerm;
  };
  const TermId Object = Path(0);
  const auto Change = [&](PathState &In, int8_t Count, HoldMode Mode) {
    Out.changeLock(In, {Object, Count, Mode, chainAt(At)}, Object);
  };
  const HoldMode Mode =
      I.Opcode == Op::OnceBegin ? HoldMode::Once : I.mode<HoldMode>();
  switch (I.Opcode) {
  case Op::Acquire:
    addEvent(State, At, {EventKind::Acquire, I.Mode, false, Object});
    Change(State, 1, Mode);
    break;
  case Op::TryAcquire:
  case Op::OnceBegin: {
    addEvent(
        State, At,
        {I.Opcode == Op::OnceBegin ? EventKind::Acquire : EventKind::TryAcquire,
         static_cast<uint8_t>(Mode), false, Object});
    State.interfere();
    PathState Taken = State;
    Change(Taken, 1, Mode);
    Taken.set(I.Dst, Table.integer(1));
    enqueue(std::move(Taken), At + 1);
    State.set(I.Dst, Table.integer(0));
    enqueue(std::move(State), At + 1);
    return false;
  }
  case Op::Release:
  case Op::OnceEnd:
    Change(State, -1, HoldMode::Plain);
    break;
  case Op::Wait:
    addEvent(State, At,
             {EventKind::Wait, I.Mode, I.Args.size() > 1, Object, Path(1)});
    break;
  case Op::Block:
    // The section starts again, so this path goes no further.
    addEvent(State, At, {EventKind::Block, I.Mode, false, Object});
    return false;
  case Op::Join:
    addEvent(State, At, {EventKind::Join, 0, false, Object});
    break;
  case Op::Notify:
  case Op::NotifyAll:
    addEvent(State, At,
             {EventKind::Notify, I.Opcode == Op::NotifyAll, false, Object});
    return true;
  case Op::Unsupported:
  case Op::Suspend:
  case Op::AwaitEvent:
    addEvent(State, At,
             {Facts.Code.hasFlag(F, Foreign) ? EventKind::Unseen
                                             : EventKind::Unsupported});
    break;
  default:
    break;
  }
  State.interfere();
  return true;
}

bool FunctionTyper::step(PathState &State, Label At) {
  const Instr &I = Own.Code[At];
  const auto Arg = [&](size_t Index) {
    return value(State, I.Args[Index], At);
  };
  TermId Result = NoTerm;
  switch (I.Opcode) {
  case Op::Copy:
    Result = Arg(0);
    break;
  case Op::Binary:
    Result = Table.binary(I.mode<BinaryOp>(), Arg(0), Arg(1));
    break;
  case Op::Wrap:
    if (const std::optional<int64_t> Bits = Table.integerOf(Arg(1)))
      Result = Table.wrap(Arg(0), *Bits, I.Mode);
    break;
  case Op::Alloc:
    Result = Table.local(TermKind::Object, At);
    break;
  case Op::Field:
    Result = Table.field(Arg(0), I.Name, I.Mode & Outward);
    break;
  case Op::Offset:
    Result = Table.element(Arg(0), Arg(1));
    break;
  case Op::Load:
    Result = State.load(Arg(0), At, I.Mode & Polled);
    break;
  case Op::Store:
    if (const TermId Address = Table.settled(Arg(0));
        Facts.Graph.isLockKind(Table.cellOf(Address)))
      addEvent(State, At,
               {EventKind::SetKind, 0, false, Table[Address].Left, Arg(1)});
    else if (!Facts.Code.isExceptionState(Table.cellOf(Table.rootOf(Address))))
      State.store(Address, Arg(1));
    break;
  case Op::Havoc:
    State.havoc(Arg(0));
    break;
  case Op::Holds:
    // Only the destructor of an annotated guard asks, before it releases.
    Result = Table.integer(1);
    break;
  case Op::Text:
  case Op::Real:
  case Op::Input:
  case Op::Choose:
  case Op::Lost:
  case Op::Lookup:
  case Op::IsA:
  case Op::Self:
  case Op::AtomicEnd:
    break;
  case Op::Jump:
    if (closesLoop(I))
      closeLoop(State, At);
    else
      enqueue(std::move(State), I.Target);
    return false;
  case Op::Branch:
    branch(State, I);
    return false;
  case Op::Call:
    call(State, At);
    return false;
  case Op::Return:
    Result = I.Args.empty() ? NoTerm : Arg(0);
    leave(std::move(State), Returned, Result);
    return false;
  case Op::Throw:
    leave(std::move(State), Thrown, NoTerm);
    return false;
  case Op::Exit:
    return false;
  default:
    if (!synchronize(State, At))
      return false;
    if (I.Opcode == Op::Wait && !(I.Mode & Timed))
      Result = Table.integer(1);
  }
  if (I.Dst != NoReg)
    State.set(I.Dst, Result && Table[Result].Size <= budget::TermSize
                         ? Result
                         : Table.local(TermKind::Unknown, At));
  return true;
}

void FunctionTyper::follow(PathState State, Label At) {
  do {
    IsReached.set(At);
    if (Fuel == 0) {
      IsOverBudget = true;
      return;
    }
    --Fuel;
    if (!step(State, At))
      return;
  } while (!IsTarget[++At]);
  enqueue(std::move(State), At);
}

TermId FunctionTyper::staticValue(Operand Value, unsigned Depth) const {
  Value = Project::resolve(Own, Value);
  if (!Value.isReg())
    return Table.constant(Value);
  if (Value.Value < Own.Source.NumParams)
    return Table.parameter(Value.Value);
  const Instr *Write = Project::definition(Own, Value);
  if (!Write || Depth == budget::ExportedPath)
    return Table.lost();
  if (Write->Opcode == Op::Field)
    return Table.field(staticValue(Write->Args[0], Depth + 1), Write->Name,
                       Write->Mode & Outward);
  if (Write->Opcode == Op::Load)
    return Table.contents(staticValue(Write->Args[0], Depth + 1));
  return Table.local(TermKind::Unknown, Write - Own.Code.data());
}

/// A site counts even if no path leads to it. If paths were cut short, callers
/// must also hear of all that the rest may do.
void FunctionTyper::listUnreached() {
  const PathState Nothing(Facts);
  for (const auto [At, I] : llvm::enumerate(Own.Code)) {
    if (I.Opcode != Op::Call || (IsReached[At] && !IsOverBudget) ||
        (Facts.Code.isModel(F) && !IsOverBudget))
      continue;
    llvm::SmallVector<TermId, 6> Values;
    for (const Operand Arg : I.Args)
      Values.push_back(staticValue(Arg, 0));
    CallTyper Typer(Types, Out, {F, static_cast<Label>(At)}, Nothing);
    if (IsOverBudget)
      Typer.run(Values, [](const PathState &, bool) {});
    else
      Typer.listOperations(Values);
  }
}

FunctionType FunctionTyper::run() {
  PathState Start(Facts);
  for (Reg R = 0; R < Own.Source.NumParams; ++R)
    Start.set(R, Table.parameter(R));
  enqueue(std::move(Start), 0);
  while (!Work.empty() && *Work.begin() < Returned) {
    const Label At = Work.extract(Work.begin()).value();
    std::vector<PathState> Due;
    for (Pending &Known : States[At])
      if (std::exchange(Known.IsNew, false))
        Due.push_back(IsLoopHead[At] ? Known.State : std::move(Known.State));
    if (!IsLoopHead[At])
      States.erase(At);
    for (PathState &State : Due)
      follow(std::move(State), At);
  }
  listUnreached();
  if (IsOverBudget) {
    Out.approximate(Approximation::OverBudget, 0, NoTerm);
    PathState Any(Facts);
    Any.interfere();
    Any.set(0, Table.local(TermKind::Unknown, Returned));
    States[Returned] = {{Any}};
    States[Thrown].clear();
    if (Facts.Graph.has(F, Throws))
      States[Thrown] = {{Any}};
  }
  for (const Label Exit : {Returned, Thrown})
    for (const Pending &End : States[Exit])
      Out.addOutcome(End.State, Exit == Thrown);
  return Out.finish();
}

} // namespace

FunctionType typeFunction(Typing &Types, FunctionId F) {
  return FunctionTyper(Types, F).run();
}

} // namespace wakeproof::sites
