#include "usage-solver/confirm/ThreadRun.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/confirm/CallChoice.h"
#include "usage-solver/ir/Arithmetic.h"

namespace wakeproof::sites {

using namespace ir;

void changeCount(SymbolicThread &Thread, const HeldLock &Change) {
  auto *Known = llvm::find_if(
      Thread.Held, [&](const HeldLock &H) { return H.Lock == Change.Lock; });
  if (Known == Thread.Held.end())
    Thread.Held.push_back(Change);
  else if ((Known->Count += Change.Count) == 0)
    Thread.Held.erase(Known);
}

bool ThreadRun::run(World Start) {
  // What an earlier search was committed to has been reached.
  for (CallFrame &Frame : Start.Threads[T].Stack)
    Frame.IsCommitted = false;
  Pending.push_back(std::move(Start));
  while (!Pending.empty() && Machine.Fuel > 0) {
    World W = std::move(Pending.back());
    Pending.pop_back();
    Decision Next = canReachGoal(W) ? Decision::Proceed : Decision::Abandon;
    while (Next == Decision::Proceed && Machine.Fuel > 0) {
      --Machine.Fuel;
      Next = step(W);
    }
    if (Next == Decision::Found)
      return true;
  }
  return false;
}

bool ThreadRun::canReachGoal(const World &W) const {
  if (!Steps.Toward)
    return true;
  const std::vector<CallFrame> &Stack = W.Threads[T].Stack;
  // A model may be on its way to a function that its caller gave it.
  bool IsInModel = true;
  for (const CallFrame &Frame : llvm::reverse(Stack)) {
    const auto Leads = [&](Label At) {
      return Steps.Toward->distanceFrom({Frame.Function, At}) != Route::Far;
    };
    if (&Frame == &Stack.back() || IsInModel ||
                Steps.Toward->isGoal(Frame.point())
            ? Leads(Frame.At)
            : Leads(Frame.At + 1) ||
                  Leads(Facts.Code.instr(Frame.point()).Else))
      return true;
    IsInModel &= Facts.Code.isModel(Frame.Function);
    if (Frame.IsCommitted && !IsInModel)
      break;
  }
  return false;
}

uint64_t ThreadRun::hashOf(const World &W) const {
  uint64_t Hash = 0;
  const auto Mix = [&](uint64_t Value) {
    Hash = (Hash ^ Value) * 0x9E3779B97F4A7C15 + (Hash >> 29);
  };
  unsigned Own = 0;
  for (const CallFrame &Frame : llvm::reverse(W.Threads[T].Stack)) {
    Mix(Frame.point().key() * 2 + Frame.IsCommitted);
    Own += Machine.Typed.sites().canHoldSite(Frame.Function);
    if (Machine.Paths == Executor::Breadth::Narrow &&
        (Own == 2 || (Own == 1 && Frame.IsCommitted)))
      break;
  }
  for (const HeldLock &H : W.Threads[T].Held)
    Mix(uint64_t(H.Lock) << 8 | uint8_t(H.Count));
  for (const SymbolicThread &Thread : W.Threads)
    Mix(Thread.IsNotified);
  // The two greatest values are reserved by DenseMap.
  return Hash >> 1;
}

bool ThreadRun::mayVisit(World &W) {
  const uint64_t Here = hashOf(W);
  const auto KeyOf = [&](unsigned Variant) {
    return (Here + Variant * 0x632BE59BD9B4E019) >> 1;
  };
  if (Machine.Paths == Executor::Breadth::Narrow)
    return ++Machine.SharedVisits[KeyOf(Machine.Depth)] == 1;
  unsigned Allowed = budget::PathsPerBranch;
  if (Machine.Paths == Executor::Breadth::Novel) {
    Allowed = budget::NovelPaths;
    if (TakenBranches.insert(Here).second)
      W.Novelty = TakenBranches.size();
  }
  const bool HasRoom = ++Visits[KeyOf(W.Novelty)] <= Allowed;
  Machine.HasDroppedPaths |= !HasRoom;
  return HasRoom;
}

TermId ThreadRun::operand(World &W, const Instr &I, size_t Index) const {
  const Operand Value = I.Args[Index];
  if (!Value.isReg())
    return Table.constant(Value);
  const TermId Known = top(W).Registers[Value.Value];
  return Known ? Memory.resolve(W, Known) : Table.integer(0);
}

TermId ThreadRun::address(World &W, const Instr &I, size_t Index) const {
  return Memory.follow(W, operand(W, I, Index));
}

Decision ThreadRun::advance(World &W, TermId Result) {
  CallFrame &Frame = top(W);
  if (const Reg Dst = Facts.Code.instr(Frame.point()).Dst; Dst != NoReg)
    Frame.Registers[Dst] = Result && Table[Result].Size <= budget::SymbolicSize
                               ? Result
                               : Memory.fresh(W, T, TermKind::Unknown);
  ++Frame.At;
  return Decision::Proceed;
}

Decision ThreadRun::ask(World &W, const Stop &Here, TermId Result) {
  const Decision Next = Steps.At(W, Here);
  return Next == Decision::Proceed ? advance(W, Result) : Next;
}

Decision ThreadRun::branch(World &W, const Instr &I) {
  const TermId Condition = operand(W, I, 0);
  const Interval Range = W.Guard.rangeOf(Table, Condition);
  const auto NotTaken = [&, Here = top(W).point()](const World &In,
                                                   bool Holds) {
    return Memory.siteOf(In.Threads[T]) != Here ? 0 : Holds ? I.Else : I.Target;
  };
  if (!Range.has(0) || Range == Interval::of(0)) {
    if (!Table.integerOf(Condition) && !Table.isNeverNull(Condition))
      Memory.log(W, T, LogEntry::Condition,
                 Range.has(0) ? Table.isZero(Condition) : Condition, NoTerm,
                 NotTaken(W, !Range.has(0)));
    top(W).At = Range.has(0) ? I.Else : I.Target;
    return canReachGoal(W) ? Decision::Proceed : Decision::Abandon;
  }
  const auto Cost = [&](Label At) {
    const CodePoint Next{top(W).Function, At};
    return std::pair(Steps.Toward ? Steps.Toward->distanceFrom(Next) : 0,
                     Machine.distanceToReturn(Next));
  };
  const bool PrefersTrue = Cost(I.Target) <= Cost(I.Else);
  const Label Here = top(W).At;
  const auto IsOpen = [&](bool Holds) {
    top(W).At = Holds ? I.Target : I.Else;
    const bool Result = canReachGoal(W) && mayVisit(W);
    top(W).At = Here;
    return Result;
  };
  const auto Take = [&](World &In, bool Holds) {
    const bool IsFeasible =
        Memory.assume(In, T, Condition, Holds, NotTaken(In, Holds));
    top(In).At = Holds ? I.Target : I.Else;
    return IsFeasible;
  };
  const unsigned Novelty = W.Novelty;
  if (IsOpen(!PrefersTrue)) {
    World Other = W;
    if (Take(Other, !PrefersTrue))
      Pending.push_back(std::move(Other));
  }
  W.Novelty = Novelty;
  return IsOpen(PrefersTrue) && Take(W, PrefersTrue) ? Decision::Proceed
                                                     : Decision::Abandon;
}

Decision ThreadRun::call(World &W, const Instr &I) {
  llvm::SmallVector<TermId, 6> Values;
  for (size_t Index = 0; Index < I.Args.size(); ++Index)
    Values.push_back(operand(W, I, Index));
  CallChoice Choice(Machine, T, Steps, W, Values);
  if (Choice.mayLeaveProject())
    if (const Decision Next = Steps.At(W, {Stop::Callback});
        Next != Decision::Proceed)
      return Next;
  const llvm::SmallVector<CallOption, 2> Options = Choice.options();
  if (Options.empty() || (Options.size() > 1 && !mayVisit(W)))
    return Decision::Abandon;
  for (const CallOption &Later : llvm::reverse(llvm::drop_begin(Options))) {
    World Other = W;
    if (Choice.take(Other, Later))
      Pending.push_back(std::move(Other));
  }
  return Choice.take(W, Options.front()) ? Decision::Proceed
                                         : Decision::Abandon;
}

Decision ThreadRun::leave(World &W, TermId Result, bool Throws) {
  std::vector<CallFrame> &Stack = W.Threads[T].Stack;
  for (;;) {
    if (Stack.back().IsCommitted)
      return Decision::Abandon;
    if (Stack.size() == 1) {
      Memory.log(W, T, LogEntry::End);
      Stack.clear();
      return Steps.At(W, {Stop::End, Result, NoTerm, Throws}) == Decision::Found
                 ? Decision::Found
                 : Decision::Abandon;
    }
    const bool IsOwn = Machine.Typed.sites().canHoldSite(Stack.back().Function);
    Stack.pop_back();
    if (!Throws) {
      advance(W, Result ? Result : Table.integer(0));
      return IsOwn ? Steps.At(W, {Stop::Leave}) : Decision::Proceed;
    }
    if (const Label Handler = Facts.Code.instr(Stack.back().point()).Else;
        Handler != NoLabel) {
      Stack.back().At = Handler;
      return Decision::Proceed;
    }
  }
}

/// Whether the last condition tested memory that the run found there. A library
/// throws on bad input, but a broken container is no state to assume.
bool ThreadRun::dependsOnUnknownState(const World &W) const {
  LogIndex At = W.Log;
  while (At && Memory.entry(At).Kind != LogEntry::Condition)
    At = Memory.entry(At).Previous;
  if (!At || Memory.entry(At).Where != Memory.siteOf(W.Threads[T]))
    return false;
  bool Depends = false;
  Table.rewrite(Memory.entry(At).Object, [&](TermId Part) {
    Depends |= Table.kind(Part) == TermKind::Contents;
    return NoTerm;
  });
  return Depends;
}

Decision ThreadRun::write(World &W, const Instr &I) {
  const TermId Address = address(W, I, 0);
  Memory.store(W, T, Address, operand(W, I, 1));
  if (I.Mode & StartsThrow) {
    if (Facts.Code.isModel(top(W).Function) && dependsOnUnknownState(W))
      return Decision::Abandon;
    Memory.log(W, T, LogEntry::Throw);
  }
  advance(W);
  return Steps.At(W,
                  {I.Mode & StartsThrow ? Stop::Throw : Stop::Write, Address});
}

std::optional<ThreadIndex> ThreadRun::holderOf(const World &W, TermId Lock,
                                               HoldMode Mode) const {
  for (const auto [Index, Thread] : llvm::enumerate(W.Threads)) {
    if (!Thread.holds(Lock) || (Index == T && Mode == HoldMode::Recursive))
      continue;
    if (Mode != HoldMode::Shared || Thread.find(Lock)->Mode != HoldMode::Shared)
      return Index;
  }
  return std::nullopt;
}

Decision ThreadRun::acquire(World &W, const Instr &I) {
  const TermId Lock = address(W, I, 0);
  const auto Mode = I.mode<HoldMode>();
  const Stop Here{Stop::Acquire, Lock, NoTerm, I.Mode, holderOf(W, Lock, Mode)};
  if (I.Opcode == Op::TryAcquire) {
    // A thread that the scenario does not show may hold it.
    if (Here.Holder || (!W.Threads[T].holds(Lock) && mayVisit(W))) {
      World &Failed = Here.Holder ? W : Pending.emplace_back(W);
      Memory.log(Failed, T, LogEntry::TryLockFails, Lock);
      advance(Failed, Table.integer(0));
    }
    if (Here.Holder)
      return Decision::Proceed;
  } else if (const Decision Next = Steps.At(W, Here);
             Next != Decision::Proceed || Here.Holder) {
    return Next == Decision::Found ? Next : Decision::Abandon;
  }
  const LogIndex Taken = Memory.log(
      W, T, Mode == HoldMode::Shared ? LogEntry::LockShared : LogEntry::Lock,
      Lock);
  changeCount(W.Threads[T], {Lock, 1, Mode, Taken});
  advance(W, Table.integer(1));
  return Steps.At(W, {Stop::Acquired, Lock, NoTerm, I.Mode});
}

/// A thread that gives up a lock by another path than it took one, as a
/// condition variable does through its own pointer, means that one.
TermId ThreadRun::heldAlias(const World &W, TermId Lock) const {
  const SymbolicThread &Thread = W.Threads[T];
  if (!Thread.find(Lock))
    for (const HeldLock &H : llvm::reverse(Thread.Held))
      if (H.Count > 0 && Table.mayAliasThroughPointer(H.Lock, Lock))
        return H.Lock;
  return Lock;
}

Decision ThreadRun::release(World &W, TermId Lock) {
  Lock = heldAlias(W, Lock);
  if (const Decision Next = Steps.At(W, {Stop::Release, Lock});
      Next != Decision::Proceed)
    return Next;
  // Its caller cannot have had a lock that another thread holds.
  if (!W.Threads[T].holds(Lock) && holderOf(W, Lock, HoldMode::Plain))
    return Decision::Abandon;
  Memory.log(W, T, LogEntry::Unlock, Lock);
  changeCount(W.Threads[T], {Lock, -1});
  advance(W);
  return Steps.At(W, {Stop::Released, Lock});
}

/// While this thread waits, threads that the scenario does not show may change
/// whatever the project ever changes.
void ThreadRun::letOthersRun(World &W) {
  Memory.havocIf(W, T, [&](TermId Cell) {
    const Symbol Variable = Facts.variableOf(Cell);
    return Variable && !Facts.Stores[Variable].isStable();
  });
}

Decision ThreadRun::wait(World &W, const Instr &I) {
  const Stop Here{Stop::Wait, address(W, I, 0),
                  I.Args.size() > 1 ? heldAlias(W, address(W, I, 1)) : NoTerm,
                  I.Mode};
  if (const Decision Next = Steps.At(W, Here); Next != Decision::Proceed)
    return Next;
  if (!mayVisit(W))
    return Decision::Abandon;
  if (I.Mode & Timed) {
    World &Late = Pending.emplace_back(W);
    Memory.log(Late, T, LogEntry::TimeOut, Here.Object);
    advance(Late, Table.integer(0));
  }
  Machine.fallAsleep(W, T, Here);
  letOthersRun(W);
  return Machine.wakeUp(W, T) ? Decision::Proceed : Decision::Abandon;
}

Decision ThreadRun::block(World &W, const Instr &I) {
  if (const Decision Next =
          Steps.At(W, {Stop::Block, address(W, I, 0), NoTerm, I.Mode});
      Next != Decision::Proceed)
    return Next;
  if (!mayVisit(W))
    return Decision::Abandon;
  const TermId Object = address(W, I, 0);
  Memory.log(W, T, LogEntry::Sleep, Object);
  Memory.havoc(W, T, Object);
  Memory.log(W, T, LogEntry::Wake, Object);
  CallFrame &Frame = top(W);
  while (Frame.At > 0 &&
         Facts.Code.instr(Frame.point()).Opcode != Op::AtomicBegin)
    --Frame.At;
  return Decision::Proceed;
}

Decision ThreadRun::notify(World &W, const Instr &I) {
  const TermId WaitSet = address(W, I, 0);
  const bool WakesAll = I.Opcode == Op::NotifyAll;
  if (const Decision Next =
          Steps.At(W, {Stop::Notify, WaitSet, NoTerm, WakesAll});
      Next != Decision::Proceed)
    return Next;
  unsigned Woken = 0;
  for (auto [Index, Thread] : llvm::enumerate(W.Threads))
    if (Thread.WaitSet == WaitSet && !Thread.IsNotified &&
        (WakesAll || !Woken)) {
      Thread.IsNotified = true;
      Woken |= 1U << Index;
    }
  Memory.log(W, T, WakesAll ? LogEntry::NotifyAll : LogEntry::Notify, WaitSet,
             NoTerm, Woken);
  return advance(W);
}

/// NoTerm stands for a new unknown.
TermId ThreadRun::compute(World &W, const Instr &I) {
  const auto Arg = [&](size_t Index) { return operand(W, I, Index); };
  switch (I.Opcode) {
  case Op::Copy:
    return Arg(0);
  case Op::Binary:
    return Table.binary(I.mode<BinaryOp>(), Arg(0), Arg(1));
  case Op::Wrap:
    return Table.wrap(Arg(0), Table.integerOf(Arg(1)).value_or(64), I.Mode);
  case Op::Alloc: {
    const TermId Object = Memory.fresh(W, T, TermKind::Object);
    if (!Facts.Code.isModel(top(W).Function))
      Memory.describe(Object, Facts.Code.view().text(I.Name).str());
    return Object;
  }
  case Op::Field:
    return Table.field(address(W, I, 0), I.Name, I.Mode & Outward);
  case Op::Offset:
    return Table.element(Arg(0), Arg(1));
  case Op::Load:
    return Memory.load(W, T, address(W, I, 0));
  case Op::Input:
  case Op::Choose: {
    const TermId Value = Memory.fresh(W, T, TermKind::Unknown);
    Memory.markInput(Value);
    if (I.Name)
      Memory.describe(Value, Facts.Code.view().text(I.Name).str());
    if (I.Opcode == Op::Choose)
      Memory.limit(W, T, Value, {0, Table.integerOf(Arg(0)).value_or(2) - 1});
    else if (I.Args.size() == 2)
      Memory.limit(W, T, Value,
                   {Table.integerOf(Arg(0)).value_or(INT64_MIN),
                    Table.integerOf(Arg(1)).value_or(INT64_MAX)});
    return Value;
  }
  case Op::Text:
  case Op::Real:
  case Op::Lookup:
  case Op::IsA: {
    if (I.Opcode == Op::IsA && Table.kind(Arg(0)) == TermKind::Class)
      return Table.integer(
          Facts.Virtuals.derives(Table[Arg(0)].Value, Table[Arg(1)].Value));
    // The same operation on the same operands gives the same.
    TermId Value = Table.integer(int64_t(I.Opcode) << 8 | I.Mode);
    for (size_t Index = 0; Index < I.Args.size(); ++Index)
      Value = Table.local(TermKind::Unknown, 0, -int64_t(Arg(Index)), Value);
    return Value;
  }
  case Op::Holds:
    return Table.integer(W.Threads[T].holds(heldAlias(W, address(W, I, 0))) ||
                         W.Threads[T].Held.empty());
  case Op::Self:
    return Table.local(TermKind::Object, 0, -1 - int64_t(T));
  case Op::OnceBegin:
    // In the middle of a program's life, initializers have run.
    return Table.integer(0);
  default:
    return NoTerm;
  }
}

Decision ThreadRun::step(World &W) {
  const CodePoint Here = top(W).point();
  const Instr &I = Facts.Code.instr(Here);
  if (std::exchange(top(W).IsNew, false) &&
      Machine.Typed.sites().canHoldSite(Here.Function))
    return Steps.At(W, {Stop::Enter});
  switch (I.Opcode) {
  case Op::Field:
  case Op::Load:
    // A run does not go through a null pointer.
    if (W.Guard.rangeOf(Table, operand(W, I, 0)) == Interval::of(0))
      return Decision::Abandon;
    return advance(W, compute(W, I));
  case Op::Store:
    return write(W, I);
  case Op::Havoc:
  case Op::Expose:
    if (I.Opcode == Op::Havoc || Table.isNeverNull(operand(W, I, 0)))
      Memory.havoc(W, T, Table.settled(operand(W, I, 0)));
    return advance(W);
  case Op::Jump:
    top(W).At = I.Target;
    if (closesLoop(I) && ++W.Executions[Here.key()] > budget::LoopRounds) {
      Machine.HasDroppedPaths = true;
      return Decision::Abandon;
    }
    return Decision::Proceed;
  case Op::Branch:
    return branch(W, I);
  case Op::Call:
    return call(W, I);
  case Op::Return:
    return leave(W, I.Args.empty() ? NoTerm : operand(W, I, 0), false);
  case Op::Throw:
    return leave(W, NoTerm, true);
  case Op::Misuse:
    // The release that follows is judged by the scenario.
    return I.mode<MisuseKind>() == MisuseKind::UnlockWithoutLock
               ? advance(W)
               : Decision::Abandon;
  case Op::Exit:
  case Op::Unsupported:
    return Decision::Abandon;
  case Op::Acquire:
  case Op::TryAcquire:
    return acquire(W, I);
  case Op::Release:
    return release(W, address(W, I, 0));
  case Op::Wait:
    return wait(W, I);
  case Op::Block:
    return block(W, I);
  case Op::Notify:
  case Op::NotifyAll:
    return notify(W, I);
  case Op::Fork:
    return ask(W, {Stop::Fork}, Memory.fresh(W, T, TermKind::Object));
  case Op::Join:
    return ask(W, {Stop::Join, operand(W, I, 0)}, NoTerm);
  case Op::DestroyWait:
    return ask(W, {Stop::Destroy, address(W, I, 0)}, NoTerm);
  default:
    return advance(W, compute(W, I));
  }
}

} // namespace wakeproof::sites
