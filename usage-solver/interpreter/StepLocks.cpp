#include "usage-solver/interpreter/Step.h"

namespace wakeproof {

using namespace ir;

static constexpr int64_t HeldByOne = -1;

HeldLock *Step::held(Value Lock) {
  auto *It = llvm::find_if(T.Held, [&](const HeldLock &H) {
    return T.current(H.Lock) == T.current(Lock);
  });
  return It == T.Held.end() ? nullptr : It;
}

bool Step::isFree(Value Lock, bool AsReader) {
  return AsReader ? get(Lock).Data != HeldByOne : get(Lock).isZero();
}

void Step::take(Value Lock, bool AsReader, uint32_t Levels) {
  trace(AsReader ? Action::LockShared : Action::Lock, cellOf(Lock));
  set(Lock, Value::integer(AsReader ? get(Lock).Data + 1 : HeldByOne));
  T.Held.push_back({Lock, Levels, AsReader});
  act(Act::Acquire, Lock);
  Result.IsIndependent &= T.current(Lock).IsPrivate;
}

void Step::giveUp(HeldLock &Lock, uint32_t Levels) {
  Lock.Levels -= Levels;
  if (Lock.Levels != 0)
    return;
  set(Lock.Lock, Value::integer(Lock.IsShared ? get(Lock.Lock).Data - 1 : 0));
  Committed |= !T.current(Lock.Lock).IsPrivate;
  T.Held.erase(&Lock);
}

void Step::act(Act::Sort Kind, Value Object) {
  if (!T.current(Object).IsPrivate || Context.Mode.IsProcess)
    Result.Acts.push_back({Kind, cellOf(Object)});
}

void Step::block(Obstacle Kind, Value Object) {
  if (Blocked.Kind == Obstacle::None) {
    Blocked.Kind = Kind;
    Blocked.Object = Object.Kind == Value::Address ? cellOf(Object) : NoCell;
    Blocked.IsOwn = held(Object) != nullptr;
    Blocked.IsExposed = statement().IsExposed;
    trace(Action::End, Blocked.Object);
  }
  Stopped = Discarded = true;
}

/// Takes another level of a lock that the thread holds, if the mode allows it.
static bool reenter(HeldLock *Own, LockMode Mode) {
  if (!Own || Mode != (Own->IsShared ? LockMode::Shared : LockMode::Recursive))
    return false;
  ++Own->Levels;
  return true;
}

void Step::acquire(const Statement &S) {
  const Value Lock = at(arg(0), Hidden::Lock);
  const bool AsReader = S.mode<LockMode>() == LockMode::Shared;
  if (!requireAddress(Lock))
    return;
  if (reenter(held(Lock), S.mode<LockMode>()))
    return next();
  if ((!Lock.IsPrivate && isJoining()) ||
      ((!Lock.IsPrivate || !isFree(Lock, AsReader)) && !mayBlock()))
    return;
  if (!isFree(Lock, AsReader))
    return block(Obstacle::Lock, Lock);
  // Another thread's try would notice that the lock is held.
  Committed |= isRacy(Lock);
  take(Lock, AsReader, 1);
  next();
}

void Step::tryAcquire(const Statement &S) {
  const Value Lock = at(arg(0), Hidden::Lock);
  const bool AsReader = S.mode<LockMode>() == LockMode::Shared;
  if (!requireAddress(Lock))
    return;
  if (reenter(held(Lock), S.mode<LockMode>()))
    return next(Value::integer(1));
  if (!Lock.IsPrivate && !mayRace())
    return;
  act(Act::Try, Lock);
  const bool Succeeds = isFree(Lock, AsReader);
  if (Succeeds)
    take(Lock, AsReader, 1);
  else
    trace(Action::TryLockFails, cellOf(Lock));
  next(Value::integer(Succeeds));
}

void Step::release() {
  const Value Lock = at(arg(0), Hidden::Lock);
  if (!requireAddress(Lock))
    return;
  HeldLock *Own = held(Lock);
  if (!Own)
    return misuse(MisuseKind::UnlockWithoutLock, Lock);
  if (Own->Levels == 1) {
    if ((!Lock.IsPrivate && isJoining()) || (isRacy(Lock) && !mayRace()))
      return;
    trace(Action::Unlock, cellOf(Lock));
    act(Act::Release, Lock);
    if (Context.Mode.TracksPermits && T.Held.size() == 1)
      Result.ReleasesIn.push_back(clientCall());
  }
  giveUp(*Own, 1);
  next();
}

void Step::enterWaitSet(Value WaitSet) {
  T.Sleeps = Sleep::InWaitSet;
  T.WaitSet = cellOf(publish(WaitSet));
  Result.IsIndependent = false;
  Committed = true;
  trace(Action::Sleep, T.WaitSet);
  act(Act::Wait, WaitSet);
}

void Step::fallAsleep(const Statement &S) {
  const Value WaitSet = at(arg(0), Hidden::WaitSet);
  if (!requireAddress(WaitSet) || isJoining())
    return;
  if (S.Args.size() == 1) {
    if (mayAccess(WaitSet, true))
      enterWaitSet(WaitSet);
    Stopped = true;
    return;
  }
  const Value Lock = at(arg(1), Hidden::Lock);
  if (!requireAddress(Lock))
    return;
  HeldLock *Own = held(Lock);
  if (!Own)
    return misuse(MisuseKind::WaitWithoutLock, WaitSet);
  if (!mayAccess(WaitSet, true) ||
      (isRacy(Lock) && !isRacy(WaitSet) && !mayRace()))
    return;
  enterWaitSet(WaitSet);
  T.WaitLock = cellOf(publish(Lock));
  T.WaitLevels = S.Mode & Calculus ? Own->Levels : 1;
  giveUp(*Own, T.WaitLevels);
  Stopped = true;
}

/// Leaving the wait set and taking the lock back are one step. In between, the
/// thread would differ from a sleeper only in letting a notification pass.
void Step::wakeUp(const Statement &S) {
  if (!mayBlock())
    return;
  const bool IsTimed = S.Mode & Timed;
  const bool IsNotified = T.Sleeps == Sleep::Woken;
  if (!IsNotified && !IsTimed) {
    block(Obstacle::Sleep, at(arg(0), Hidden::WaitSet));
    if (S.Mode & Calculus)
      return;
    Stopped = Discarded = false;
    Result.IsSpurious = true;
  }
  // A notification may be what ended the wait, and still come too late.
  const bool TimesOut =
      IsTimed && (!IsNotified || (S.Dst != NoReg && choose(2)));
  if (!IsNotified)
    trace(IsTimed ? Action::TimeOut : Action::WakeSpuriously, T.WaitSet);
  if (S.Args.size() > 1) {
    const Value Lock = at(arg(1), Hidden::Lock);
    if (HeldLock *Own = held(Lock)) {
      Own->Levels += T.WaitLevels;
    } else if (isFree(Lock, false)) {
      Committed |= isRacy(Lock);
      take(Lock, false, T.WaitLevels);
    } else {
      return block(Obstacle::Lock, Lock);
    }
  }
  T.Sleeps = Sleep::Awake;
  T.WaitSet = T.WaitLock = NoCell;
  T.WaitLevels = 0;
  next(Value::integer(!TimesOut));
}

void Step::onWaitSet(const Statement &S) {
  const Value WaitSet = at(arg(0), Hidden::WaitSet);
  if (!requireAddress(WaitSet))
    return;
  if (WaitSet.IsPrivate && S.Opcode == Op::DestroyWait)
    return next();
  if ((!WaitSet.IsPrivate && isJoining()) ||
      (S.Opcode == Op::DestroyWait && !mayBlock()) || !mayAccess(WaitSet, true))
    return;
  if (S.Opcode == Op::Enqueue) {
    enterWaitSet(WaitSet);
  } else if (S.Opcode == Op::DestroyWait) {
    // Only the net knows who sleeps.
    Result.NeedsNoSleeper = Blocked.Object = cellOf(WaitSet);
    Blocked.Kind = Obstacle::Destroy;
    Blocked.IsExposed = S.IsExposed;
  } else {
    const bool WakesOne = S.Opcode == Op::Notify;
    if (Event *E = trace(WakesOne ? Action::Notify : Action::NotifyAll,
                         cellOf(WaitSet)))
      E->Other = WaitSet.IsPrivate ? ~0U : Result.Acts.size();
    act(WakesOne ? Act::Notify : Act::NotifyAll, WaitSet);
    Result.IsIndependent &= WaitSet.IsPrivate;
  }
  next();
}

void Step::beginOnce() {
  const Value Flag = arg(0);
  if (!requireAddress(Flag))
    return;
  // A flag is never cleared, so finding it set commutes with everything.
  if (!get(Flag, Hidden::Done).isZero())
    return next(Value());
  const Value Lock = at(Flag, Hidden::Lock);
  if ((!Lock.IsPrivate && isJoining()) ||
      ((!Lock.IsPrivate || held(Lock)) && !mayBlock()))
    return;
  if (!isFree(Lock, false))
    return block(Obstacle::Once, Lock);
  take(Lock, false, 1);
  next(Value::integer(1));
}

void Step::endOnce() {
  const Value Flag = arg(0);
  if (HeldLock *Own = held(at(Flag, Hidden::Lock))) {
    set(Flag, Hidden::Done, !arg(1).isZero());
    trace(Action::Unlock, cellOf(Own->Lock));
    act(Act::Release, Own->Lock);
    giveUp(*Own, 1);
  }
  next();
}

void Step::beginSection(const Statement &S) {
  const Value Object = arg(0);
  const auto Kind = S.mode<AtomicKind>();
  if (!requireAddress(Object))
    return;
  if (Kind == AtomicKind::Blocking) {
    if ((!Object.IsPrivate && isJoining()) || !mayBlock())
      return;
    // Whatever lets it pass can be undone, unlike the taking of a lock.
    if (!Object.IsPrivate && !isRacy(Object) && !mayRace())
      return;
  }
  if (!mayAccess(Object, Kind != AtomicKind::Read))
    return;
  act(Act::Section, Object);
  InSection = true;
  SectionPolls = false;
  next();
}

void Step::notePermit(Value Object, bool IsTaken) {
  if (!Context.Mode.TracksPermits || Object.Kind != Value::Address ||
      Object.IsPrivate)
    return;
  const CellId Cell = cellOf(Object);
  auto *It = llvm::lower_bound(T.Permits, Cell);
  const bool IsHeld = It != T.Permits.end() && *It == Cell;
  if (IsTaken && !IsHeld)
    T.Permits.insert(It, Cell);
  else if (!IsTaken && IsHeld)
    T.Permits.erase(It);
  else if (!IsTaken)
    Result.Grants.push_back(Cell);
}

} // namespace wakeproof
