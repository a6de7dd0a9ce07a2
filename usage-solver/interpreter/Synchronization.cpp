#include "usage-solver/interpreter/Synchronization.h"

namespace wakeproof::step {

using namespace ir;

/// The value of a lock's cell while a thread holds it exclusively.
static constexpr int64_t HeldByOne = -1;

bool Synchronization::testFree(Value Lock, bool AsReader) {
  return AsReader ? Mem.get(Lock).Data != HeldByOne : Mem.get(Lock).isZero();
}

void Synchronization::take(Value Lock, bool AsReader, uint32_t Levels) {
  Tx.trace(AsReader ? Action::LockShared : Action::Lock, Tx.cellOf(Lock));
  Mem.set(Lock, Value::integer(AsReader ? Mem.get(Lock).Data + 1 : HeldByOne));
  T.Held.push_back({Lock, Levels, AsReader});
  Tx.act(Act::Acquire, Lock);
  Result.IsIndependent &= T.current(Lock).IsPrivate;
}

bool Synchronization::mayElide(Value Lock) const {
  return Mode.ElidesLocks && !T.current(Lock).IsPrivate &&
         !Tx.Context.Learnt.NeededLocks.lookup(
             Names.cell(Tx.cellOf(Lock)).Family);
}

void Synchronization::takeElided(Value Lock, bool AsReader) {
  Tx.trace(AsReader ? Action::LockShared : Action::Lock, Tx.cellOf(Lock));
  for (const HeldLock &Outer : T.Held)
    if (const std::pair Nesting(Tx.cellOf(Outer.Lock), Tx.cellOf(Lock));
        Outer.IsElided && !llvm::is_contained(Result.Nestings, Nesting))
      Result.Nestings.push_back(Nesting);
  T.Held.push_back({Lock, 1, AsReader, /*IsElided=*/true});
}

void Synchronization::revealHeldLocks() {
  for (HeldLock &H : T.Held) {
    if (mayElide(H.Lock))
      Tx.needLock(H.Lock);
    if (std::exchange(H.IsElided, false))
      Mem.set(H.Lock, Value::integer(H.IsShared ? Mem.get(H.Lock).Data + 1
                                                : HeldByOne));
  }
}

void Synchronization::giveUp(HeldLock &Lock, uint32_t Levels) {
  assert(Levels <= Lock.Levels && "a thread gives up only what it holds");
  Lock.Levels -= Levels;
  if (Lock.Levels != 0)
    return;
  if (Lock.IsElided) {
    T.Held.erase(&Lock);
    return;
  }
  Mem.set(Lock.Lock,
          Value::integer(Lock.IsShared ? Mem.get(Lock.Lock).Data - 1 : 0));
  if (!T.current(Lock.Lock).IsPrivate)
    Tx.commit();
  T.Held.erase(&Lock);
}

/// Takes another level of a lock that the thread holds, if the mode allows it.
static bool reenter(HeldLock *Own, LockMode Mode) {
  if (!Own || Mode != (Own->IsShared ? LockMode::Shared : LockMode::Recursive))
    return false;
  ++Own->Levels;
  return true;
}

void Synchronization::acquire(const Statement &S) {
  const Value Lock = Mem.at(Mem.arg(0), Hidden::Lock);
  const bool AsReader = S.mode<LockMode>() == LockMode::Shared;
  if (!Mem.requireAddress(Lock))
    return;
  if (reenter(Tx.held(Lock), S.mode<LockMode>()))
    return Tx.next();
  if (mayElide(Lock) && !Tx.held(Lock)) {
    takeElided(Lock, AsReader);
    return Tx.next();
  }
  if ((!Lock.IsPrivate && Tx.abandonIfJoining()) ||
      ((!Lock.IsPrivate || !testFree(Lock, AsReader)) &&
       !Tx.claimBlockingPoint()))
    return;
  if (!testFree(Lock, AsReader))
    return Tx.block(Obstacle::Lock, Lock);
  // Another thread's try would notice that the lock is held.
  if (Tx.isRacy(Lock))
    Tx.commit();
  take(Lock, AsReader, 1);
  Tx.next();
}

void Synchronization::tryAcquire(const Statement &S) {
  const Value Lock = Mem.at(Mem.arg(0), Hidden::Lock);
  const bool AsReader = S.mode<LockMode>() == LockMode::Shared;
  if (!Mem.requireAddress(Lock))
    return;
  if (reenter(Tx.held(Lock), S.mode<LockMode>()))
    return Tx.next(Value::integer(1));
  if (!Lock.IsPrivate && !Tx.claimRacingAccess())
    return;
  Tx.act(Act::Try, Lock);
  Tx.needLock(Lock);
  const bool Succeeds = testFree(Lock, AsReader);
  if (Succeeds)
    take(Lock, AsReader, 1);
  else
    Tx.trace(Action::TryLockFails, Tx.cellOf(Lock));
  Tx.next(Value::integer(Succeeds));
}

void Synchronization::release() {
  const Value Lock = Mem.at(Mem.arg(0), Hidden::Lock);
  if (!Mem.requireAddress(Lock))
    return;
  HeldLock *Own = Tx.held(Lock);
  if (!Own)
    return Tx.misuse(MisuseKind::UnlockWithoutLock, Lock);
  if (Own->Levels == 1 && Own->IsElided) {
    Tx.trace(Action::Unlock, Tx.cellOf(Lock));
  } else if (Own->Levels == 1) {
    if ((!Lock.IsPrivate && Tx.abandonIfJoining()) ||
        (Tx.isRacy(Lock) && !Tx.claimRacingAccess()))
      return;
    Tx.trace(Action::Unlock, Tx.cellOf(Lock));
    Tx.act(Act::Release, Lock);
    if (Mode.TracksPermits && T.Held.size() == 1)
      Result.ReleasesIn.push_back(Tx.clientCall());
  }
  giveUp(*Own, 1);
  Tx.next();
}

void Synchronization::enterWaitSet(Value WaitSet) {
  T.Sleeps = Sleep::InWaitSet;
  T.WaitSet = Tx.cellOf(Mem.publish(WaitSet));
  Result.IsIndependent = false;
  Tx.commit();
  Tx.trace(Action::Sleep, T.WaitSet);
  Tx.act(Act::Wait, WaitSet);
}

void Synchronization::fallAsleep(const Statement &S) {
  const Value WaitSet = Mem.at(Mem.arg(0), Hidden::WaitSet);
  if (!Mem.requireAddress(WaitSet) || Tx.abandonIfJoining())
    return;
  if (S.Args.size() == 1) {
    if (Tx.claimAccess(WaitSet, true))
      enterWaitSet(WaitSet);
    Tx.pause();
    return;
  }
  const Value Lock = Mem.at(Mem.arg(1), Hidden::Lock);
  if (!Mem.requireAddress(Lock))
    return;
  HeldLock *Own = Tx.held(Lock);
  if (!Own)
    return Tx.misuse(MisuseKind::WaitWithoutLock, WaitSet);
  if (!Tx.claimAccess(WaitSet, true) ||
      (Tx.isRacy(Lock) && !Tx.isRacy(WaitSet) && !Tx.claimRacingAccess()))
    return;
  enterWaitSet(WaitSet);
  T.WaitLock = Tx.cellOf(Mem.publish(Lock));
  Tx.needLock(Lock);
  T.WaitLevels = S.Mode & Calculus ? Own->Levels : 1;
  giveUp(*Own, T.WaitLevels);
  Tx.pause();
}

/// Leaving the wait set and taking the lock back are one step. In between, the
/// thread would differ from a sleeper only in letting a notification pass.
void Synchronization::wakeUp(const Statement &S) {
  if (!Tx.claimBlockingPoint())
    return;
  const bool IsTimed = S.Mode & Timed;
  const bool IsNotified = T.Sleeps == Sleep::Woken;
  if (!IsNotified && !IsTimed) {
    Tx.block(Obstacle::Sleep, Mem.at(Mem.arg(0), Hidden::WaitSet));
    if (S.Mode & Calculus)
      return;
    Tx.resume();
    Result.IsSpurious = true;
  }
  // A notification may be what ended the wait, and still come too late.
  const bool MayBeLate = S.Dst != NoReg && !(S.Mode & ExactResult);
  const bool TimesOut = IsTimed && (!IsNotified || (MayBeLate && Tx.choose(2)));
  if (!IsNotified || TimesOut)
    Tx.trace(IsTimed ? Action::TimeOut : Action::WakeSpuriously, T.WaitSet);
  if (S.Args.size() > 1) {
    const Value Lock = Mem.at(Mem.arg(1), Hidden::Lock);
    if (HeldLock *Own = Tx.held(Lock)) {
      Own->Levels += T.WaitLevels;
    } else if (testFree(Lock, false)) {
      if (Tx.isRacy(Lock))
        Tx.commit();
      take(Lock, false, T.WaitLevels);
    } else {
      return Tx.block(Obstacle::Lock, Lock);
    }
  }
  T.Sleeps = Sleep::Awake;
  T.WaitSet = T.WaitLock = NoCell;
  T.WaitLevels = 0;
  Tx.next(Value::integer(!TimesOut));
}

void Synchronization::onWaitSet(const Statement &S) {
  const Value WaitSet = Mem.at(Mem.arg(0), Hidden::WaitSet);
  if (!Mem.requireAddress(WaitSet))
    return;
  if (WaitSet.IsPrivate && S.Opcode == Op::DestroyWait)
    return Tx.next();
  if ((!WaitSet.IsPrivate && Tx.abandonIfJoining()) ||
      (S.Opcode == Op::DestroyWait && !Tx.claimBlockingPoint()) ||
      !Tx.claimAccess(WaitSet, true))
    return;
  if (S.Opcode == Op::Enqueue) {
    enterWaitSet(WaitSet);
  } else if (S.Opcode == Op::DestroyWait) {
    // Only the net knows who sleeps.
    Result.NeedsNoSleeper = Tx.Blocked.Object = Tx.cellOf(WaitSet);
    Tx.Blocked.Kind = Obstacle::Destroy;
    Tx.Blocked.IsExposed = S.IsExposed;
  } else {
    const bool WakesOne = S.Opcode == Op::Notify;
    if (Event *E = Tx.trace(WakesOne ? Action::Notify : Action::NotifyAll,
                            Tx.cellOf(WaitSet)))
      E->Other = WaitSet.IsPrivate ? ~0U : Result.Acts.size();
    Tx.act(WakesOne ? Act::Notify : Act::NotifyAll, WaitSet);
    Result.IsIndependent &= WaitSet.IsPrivate;
  }
  Tx.next();
}

void Synchronization::beginOnce() {
  const Value Flag = Mem.arg(0);
  if (!Mem.requireAddress(Flag))
    return;
  // Only initialization clears a flag, so finding it set commutes with
  // everything.
  if (Mem.get(Flag) == Value::integer(1))
    return Tx.next(Value());
  const Value Lock = Mem.at(Flag, Hidden::Lock);
  if ((!Lock.IsPrivate && Tx.abandonIfJoining()) ||
      ((!Lock.IsPrivate || Tx.held(Lock)) && !Tx.claimBlockingPoint()))
    return;
  if (!testFree(Lock, false))
    return Tx.block(Obstacle::Once, Lock);
  take(Lock, false, 1);
  Tx.next(Value::integer(1));
}

void Synchronization::endOnce() {
  const Value Flag = Mem.arg(0);
  if (HeldLock *Own = Tx.held(Mem.at(Flag, Hidden::Lock))) {
    Mem.set(Flag, Value::integer(!Mem.arg(1).isZero()));
    Tx.trace(Action::Unlock, Tx.cellOf(Own->Lock));
    Tx.act(Act::Release, Own->Lock);
    giveUp(*Own, 1);
  }
  Tx.next();
}

void Synchronization::beginSection(const Statement &S) {
  const Value Object = Mem.arg(0);
  const auto Kind = S.mode<AtomicKind>();
  if (!Mem.requireAddress(Object))
    return;
  if (Kind == AtomicKind::Blocking) {
    if ((!Object.IsPrivate && Tx.abandonIfJoining()) ||
        !Tx.claimBlockingPoint())
      return;
    // Unlike the taking of a lock, a blocking section counts as a racing
    // access: another thread can undo what lets it pass.
    if (!Object.IsPrivate && !Tx.isRacy(Object) && !Tx.claimRacingAccess())
      return;
  }
  if (!Tx.claimAccess(Object, Kind != AtomicKind::Read))
    return;
  Tx.act(Act::Section, Object);
  Tx.beginSection();
  Tx.next();
}

void Synchronization::notePermit(Value Object, bool IsTaken) {
  if (!Mode.TracksPermits || Object.Kind != Value::Address || Object.IsPrivate)
    return;
  const CellId Cell = Tx.cellOf(Object);
  auto *It = llvm::lower_bound(T.Permits, Cell);
  const bool IsHeld = It != T.Permits.end() && *It == Cell;
  if (IsTaken && !IsHeld)
    T.Permits.insert(It, Cell);
  else if (!IsTaken && IsHeld)
    T.Permits.erase(It);
  else if (!IsTaken)
    Result.Grants.push_back(Cell);
}

} // namespace wakeproof::step
