// A thread's state is its own, so others act on it through cells of its group,
// and each of its steps starts by reading those.

#include "usage-solver/interpreter/Step.h"

namespace wakeproof {

using namespace ir;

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

bool Step::mayExecute(const Statement &S) {
  if (InSection || !isAction(S))
    return true;
  if (Statements != 0)
    return false;
  Result.IsAction = true;
  return true;
}

void Step::blockOn(BlockKind Kind, Value Object) {
  block(Obstacle::Other, Object);
  Blocked.Primitive = Kind;
}

/// Ends the step if the thread may not run. Gives the other thread that is in
/// an atomic block, if there is one.
GroupId Step::obeyOthers() {
  if (T.Group == FirstThread)
    markFirstThreadRunning();
  if (flag(T.Group, Hidden::Doomed)) {
    const Value Outcome = get(groupObject(T.Group), Hidden::Outcome);
    setFlag(T.Group, Hidden::Outcome, 0);
    // The fair scheduler sees to it that the doomed go first.
    if (!Context.Mode.Instants)
      addToFlag(FirstThread, Hidden::NumDoomed, -1);
    vanish(Outcome);
  } else if (flag(T.Group, Hidden::Suspended)) {
    blockOn(BlockKind::Suspension);
  } else if (flag(T.Group, Hidden::Resting)) {
    blockOn(BlockKind::NextInstant);
  } else if (flag(FirstThread, Hidden::NumDoomed)) {
    blockOn(BlockKind::AtomicBlock);
  } else if (const int64_t Owner = flag(FirstThread, Hidden::BlockOwner);
             Owner != 0 && Owner - 1 != T.Group) {
    return Owner - 1;
  }
  return NoGroup;
}

/// A thread that could not have moved anyway keeps its own reason.
void Step::standBackFor(GroupId Owner) {
  if (Blocked.Kind == Obstacle::None) {
    Blocked.Kind = Obstacle::Other;
    Blocked.Primitive = BlockKind::AtomicBlock;
    Blocked.Joins = Owner;
  }
  Discarded = true;
}

bool Step::mayFork(const Statement &S) {
  if (const int64_t Limit = flag(FirstThread, Hidden::ThreadLimit);
      Limit != 0 && flag(FirstThread, Hidden::NumForked) + 1 >= Limit - 1) {
    blockOn(BlockKind::ThreadLimit);
    return false;
  }
  if (!(S.Mode & MayFail) || choose(2) == 0)
    return true;
  if (Event *E = trace(Action::Input)) {
    E->Label = "the fork";
    E->Detail = "fails";
  }
  next(Value());
  return false;
}

void Step::admit(GroupId Child) {
  addToFlag(FirstThread, Hidden::NumForked, 1);
  if (Context.Mode.Instants)
    setFlag(Child, Hidden::Resting, 1);
}

void Step::dismiss() {
  addToFlag(FirstThread, Hidden::NumForked, -1);
  leaveAtomicBlock();
  for (const Hidden Part : {Hidden::Doomed, Hidden::Suspended, Hidden::Resting,
                            Hidden::Expired, Hidden::Orders})
    setFlag(T.Group, Part, 0);
}

void Step::control(const Statement &S) {
  const Value Handle = arg(0);
  if (Handle.Kind != Value::Handle && !Handle.isZero())
    return cutOff(Verdict::Unknown,
                  "it is not known which thread is meant here");
  const auto G = static_cast<GroupId>(Handle.Data);
  const bool Applies = !Handle.isZero() && isAlive(G) && applyControl(S, G);
  if (S.Opcode != Op::IsAlive && !Handle.isZero())
    if (Event *E = trace(S.Opcode == Op::Suspend  ? Action::Suspend
                         : S.Opcode == Op::Resume ? Action::Resume
                                                  : Action::Terminate))
      E->Other = G;
  next(Value::integer(Applies));
  // What follows may be for this thread to do no longer.
  Stopped = true;
}

/// \p G is alive. False if it is not in a state for \p S.
bool Step::applyControl(const Statement &S, GroupId G) {
  if (S.Opcode == Op::IsAlive)
    return true;
  if (S.Opcode == Op::Terminate && S.Args.size() > 1)
    set(at(groupObject(G), Hidden::Outcome), arg(1));
  if (Context.Mode.Instants) {
    const int64_t Before = flag(G, Hidden::Orders);
    const int64_t Order = S.Opcode == Op::Suspend  ? ToSuspend
                          : S.Opcode == Op::Resume ? ToResume
                                                   : ToStop;
    setFlag(G, Hidden::Orders, Before | Order);
    return Order != ToStop || !(Before & ToStop);
  }
  if (S.Opcode == Op::Terminate) {
    setFlag(G, Hidden::Doomed, 1);
    addToFlag(FirstThread, Hidden::NumDoomed, 1);
    return true;
  }
  const int64_t Suspends = S.Opcode == Op::Suspend;
  if (flag(G, Hidden::Suspended) == Suspends)
    return false;
  setFlag(G, Hidden::Suspended, Suspends);
  if (G == T.Group)
    leaveAtomicBlock();
  return true;
}

void Step::atomicBlock(bool Begins) {
  if (Begins) {
    addToFlag(T.Group, Hidden::BlockDepth, 1);
    setFlag(FirstThread, Hidden::BlockOwner, int64_t{T.Group} + 1);
  } else if (flag(T.Group, Hidden::BlockDepth) > 1) {
    addToFlag(T.Group, Hidden::BlockDepth, -1);
  } else {
    leaveAtomicBlock();
  }
  // An access after the block may race again.
  Committed = true;
  next();
}

void Step::leaveAtomicBlock() {
  if (flag(T.Group, Hidden::BlockDepth) == 0)
    return;
  setFlag(T.Group, Hidden::BlockDepth, 0);
  setFlag(FirstThread, Hidden::BlockOwner, 0);
}

void Step::yield() {
  trace(Action::Yield);
  Result.Yields = true;
  // A C program's main is no fair thread: instants pass while it sleeps.
  if (Context.Mode.Instants && T.Group == FirstThread &&
      !Context.Mode.IsProcess)
    rest();
  next();
  Stopped |= Context.Mode.OneAction && !InSection;
}

} // namespace wakeproof
