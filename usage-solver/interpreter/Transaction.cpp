#include "usage-solver/interpreter/Transaction.h"

#include "llvm/Support/xxhash.h"

namespace wakeproof::step {

using namespace ir;

Transaction::Transaction(const StepContext &Context, StateId From,
                         llvm::ArrayRef<uint16_t> Choices,
                         std::vector<Event> *Trace)
    : Context(Context), T(Context.States.load(From)), Names(Context.Names),
      P(Names.Code), Mode(Context.Mode), Planned(Choices), Trace(Trace) {
  Result.From = From;
  Result.IsIndependent = T.Sleeps != Sleep::InWaitSet;
}

void Transaction::next(Value Result) {
  if (Stopped)
    return;
  if (const Reg Dst = statement().Dst; Dst != NoReg)
    T.Regs[T.Frames.back().FirstReg + Dst] = Result;
  ++T.Frames.back().At;
}

unsigned Transaction::choose(unsigned Count) {
  if (Count <= 1)
    return 0;
  const size_t Position = Result.Choices.size();
  Alternatives.push_back(Count);
  Result.Choices.push_back(Position < Planned.size() ? Planned[Position] : 0);
  return Result.Choices.back();
}

unsigned Transaction::guess(Value Unfollowed) {
  assert(Unfollowed.Kind == Value::Lost && "a known value needs no guess");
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
  Result.GuessesMidway |=
      T.Group != FirstThread || !T.Children.Bounds.empty() || !T.Held.empty();
  return choose(2);
}

Caveat Transaction::caveat(Verdict Limit, const llvm::Twine &Reason) const {
  const Site At = userSite(P, T.Frames);
  return {Limit, Reason.str(),
          At == NoSite ? SourcePlace() : P.View->place(P.Code[At].Loc)};
}

void Transaction::limit(Verdict Limit, const llvm::Twine &Reason) {
  Result.During = clientCall();
  assert(Limit == Verdict::Unknown || Limit == Verdict::Bounded);
  if (!Result.Limit || Limit < Result.Limit->Limit)
    Result.Limit = std::make_shared<Caveat>(caveat(Limit, Reason));
}

void Transaction::stop(Ending How) {
  assert(How != Ending::Pause && "pause() is for a thread that goes on");
  if (!std::exchange(Stopped, true))
    Result.Ends = How;
}

void Transaction::cutOff(Verdict Limit, const llvm::Twine &Reason) {
  limit(Limit, Reason);
  stop(Ending::CutOff);
}

void Transaction::misuse(MisuseKind Kind, Value Object) {
  if (abandonIfJoining())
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

Event *Transaction::trace(Action Kind, CellId Object) {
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
  E.Stack.assign(T.Frames.begin(), T.Frames.end());
  return &E;
}

CellId Transaction::cellOf(Value Address) const {
  Address = T.current(Address);
  if (Address.IsPrivate)
    Address.Root = Names.root(
        {Root::Allocated, T.Objects[Address.Root].Origin, Root::Unshared});
  return Names.cell(Address.Root, Address.Data);
}

void Transaction::relearn(GroupId G, Identity Needs) {
  Result.Fork = Names.group(G).Fork;
  Result.Needs = Needs;
  stop(Ending::Relearn);
}

bool Transaction::abandonIfJoining() {
  if (isJoining())
    relearn(T.Joining);
  return isJoining();
}

bool Transaction::claimBlockingPoint() {
  Stopped |= Statements != 0 && !InSection;
  return !Stopped;
}

bool Transaction::claimRacingAccess() {
  if (InSection)
    return true;
  if (abandonIfJoining())
    return false;
  if (Committed) {
    Stopped = true;
    return false;
  }
  Committed = true;
  Result.IsIndependent = false;
  return true;
}

bool Transaction::isRacy(Value Address) const {
  return !T.current(Address).IsPrivate &&
         (Mode.Unreduced ||
          Context.Learnt.Racy.contains(Names.cell(cellOf(Address)).Family));
}

bool Transaction::claimAccess(Value Address, bool IsWrite) {
  if (T.current(Address).IsPrivate || InSection)
    return true;
  if (Context.KeepsObjectsApart && T.Held.empty() && Statements != 0 &&
      !(Result.Changes.empty() && Result.Acts.empty())) {
    Stopped = true;
    return false;
  }
  if (IsWrite)
    for (const HeldLock &H : T.Held)
      needLock(H.Lock);
  if (isRacy(Address))
    return claimRacingAccess();
  Access A{cellOf(Address), IsWrite, {}, T.Children};
  for (const HeldLock &H : T.Held)
    if (!T.current(H.Lock).IsPrivate)
      A.Locks.emplace_back(cellOf(H.Lock), H.IsShared);
  const auto [Last, IsNew] = LastAccess.try_emplace(A.Cell * 2 + IsWrite);
  if (IsNew || Result.Accesses[Last->second] != A) {
    Last->second = Result.Accesses.size();
    Result.Accesses.push_back(std::move(A));
  }
  return true;
}

/// Whether a scheduler counts \p S as a step.
static bool isAction(const Statement &S) {
  switch (S.Opcode) {
  case Op::Load:
  case Op::Store:
    return S.Mode == Polled;
  case Op::Idle:
    return S.Mode == 0;
  default:
    return llvm::is_contained(
        {Op::Acquire,   Op::TryAcquire,   Op::Release,     Op::Wait,
         Op::Enqueue,   Op::Notify,       Op::NotifyAll,   Op::DestroyWait,
         Op::OnceBegin, Op::OnceEnd,      Op::AtomicBegin, Op::Fork,
         Op::Join,      Op::Detach,       Op::Yield,       Op::Suspend,
         Op::Resume,    Op::Terminate,    Op::IsAlive,     Op::AtomicBlock,
         Op::Cooperate, Op::LimitThreads, Op::AwaitEvent,  Op::Generate},
        S.Opcode);
  }
}

bool Transaction::claimAction(const Statement &S) {
  if (InSection || !isAction(S))
    return true;
  if (Statements != 0) {
    Stopped = true;
    return false;
  }
  Result.IsAction = true;
  return true;
}

void Transaction::act(Act::Sort Kind, Value Object) {
  if (!T.current(Object).IsPrivate || Mode.IsProcess)
    Result.Acts.push_back({Kind, cellOf(Object)});
}

void Transaction::needLock(Value Lock) {
  if (T.current(Lock).IsPrivate)
    return;
  if (const CellId Cell = cellOf(Lock);
      !llvm::is_contained(Result.NeedsLocks, Cell))
    Result.NeedsLocks.push_back(Cell);
}

HeldLock *Transaction::held(Value Lock) {
  auto *It = llvm::find_if(T.Held, [&](const HeldLock &H) {
    return T.current(H.Lock) == T.current(Lock);
  });
  return It == T.Held.end() ? nullptr : It;
}

void Transaction::block(Obstacle Kind, Value Object) {
  if (Blocked.Kind == Obstacle::None) {
    Blocked.Kind = Kind;
    Blocked.Object = Object.Kind == Value::Address ? cellOf(Object) : NoCell;
    Blocked.IsOwn = held(Object) != nullptr;
    Blocked.IsExposed = statement().IsExposed;
    trace(Action::End, Blocked.Object);
  }
  Stopped = Discarded = IsBlocked = true;
}

void Transaction::rewind() {
  ThreadState Before = Context.States.load(Result.From);
  T.Frames = std::move(Before.Frames);
  T.Regs = std::move(Before.Regs);
  T.Permits = std::move(Before.Permits);
  Result.Acts.clear();
  Result.WritesData = false;
  Blocked = {};
  if (Trace)
    llvm::erase_if(*Trace,
                   [](const Event &E) { return E.Kind != Action::Input; });
  Discarded = IsBlocked = false;
}

void Transaction::blockOn(BlockKind Kind, Value Object) {
  block(Obstacle::Other, Object);
  Blocked.Primitive = Kind;
}

} // namespace wakeproof::step
