/// \file
/// Locks, wait sets, once flags and indivisible sections. Waits have the
/// semantics of Mesa monitors: a woken thread must take its lock again, and may
/// also wake spuriously. Each function runs the current statement, or ends the
/// step before it.
///
/// Invariants:
/// 1. A lock's cell is 0 if it is free, -1 if one thread holds it, and else the
///    number of its readers.
/// 2. ThreadState::Held has one entry for each lock that the thread holds, with
///    at least one level.
/// 3. Who sleeps is no part of any cell. A notification is only an act of the
///    edge, and the encoder chooses whom it wakes.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_SYNCHRONIZATION_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_SYNCHRONIZATION_H

#include "usage-solver/interpreter/Memory.h"

namespace wakeproof::step {

class Synchronization : Part {
public:
  Synchronization(Transaction &Tx, Memory &Mem) : Part(Tx), Mem(Mem) {}

  void acquire(const Statement &S);
  void tryAcquire(const Statement &S);
  void release();
  /// The two halves of Op::Wait, which are in different steps.
  void fallAsleep(const Statement &S);
  void wakeUp(const Statement &S);
  /// Op::Enqueue, Op::Notify, Op::NotifyAll or Op::DestroyWait.
  void onWaitSet(const Statement &S);
  void beginOnce();
  void endOnce();
  void beginSection(const Statement &S);
  /// Records that the thread took or gave a permit of a semaphore or spin lock.
  void notePermit(Value Object, bool IsTaken);
  /// At the end of a step, brings each lock that is still held into the net.
  void revealHeldLocks();

private:
  bool testFree(Value Lock, bool AsReader);
  bool mayElide(Value Lock) const;
  void takeElided(Value Lock, bool AsReader);
  void take(Value Lock, bool AsReader, uint32_t Levels);
  void giveUp(HeldLock &Lock, uint32_t Levels);
  void enterWaitSet(Value WaitSet);

  Memory &Mem;
};

} // namespace wakeproof::step

#endif
