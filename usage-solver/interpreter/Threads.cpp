#include "usage-solver/interpreter/Threads.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/interpreter/Naming.h"

namespace wakeproof::step {

using namespace ir;

ThreadState Threads::childState(const Statement &S, RoutineId Start) {
  ThreadState Child;
  llvm::SmallVector<Value> Args;
  for (const Operand Arg : llvm::drop_begin(S.Args))
    Args.push_back(Mem.operand(Arg));
  if ((S.Mode & HandsOver) && !Args.empty() && Args[0].IsPrivate &&
      !Mem.isFolded(Args[0])) {
    PrivateObject Given = T.Objects[Args[0].Root];
    for (Value &Content : llvm::make_second_range(Given.Cells))
      Content = Mem.publish(Content);
    // It stays private unless it leads to itself.
    if (T.current(Args[0]).IsPrivate) {
      Child.Objects.push_back(std::move(Given));
      Args[0].Root = 0;
    }
  }
  for (Value &Arg : llvm::drop_begin(Args, Child.Objects.size()))
    Arg = Mem.publish(Arg);
  pushFrame(P, Child, Start, Args);
  return Child;
}

GroupId Threads::newGroup(const Statement &S, const ThreadState &Child) {
  const Site Here = T.Frames.back().At;
  Identity KnownBy = Tx.Context.Learnt.Identities.lookup(Here);
  const bool HasHandle = S.Dst != NoReg || KnownBy == Identity::Named;
  if (Mode.NamesAll)
    KnownBy = Identity::Named;
  else if (KnownBy == Identity::Counted && S.Dst == NoReg)
    KnownBy = Identity::Detached;
  if (KnownBy != Identity::Named) {
    const GroupId G =
        Names.group({Here, KnownBy}, Tx.Context.States.intern(Child));
    if (KnownBy == Identity::Counted)
      Val.add(Mem.at(Mem.groupObject(G), Hidden::Unjoined), 1);
    return G;
  }
  for (uint32_t Serial = 0;; ++Serial) {
    const GroupId G = Names.group({Here, KnownBy}, Serial);
    if (Serial == budget::NamedThreadsPerFork)
      Tx.cutOff(Verdict::Bounded, "at most " +
                                      llvm::Twine(budget::NamedThreadsPerFork) +
                                      " threads of one kind run at a time");
    const bool Controls = Mode.Controls;
    if (Tx.isStopped() || (Mem.flag(G, Hidden::Status) == Unused &&
                           !(Controls && Mem.flag(G, Hidden::Taken)))) {
      Mem.setFlag(G, Hidden::Status, HasHandle ? Running : RunningDetached);
      if (Controls && HasHandle)
        Mem.setFlag(G, Hidden::Taken, 1);
      return G;
    }
  }
}

/// The variable on which the user's code called the library to get here.
std::string Threads::handleName() {
  for (size_t Depth = T.Frames.size(); Depth-- > 1;) {
    if (!P.routineAt(T.Frames[Depth - 1].At).isUsers())
      continue;
    if (P.routineAt(T.Frames[Depth].At).Source->NumParams == 0)
      break;
    const Value Object = T.current(T.Regs[T.Frames[Depth].FirstReg]);
    if (Object.Kind == Value::Address)
      return nameOf(Names, Tx.cellOf(Object), Detail::Short);
    break;
  }
  return "";
}

void Threads::fork(const Statement &S) {
  if (Tx.abandonIfJoining() || (Mode.Unreduced && !Tx.claimRacingAccess()))
    return;
  if (Tx.Context.KeepsObjectsApart &&
      !(Result.Changes.empty() && Result.Acts.empty()))
    return Tx.pause();
  if (Mode.Controls && !Control.beginFork(S))
    return;
  const std::optional<RoutineId> Start = Flow.callee(S);
  if (!Start)
    return Tx.stop(Ending::CutOff);
  ThreadState Child = childState(S, *Start);
  Child.Group = newGroup(S, Child);
  if (Mode.Controls)
    Control.noteFork(Child.Group);
  if (T.Children.contains(Child.Group))
    Result.Multiplies.push_back(Child.Group);
  T.Children.set(Child.Group, true);
  const StateId First = Tx.Context.States.intern(Child);
  Result.Acts.push_back({Act::Fork, First});
  Tx.commit();
  if (Event *E = Tx.trace(Action::Fork)) {
    E->Other = First;
    E->Label = handleName();
  }
  Tx.next(Value::of(Value::Handle, Child.Group));
  if (Tx.Context.KeepsObjectsApart)
    Tx.pause();
}

std::optional<GroupId> Threads::handle(MisuseKind IfNone) {
  const Value Handle = Mem.arg(0);
  if (Handle.Kind == Value::Handle)
    return Handle.Data;
  if (Handle.isZero())
    Tx.misuse(IfNone, Value());
  else
    Tx.cutOff(Verdict::Unknown, "it is not known which thread is meant here");
  return std::nullopt;
}

void Threads::join() {
  const std::optional<GroupId> G = handle(MisuseKind::JoinNotJoinable);
  if (!G || (T.Joining != *G && Tx.abandonIfJoining()))
    return;
  const Identity KnownBy = Names.group(*G).KnownBy;
  if (KnownBy == Identity::Detached ||
      (KnownBy == Identity::Counted && *G == T.Group))
    return Tx.relearn(*G);
  if (*G == T.Group)
    return Tx.misuse(MisuseKind::JoinSelf, Value());
  if (!Tx.claimBlockingPoint())
    return;

  const Value Threads = Mem.groupObject(*G);
  const bool IsNamed = KnownBy == Identity::Named;
  const Value Unjoined = Mem.at(Threads, Hidden::Unjoined);
  const int64_t Now = IsNamed
                          ? Mem.get(Threads, Hidden::Status).Data
                          : static_cast<int64_t>(Val.testPositive(Unjoined));
  if (Now == Unused || Now == RunningDetached)
    return Tx.misuse(MisuseKind::JoinNotJoinable, Value());
  if (IsNamed ? Now != Ended
              : !Val.testPositive(Mem.at(Threads, Hidden::Ended))) {
    Tx.Blocked.Joins = *G;
    return Tx.block(Obstacle::Join, Value());
  }
  Value Returned;
  if (IsNamed) {
    Returned = Mem.get(Threads, Hidden::Outcome);
    Mem.set(Threads, Hidden::Outcome, 0);
    Mem.set(Threads, Hidden::Status, Unused);
  } else {
    Val.add(Mem.at(Threads, Hidden::Ended), -1);
    Val.add(Unjoined, -1);
  }
  T.Joining = !IsNamed && Val.testPositive(Unjoined) ? *G : NoGroup;
  if (T.Joining == NoGroup)
    T.Children.set(*G, false);
  if (Mode.Unreduced)
    Tx.commit();
  Result.Acts.push_back({Act::Join, *G});
  if (Event *E = Tx.trace(Action::Join))
    E->Other = *G;
  Tx.next(Returned);
}

void Threads::detach() {
  const std::optional<GroupId> G = handle(MisuseKind::DetachNotJoinable);
  if (!G)
    return;
  const Identity KnownBy = Names.group(*G).KnownBy;
  if (KnownBy == Identity::Counted)
    return Tx.relearn(*G, Identity::Detached);
  if (KnownBy == Identity::Named) {
    const int64_t Now = Mem.get(Mem.groupObject(*G), Hidden::Status).Data;
    if (Now == Unused || Now == RunningDetached)
      return Tx.misuse(MisuseKind::DetachNotJoinable, Value());
    Mem.set(Mem.groupObject(*G), Hidden::Status,
            Now == Ended ? Unused : RunningDetached);
    Mem.set(Mem.groupObject(*G), Hidden::Outcome, 0);
  }
  if (Event *E = Tx.trace(Action::Detach))
    E->Other = *G;
  Tx.next();
}

void Threads::self() {
  if (T.Group != FirstThread &&
      Tx.Context.Learnt.Identities.lookup(Names.group(T.Group).Fork) !=
          Identity::Named)
    return Tx.relearn(T.Group);
  Tx.next(Value::of(Value::Handle, T.Group));
}

void Threads::endThread(Value Returned) {
  // Where others can ask whether it is alive, its end is a step of its own.
  if (Tx.abandonIfJoining() || (Mode.Controls && !Tx.claimBlockingPoint()))
    return;
  if (T.Group == FirstThread && !Mode.IsProcess) {
    if (Tx.claimRacingAccess())
      Tx.stop(Ending::Exit);
    return;
  }
  finish(Returned);
}

void Threads::finish(Value Returned) {
  if (Mode.Controls)
    Control.noteEnd();
  const Value Threads = Mem.groupObject(T.Group);
  const Identity KnownBy = Names.group(T.Group).KnownBy;
  if (KnownBy == Identity::Counted) {
    if (!Returned.isZero())
      return Tx.relearn(T.Group);
    Val.add(Mem.at(Threads, Hidden::Ended), 1);
  } else if (KnownBy == Identity::Named &&
             (T.Group != FirstThread || Mode.Controls)) {
    const bool IsJoinable = Mem.get(Threads, Hidden::Status).Data == Running;
    Mem.set(Threads, Hidden::Status, IsJoinable ? Ended : Unused);
    if (IsJoinable)
      Mem.set(Mem.at(Threads, Hidden::Outcome), Returned);
  }
  Result.Orphans = T.Children;
  Tx.trace(Action::End);
  Tx.stop(Ending::ThreadEnd);
}

} // namespace wakeproof::step
