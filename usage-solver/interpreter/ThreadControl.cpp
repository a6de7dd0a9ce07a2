#include "usage-solver/interpreter/ThreadControl.h"

namespace wakeproof::step {

using namespace ir;

bool ThreadControl::testAlive(GroupId G) {
  const int64_t Now = Mem.flag(G, Hidden::Status);
  return Now == Running || Now == RunningDetached;
}

/// Sets the status of the first thread, which no fork has set.
void ThreadControl::markFirstThreadRunning() {
  if (Mem.flag(FirstThread, Hidden::Status) == Unused)
    Mem.setFlag(FirstThread, Hidden::Status, Running);
}

std::optional<Value> ThreadControl::takeTermination() {
  assert(Mode.Controls);
  if (T.Group == FirstThread)
    markFirstThreadRunning();
  if (!Mem.flag(T.Group, Hidden::Doomed))
    return std::nullopt;
  const Value Returned = Mem.get(Mem.groupObject(T.Group), Hidden::Outcome);
  Mem.setFlag(T.Group, Hidden::Outcome, 0);
  // The fair scheduler itself lets terminated threads go first.
  if (!Mode.Instants)
    Mem.addToFlag(FirstThread, Hidden::NumDoomed, -1);
  return Returned;
}

GroupId ThreadControl::checkRunnable() {
  if (Mem.flag(T.Group, Hidden::Suspended)) {
    Tx.blockOn(BlockKind::Suspension);
  } else if (Mem.flag(T.Group, Hidden::Resting)) {
    Tx.blockOn(BlockKind::NextInstant);
  } else if (Mem.flag(FirstThread, Hidden::NumDoomed)) {
    Tx.blockOn(BlockKind::AtomicBlock);
  } else if (const int64_t Owner = Mem.flag(FirstThread, Hidden::BlockOwner);
             Owner != 0 && Owner - 1 != T.Group) {
    return Owner - 1;
  }
  return NoGroup;
}

void ThreadControl::yieldToAtomicBlock(GroupId Owner) {
  if (Tx.Blocked.Kind == Obstacle::None) {
    Tx.Blocked.Kind = Obstacle::Other;
    Tx.Blocked.Primitive = BlockKind::AtomicBlock;
    Tx.Blocked.Joins = Owner;
  }
  Tx.discard();
}

bool ThreadControl::beginFork(const Statement &S) {
  if (const int64_t Limit = Mem.flag(FirstThread, Hidden::ThreadLimit);
      Limit != 0 && Mem.flag(FirstThread, Hidden::NumForked) + 1 >= Limit - 1) {
    Tx.blockOn(BlockKind::ThreadLimit);
    return false;
  }
  if (!(S.Mode & MayFail) || Tx.choose(2) == 0)
    return true;
  if (Event *E = Tx.trace(Action::Input)) {
    E->Label = "the fork";
    E->Detail = "fails";
  }
  Tx.next(Value());
  return false;
}

void ThreadControl::noteFork(GroupId Child) {
  Mem.addToFlag(FirstThread, Hidden::NumForked, 1);
  if (Mode.Instants)
    Mem.setFlag(Child, Hidden::Resting, 1);
}

void ThreadControl::noteEnd() {
  Mem.addToFlag(FirstThread, Hidden::NumForked, -1);
  leaveAtomicBlock();
  for (const Hidden Part : {Hidden::Doomed, Hidden::Suspended, Hidden::Resting,
                            Hidden::Expired, Hidden::Orders})
    Mem.setFlag(T.Group, Part, 0);
}

void ThreadControl::control(const Statement &S) {
  assert(Mode.Controls);
  const Value Handle = Mem.arg(0);
  if (Handle.Kind != Value::Handle && !Handle.isZero())
    return Tx.cutOff(Verdict::Unknown,
                     "it is not known which thread is meant here");
  const auto G = static_cast<GroupId>(Handle.Data);
  const bool Applies = !Handle.isZero() && testAlive(G) && applyControl(S, G);
  if (S.Opcode != Op::IsAlive && !Handle.isZero())
    if (Event *E = Tx.trace(S.Opcode == Op::Suspend  ? Action::Suspend
                            : S.Opcode == Op::Resume ? Action::Resume
                                                     : Action::Terminate))
      E->Other = G;
  Tx.next(Value::integer(Applies));
  // The thread may have suspended or terminated itself, which its next step
  // finds out.
  Tx.pause();
}

/// Applies \p S to the live thread \p G. Returns false if that changes nothing,
/// as when it is suspended already.
bool ThreadControl::applyControl(const Statement &S, GroupId G) {
  if (S.Opcode == Op::IsAlive)
    return true;
  if (S.Opcode == Op::Terminate && S.Args.size() > 1)
    Mem.set(Mem.at(Mem.groupObject(G), Hidden::Outcome), Mem.arg(1));
  if (Mode.Instants) {
    const int64_t Before = Mem.flag(G, Hidden::Orders);
    const int64_t Order = S.Opcode == Op::Suspend  ? ToSuspend
                          : S.Opcode == Op::Resume ? ToResume
                                                   : ToStop;
    Mem.setFlag(G, Hidden::Orders, Before | Order);
    return Order != ToStop || !(Before & ToStop);
  }
  if (S.Opcode == Op::Terminate) {
    Mem.setFlag(G, Hidden::Doomed, 1);
    Mem.addToFlag(FirstThread, Hidden::NumDoomed, 1);
    return true;
  }
  const int64_t Suspends = S.Opcode == Op::Suspend;
  if (Mem.flag(G, Hidden::Suspended) == Suspends)
    return false;
  Mem.setFlag(G, Hidden::Suspended, Suspends);
  if (G == T.Group)
    leaveAtomicBlock();
  return true;
}

void ThreadControl::atomicBlock(bool Begins) {
  assert(Mode.Controls);
  if (Begins) {
    Mem.addToFlag(T.Group, Hidden::BlockDepth, 1);
    Mem.setFlag(FirstThread, Hidden::BlockOwner, int64_t{T.Group} + 1);
  } else if (Mem.flag(T.Group, Hidden::BlockDepth) > 1) {
    Mem.addToFlag(T.Group, Hidden::BlockDepth, -1);
  } else {
    leaveAtomicBlock();
  }
  // An access after the block may race again.
  Tx.commit();
  Tx.next();
}

void ThreadControl::leaveAtomicBlock() {
  if (Mem.flag(T.Group, Hidden::BlockDepth) == 0)
    return;
  Mem.setFlag(T.Group, Hidden::BlockDepth, 0);
  Mem.setFlag(FirstThread, Hidden::BlockOwner, 0);
}

void ThreadControl::rest() {
  Mem.setFlag(T.Group, Hidden::Resting, 1);
  leaveAtomicBlock();
}

void ThreadControl::yield() {
  Tx.trace(Action::Yield);
  Result.Yields = true;
  // A C program's main is no fair thread: instants pass while it sleeps.
  if (Mode.Instants && T.Group == FirstThread && !Mode.IsProcess)
    rest();
  Tx.next();
  if (Mode.OneAction && !Tx.inSection())
    Tx.pause();
}

} // namespace wakeproof::step
