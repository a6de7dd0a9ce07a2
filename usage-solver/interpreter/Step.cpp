#include "usage-solver/interpreter/Step.h"

#include "usage-solver/Budgets.h"

#include "llvm/Support/xxhash.h"

namespace wakeproof {

using namespace ir;

Step::Step(const StepContext &Context, StateId From, SharedMemory Memory,
           llvm::ArrayRef<uint16_t> Choices, std::vector<Event> *Trace)
    : Context(Context), Names(Context.Names), P(Names.Code), Memory(Memory),
      Planned(Choices), Trace(Trace), T(Context.States.load(From)),
      StartFrames(T.Frames) {
  Result.From = From;
  Result.IsIndependent = T.Sleeps != Sleep::InWaitSet;
}

bool Step::run() {
  const GroupId BlockOwner = Context.Mode.Controls ? obeyOthers() : NoGroup;
  for (; !Stopped; ++Statements) {
    if (Result.Choices.size() >= budget::ChoicesPerStep + CounterChoices &&
        !InSection)
      break;
    if (Statements > budget::LongestStep && !InSection)
      break;
    if (Context.Mode.OneAction && !mayExecute(statement()))
      break;
    execute(statement());
  }
  if (BlockOwner != NoGroup)
    standBackFor(BlockOwner);
  if (Discarded)
    return false;
  if (Context.Mode.Folds && T.Group == FirstThread &&
      Result.Ends == Ending::Pause) {
    Stopped = false;
    fold();
  }
  recordCounts();
  const StateTable &States = Context.States;
  if (Result.Ends == Ending::Pause) {
    Result.To = Context.States.intern(T);
    const auto &Before = States.info(Result.From).Roots;
    const auto &After = States.info(Result.To).Roots;
    Result.MayDropRoots |= !std::includes(After.begin(), After.end(),
                                          Before.begin(), Before.end());
  } else {
    Result.MayDropRoots = true;
    Result.IsIndependent &= Result.Ends == Ending::ThreadEnd;
  }
  return true;
}

/// Moves \p Choices on to the next combination. False after the last.
static bool advance(llvm::SmallVectorImpl<uint16_t> &Choices,
                    llvm::ArrayRef<uint16_t> Alternatives) {
  while (!Choices.empty() &&
         ++Choices.back() == Alternatives[Choices.size() - 1])
    Choices.pop_back();
  return !Choices.empty();
}

void forEachOutcome(const StepContext &Context, StateId From,
                    SharedMemory Memory, const llvm::DenseSet<CellId> *Counters,
                    llvm::function_ref<void(Step &, bool Moves)> Visit) {
  llvm::SmallVector<uint16_t> Choices;
  for (bool More = true; More;) {
    Step Run(Context, From, Memory, Choices);
    Run.Counters = Counters;
    const bool Moves = Run.run();
    Choices.assign(Run.Result.Choices.begin(), Run.Result.Choices.end());
    More = advance(Choices, Run.Alternatives);
    Visit(Run, Moves);
  }
}

Value Step::operand(Operand Source) {
  switch (Source.Kind) {
  case Operand::Register:
    return T.current(T.Regs[T.Frames.back().FirstReg + Source.Value]);
  case Operand::Integer:
    return Value::integer(Source.Value);
  case Operand::Global:
    return global(Source.Value);
  case Operand::Function:
    return Value::of(Value::Function, Source.Value);
  case Operand::Class:
    return Value::of(Value::Class, Source.Value);
  case Operand::Literal:
    return {Value::Literal, false, Names.text(P.View->text(Source.Value)), 0};
  }
  llvm_unreachable("unknown operand");
}

void Step::next(Value Result) {
  if (Stopped)
    return;
  if (const Reg Dst = statement().Dst; Dst != NoReg)
    T.Regs[T.Frames.back().FirstReg + Dst] = Result;
  ++T.Frames.back().At;
}

/// Goes into the field that \p S names, or out of it. A list's head is no field
/// of an element, but list macros pretend so: that object ends in a field with
/// no name, and all it can do is to lead back.
static std::optional<Value> member(Catalog &Names, Value Address,
                                   const Statement &S) {
  const Key Field{Key::Field, S.Name};
  const Key Pretended{Key::Field, 0};
  const PathId Path = Address.Data;
  if (Path != 0 && Names.last(Path) == Pretended) {
    if ((S.Mode & Outward) || Names.last(Names.parent(Path)) != Field)
      return std::nullopt;
    Address.Data = Names.parent(Names.parent(Path));
  } else if (!(S.Mode & Outward)) {
    Address.Data = Names.extend(Path, Field);
  } else if (Path != 0 && Names.last(Path) == Field) {
    Address.Data = Names.parent(Path);
  } else {
    Address.Data = Names.extend(Names.extend(Path, Field), Pretended);
  }
  return Address;
}

void Step::execute(const Statement &S) {
  switch (S.Opcode) {
  case Op::Copy:
    return next(arg(0));
  case Op::Binary:
    return next(binary(S.mode<BinaryOp>(), arg(0), arg(1)));
  case Op::Wrap:
    return next(wrap(arg(0), arg(1).Data, S.Mode));
  case Op::Real:
    return next(real(S));
  case Op::Text:
    return next(text(S));
  case Op::Input:
  case Op::Choose:
    // The threads are the same whatever is chosen, so start them just once.
    Stopped = !InSection && !Result.Acts.empty() &&
              Result.Acts.back().Kind == Act::Fork;
    if (Stopped)
      return;
    return next(S.Opcode == Op::Input ? input(S) : pick(S));
  case Op::Lost:
    return next(lost());
  case Op::Alloc:
    return next(allocate());
  case Op::Field:
    if (const Value Object = untagged(arg(0)); Object.Kind == Value::Address)
      return next(member(Names, Object, S).value_or(lost()));
    return next(at(arg(0), {Key::Field, S.Name}));
  case Op::Offset:
    return next(offset(untagged(arg(0)), arg(1)));
  case Op::Load:
    return load(S);
  case Op::Store:
    return store(S);
  case Op::Havoc:
    return havoc(S);
  case Op::Expose:
    return next();
  case Op::Lookup:
  case Op::IsA:
    return next(askClass(S));
  case Op::Jump:
    return closesLoop(S) ? closeLoop(S.Target) : goTo(S.Target);
  case Op::Branch:
    return branch(S);
  case Op::Call:
    return call(S);
  case Op::Return:
    return leave(S.Args.empty() ? Value() : arg(0));
  case Op::Throw:
    return unwind();
  case Op::Exit:
    if (S.mode<ExitKind>() == ExitKind::Abort)
      return stop(Ending::Abort);
    if (mayRace())
      stop(Ending::Exit);
    return;
  case Op::Unsupported:
    return cutOff(Verdict::Unknown,
                  "the analysis cannot follow " + P.View->text(S.Name) +
                      "; a model in .wakeproof.yaml would help");
  case Op::Misuse:
    return misuse(S.mode<MisuseKind>(), S.Args.empty() ? Value() : arg(0));
  case Op::Acquire:
    return acquire(S);
  case Op::TryAcquire:
    return tryAcquire(S);
  case Op::Release:
    return release();
  case Op::Holds: {
    const HeldLock *Lock = held(at(arg(0), Hidden::Lock));
    return next(Value::integer(Lock ? Lock->Levels : 0));
  }
  case Op::Wait:
    return T.Sleeps == Sleep::Awake ? fallAsleep(S) : wakeUp(S);
  case Op::Enqueue:
  case Op::Notify:
  case Op::NotifyAll:
  case Op::DestroyWait:
    return onWaitSet(S);
  case Op::OnceBegin:
    return beginOnce();
  case Op::OnceEnd:
    return endOnce();
  case Op::AtomicBegin:
    return beginSection(S);
  case Op::AtomicEnd:
    InSection = false;
    return next();
  case Op::Block:
    block(Obstacle::Other, arg(0));
    Blocked.Primitive = S.mode<BlockKind>();
    return;
  case Op::Permit:
    notePermit(arg(0), S.Mode);
    return next();
  case Op::Fork:
    return fork(S);
  case Op::Join:
    return join();
  case Op::Detach:
    return detach();
  case Op::Self:
    return self();
  case Op::Yield:
    return yield();
  case Op::Idle:
    return passMark(S);
  case Op::Suspend:
  case Op::Resume:
  case Op::Terminate:
  case Op::IsAlive:
    return control(S);
  case Op::LimitThreads:
    setFlag(FirstThread, Hidden::ThreadLimit,
            std::clamp<int64_t>(sample(arg(0)).Data, 0, INT32_MAX) + 1);
    return next();
  case Op::AtomicBlock:
    return atomicBlock(S.Mode);
  case Op::Cooperate:
  case Op::AwaitEvent:
  case Op::Generate:
  case Op::EventValue:
    return onInstant(S);
  }
}

void Step::passMark(const Statement &S) {
  if (S.Mode == Throws) {
    trace(Action::Throw);
  } else if (S.Mode == CallEnds) {
    T.Permits.clear();
    Result.EndsCall = true;
    if (!T.Held.empty())
      Result.ReturnsHolding = S.Name;
  } else if (S.Mode == CallBegins && Result.EndsCall) {
    Stopped = true;
  } else if (Event *E = S.Mode == CallBegins ? trace(Action::Call) : nullptr) {
    E->Other = S.Name;
  }
  next();
}

void Step::closeLoop(Site Head) {
  const LoopSite Loop{static_cast<uint32_t>(T.Frames.size()),
                      T.Frames.back().At};
  if (Loop.isOutside(Result.Outermost))
    Result.Outermost = Loop;
  Result.BeginsRound |= statement().Opcode != Op::Jump ||
                        statement().mode<JumpKind>() != JumpKind::LoopWithExit;
  // A synthesized client's own loop leads to its next call.
  const bool IsClients = Context.Mode.TracksPermits && Loop.Depth == 1;
  if (!IsClients && Loop.Depth <= StartFrames.size() &&
      StartFrames.back().At >= Head && StartFrames.back().At < Loop.Latch)
    (Result.WritesData ? Result.RetestsLate : Result.Retests) = true;
  goTo(Head);
  if (InSection && Statements < budget::LongestSection)
    return;
  if (InSection)
    return cutOff(Verdict::Unknown, "an indivisible section does not end");
  if (Statements > budget::LongStep ||
      Result.Acts.size() > budget::ActsPerStep) {
    Result.IsLong = true;
    Stopped = true;
  } else if (Result.Choices.size() > CounterChoices || Context.Mode.Folds ||
             (Result.WritesData && !T.Held.empty())) {
    // One step that drained a queue would differ with each length of it.
    Stopped = true;
  }
}

void Step::branch(const Statement &S) {
  const Value Condition = binary(BinaryOp::Ne, arg(0), Value());
  if (Stopped)
    return;
  if (Condition.Kind == Value::Integer)
    return goTo(Condition.Data ? S.Target : S.Else);
  // An abort hangs nobody, so assume that the assertion holds.
  if (S.Fatal != NoSite)
    return goTo(S.Fatal == S.Target ? S.Else : S.Target);
  forgetLoopCounters(S, Condition);
  goTo(guess(Condition) ? S.Target : S.Else);
}

/// A loop that only a guess ends would count on without end.
void Step::forgetLoopCounters(const Statement &Exit, Value Unfollowed) {
  const int64_t Limit = Context.Mode.Pinned ? 1 : budget::GuessedRounds;
  const Frame &Top = T.Frames.back();
  for (Site Latch = Top.At; Latch < std::max(Exit.Target, Exit.Else); ++Latch) {
    if (!closesLoop(P.Code[Latch]) || P.Code[Latch].Target > Top.At)
      continue;
    const Site Head = P.Code[Latch].Target;
    for (const Statement &S : llvm::ArrayRef(P.Code).slice(Head, Latch - Head))
      if (S.Dst != NoReg && P.Code[Head].Live.test(S.Dst)) {
        Value &V = T.Regs[Top.FirstReg + S.Dst];
        if (V.Kind == Value::Address
                ? Names.splitIndex(V.Data).second > Limit
                : (V.Kind == Value::Integer || V.Kind == Value::Literal) &&
                      V.Data > Limit)
          V = Unfollowed;
      }
  }
}

std::optional<RoutineId> Step::callee(const Statement &S) {
  const Value Callee = arg(0);
  if (Callee.Kind == Value::Function)
    for (const auto &[Name, Routine] : S.Targets)
      if (Name == Callee.Data)
        return Routine;
  if (Callee.isZero()) {
    requireAddress(Callee);
    return std::nullopt;
  }
  limit(Verdict::Unknown, "it is not known which function is called here; the "
                          "file that supplies it would help");
  Result.IsBlind = true;
  return std::nullopt;
}

void Step::enter(ThreadState &Thread, RoutineId Callee,
                 llvm::ArrayRef<Value> Args) {
  const Routine &R = P.Routines[Callee];
  const uint32_t First = Thread.Regs.size();
  Thread.Frames.push_back({R.First, First});
  llvm::append_range(Thread.Regs, Args.take_front(R.Source->NumParams));
  Thread.Regs.resize(First + R.NumRegs);
}

void Step::call(const Statement &S) {
  const RoutineId Callee = callee(S).value_or(NoRoutine);
  if (Callee == NoRoutine)
    return next(lost());
  if (T.Frames.size() >= budget::Frames)
    return cutOff(Verdict::Bounded, "calls nest at most " +
                                        llvm::Twine(budget::Frames) + " deep");
  llvm::SmallVector<Value> Args;
  for (const Operand Arg : llvm::drop_begin(S.Args))
    Args.push_back(operand(Arg));
  if (!Context.Mode.IsProcess)
    return enter(T, Callee, Args);
  popFrame();
  enter(T, Callee, Args);
  closeLoop(T.Frames.back().At);
}

void Step::popFrame() {
  T.Regs.resize(T.Frames.pop_back_val().FirstReg);
  StartFrames.truncate(std::min(StartFrames.size(), T.Frames.size()));
}

void Step::leave(Value Returned) {
  if (T.Frames.size() == 1)
    return endThread(Returned);
  popFrame();
  next(Returned);
}

void Step::unwind() {
  while (T.Frames.size() > 1) {
    popFrame();
    if (statement().Else != NoSite)
      return goTo(statement().Else);
  }
  stop(Ending::Abort);
}

unsigned Step::choose(unsigned Count) {
  if (Count <= 1)
    return 0;
  const size_t Position = Result.Choices.size();
  Alternatives.push_back(Count);
  Result.Choices.push_back(Position < Planned.size() ? Planned[Position] : 0);
  return Result.Choices.back();
}

unsigned Step::guess(Value Unfollowed) {
  if (!Result.Guess) {
    const Statement &Origin = P.Code[Unfollowed.Data];
    const llvm::StringRef Why = Origin.Opcode == Op::Lost
                                    ? P.View->text(Origin.Name)
                                : Origin.Opcode == Op::Real ? "floating point"
                                                            : "";
    Result.Guess = std::make_shared<Caveat>(caveat(
        Verdict::Unknown, "a value that is not followed" +
                              (Why.empty() ? "" : " (" + Why.str() + ")")));
    Result.ChoicesBeforeGuess = llvm::xxh3_64bits(
        llvm::ArrayRef(reinterpret_cast<const uint8_t *>(Result.Choices.data()),
                       Result.Choices.size_in_bytes()));
  }
  return choose(2);
}

Caveat Step::caveat(Verdict Limit, const llvm::Twine &Reason) const {
  const Site At = userSite(P, T.Frames);
  return {Limit, Reason.str(),
          At == NoSite ? SourcePlace() : P.View->place(P.Code[At].Loc)};
}

void Step::limit(Verdict Limit, const llvm::Twine &Reason) {
  Result.During = clientCall();
  if (!Result.Limit || Limit < Result.Limit->Limit)
    Result.Limit = std::make_shared<Caveat>(caveat(Limit, Reason));
}

void Step::stop(Ending How) {
  if (!std::exchange(Stopped, true))
    Result.Ends = How;
}

void Step::cutOff(Verdict Limit, const llvm::Twine &Reason) {
  limit(Limit, Reason);
  stop(Ending::CutOff);
}

void Step::misuse(MisuseKind Kind, Value Object) {
  if (isJoining())
    return;
  // Code that we cannot see may have taken the lock.
  if (statement().IsExposed)
    return stop(Ending::CutOff);
  Result.Misuse = Kind;
  Result.During = clientCall();
  if (const Site At = userSite(P, T.Frames); At != NoSite)
    Result.MisuseAt = P.Code[At].Loc;
  trace(Action::End, Object.Kind == Value::Address ? cellOf(Object) : NoCell);
  stop(Ending::Misuse);
}

Event *Step::trace(Action Kind, CellId Object) {
  if (!Trace)
    return nullptr;
  Event &E = Trace->emplace_back();
  E.Kind = Kind;
  E.Object = Object;
  E.At = userSite(P, T.Frames);
  for (const Frame &F : T.Frames)
    if (E.Outermost == NoSite)
      E.Outermost = userSite(P, F);
  for (const HeldLock &H : T.Held)
    E.Held.push_back(cellOf(H.Lock));
  if (Kind == Action::End)
    E.Stack.assign(T.Frames.begin(), T.Frames.end());
  return &E;
}

} // namespace wakeproof
