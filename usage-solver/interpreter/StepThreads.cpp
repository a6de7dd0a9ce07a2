// The threads of a fork start out counted: those that begin in the same state
// share a handle, and a join takes whichever has ended. Once the program does
// something that could tell them apart, the search starts again with names.

#include "usage-solver/Budgets.h"
#include "usage-solver/interpreter/Naming.h"
#include "usage-solver/interpreter/Step.h"

namespace wakeproof {

using namespace ir;

namespace {
/// Of a named thread.
enum Status : uint8_t { Unused, Running, Ended, RunningDetached };
} // namespace

Value Step::groupObject(GroupId G) {
  return {Value::Address, false, Names.root({Root::Group, G}), 0};
}

void Step::relearn(GroupId G, Identity Needs) {
  Result.Fork = Names.group(G).Fork;
  Result.Needs = Needs;
  stop(Ending::Relearn);
}

/// Whatever happens between the joins of a counted group could depend on which
/// of its threads has ended.
bool Step::isJoining() {
  if (T.Joining != NoGroup)
    relearn(T.Joining);
  return T.Joining != NoGroup;
}

ThreadState Step::childState(const Statement &S, RoutineId Start) {
  ThreadState Child;
  llvm::SmallVector<Value> Args;
  for (const Operand Arg : llvm::drop_begin(S.Args))
    Args.push_back(operand(Arg));
  if ((S.Mode & HandsOver) && !Args.empty() && Args[0].IsPrivate &&
      !isFolded(Args[0])) {
    PrivateObject Given = T.Objects[Args[0].Root];
    for (Value &Content : llvm::make_second_range(Given.Cells))
      Content = publish(Content);
    // It stays private unless it leads to itself.
    if (T.current(Args[0]).IsPrivate) {
      Child.Objects.push_back(std::move(Given));
      Args[0].Root = 0;
    }
  }
  for (Value &Arg : llvm::drop_begin(Args, Child.Objects.size()))
    Arg = publish(Arg);
  enter(Child, Start, Args);
  return Child;
}

GroupId Step::newGroup(const Statement &S, const ThreadState &Child) {
  const Site Here = T.Frames.back().At;
  Identity KnownBy = Context.Learnt.Identities.lookup(Here);
  const bool HasHandle = S.Dst != NoReg || KnownBy == Identity::Named;
  if (Context.Mode.NamesAll)
    KnownBy = Identity::Named;
  else if (KnownBy == Identity::Counted && S.Dst == NoReg)
    KnownBy = Identity::Detached;
  if (KnownBy != Identity::Named) {
    const GroupId G =
        Names.group({Here, KnownBy}, Context.States.intern(Child));
    if (KnownBy == Identity::Counted)
      add(at(groupObject(G), Hidden::Unjoined), 1);
    return G;
  }
  for (uint32_t Serial = 0;; ++Serial) {
    const GroupId G = Names.group({Here, KnownBy}, Serial);
    if (Serial == budget::NamedThreadsPerFork)
      cutOff(Verdict::Bounded, "at most " +
                                   llvm::Twine(budget::NamedThreadsPerFork) +
                                   " threads of one kind run at a time");
    const bool Controls = Context.Mode.Controls;
    if (Stopped || (flag(G, Hidden::Status) == Unused &&
                    !(Controls && flag(G, Hidden::Taken)))) {
      setFlag(G, Hidden::Status, HasHandle ? Running : RunningDetached);
      if (Controls && HasHandle)
        setFlag(G, Hidden::Taken, 1);
      return G;
    }
  }
}

/// The variable on which the user's code called the library to get here.
std::string Step::handleName() {
  for (size_t Depth = T.Frames.size(); Depth-- > 1;) {
    if (!P.routineAt(T.Frames[Depth - 1].At).isUsers())
      continue;
    if (P.routineAt(T.Frames[Depth].At).Source->NumParams == 0)
      break;
    const Value Object = T.current(T.Regs[T.Frames[Depth].FirstReg]);
    if (Object.Kind == Value::Address)
      return nameOf(Names, cellOf(Object), Detail::Short);
    break;
  }
  return "";
}

void Step::fork(const Statement &S) {
  if (isJoining() || (Context.Mode.Unreduced && !mayRace()))
    return;
  if (Context.Mode.Controls && !mayFork(S))
    return;
  const std::optional<RoutineId> Start = callee(S);
  if (!Start)
    return stop(Ending::CutOff);
  ThreadState Child = childState(S, *Start);
  Child.Group = newGroup(S, Child);
  if (Context.Mode.Controls)
    admit(Child.Group);
  if (T.Children.contains(Child.Group))
    Result.Multiplies.push_back(Child.Group);
  T.Children.set(Child.Group, true);
  const StateId First = Context.States.intern(Child);
  Result.Acts.push_back({Act::Fork, First});
  Committed = true;
  if (Event *E = trace(Action::Fork)) {
    E->Other = First;
    E->Label = handleName();
  }
  next(Value::of(Value::Handle, Child.Group));
}

std::optional<GroupId> Step::handle(MisuseKind IfNone) {
  const Value Handle = arg(0);
  if (Handle.Kind == Value::Handle)
    return Handle.Data;
  if (Handle.isZero())
    misuse(IfNone, Value());
  else
    cutOff(Verdict::Unknown, "it is not known which thread is meant here");
  return std::nullopt;
}

void Step::join() {
  // Any number of fair threads may join one.
  if (Context.Mode.Instants && Context.Mode.IsProcess)
    return awaitEvent(statement());
  const std::optional<GroupId> G = handle(MisuseKind::JoinNotJoinable);
  if (!G || (T.Joining != *G && isJoining()))
    return;
  const Identity KnownBy = Names.group(*G).KnownBy;
  if (KnownBy == Identity::Detached ||
      (KnownBy == Identity::Counted && *G == T.Group))
    return relearn(*G);
  if (*G == T.Group)
    return misuse(MisuseKind::JoinSelf, Value());
  if (!mayBlock())
    return;

  const Value Threads = groupObject(*G);
  const bool IsNamed = KnownBy == Identity::Named;
  const Value Unjoined = at(Threads, Hidden::Unjoined);
  const int64_t Now = IsNamed ? get(Threads, Hidden::Status).Data
                              : static_cast<int64_t>(isPositive(Unjoined));
  if (Now == Unused || Now == RunningDetached)
    return misuse(MisuseKind::JoinNotJoinable, Value());
  if (IsNamed ? Now != Ended : !isPositive(at(Threads, Hidden::Ended))) {
    Blocked.Joins = *G;
    return block(Obstacle::Join, Value());
  }
  Value Returned;
  if (IsNamed) {
    Returned = get(Threads, Hidden::Outcome);
    set(Threads, Hidden::Outcome, 0);
    set(Threads, Hidden::Status, Unused);
  } else {
    add(at(Threads, Hidden::Ended), -1);
    add(Unjoined, -1);
  }
  T.Joining = !IsNamed && isPositive(Unjoined) ? *G : NoGroup;
  if (T.Joining == NoGroup)
    T.Children.set(*G, false);
  Committed |= Context.Mode.Unreduced;
  Result.Acts.push_back({Act::Join, *G});
  if (Event *E = trace(Action::Join))
    E->Other = *G;
  next(Returned);
}

void Step::detach() {
  const std::optional<GroupId> G = handle(MisuseKind::DetachNotJoinable);
  if (!G)
    return;
  const Identity KnownBy = Names.group(*G).KnownBy;
  if (KnownBy == Identity::Counted)
    return relearn(*G, Identity::Detached);
  if (KnownBy == Identity::Named) {
    const int64_t Now = get(groupObject(*G), Hidden::Status).Data;
    if (Now == Unused || Now == RunningDetached)
      return misuse(MisuseKind::DetachNotJoinable, Value());
    set(groupObject(*G), Hidden::Status,
        Now == Ended ? Unused : RunningDetached);
    set(groupObject(*G), Hidden::Outcome, 0);
  }
  if (Event *E = trace(Action::Detach))
    E->Other = *G;
  next();
}

void Step::self() {
  if (T.Group != FirstThread &&
      Context.Learnt.Identities.lookup(Names.group(T.Group).Fork) !=
          Identity::Named)
    return relearn(T.Group);
  next(Value::of(Value::Handle, T.Group));
}

bool Step::isAlive(GroupId G) {
  const int64_t Now = flag(G, Hidden::Status);
  return Now == Running || Now == RunningDetached;
}

/// No fork has done it.
void Step::markFirstThreadRunning() {
  if (flag(FirstThread, Hidden::Status) == Unused)
    setFlag(FirstThread, Hidden::Status, Running);
}

void Step::endThread(Value Returned) {
  // Where others can ask whether it is alive, its end is a step of its own.
  if (isJoining() || (Context.Mode.Controls && !mayBlock()))
    return;
  if (T.Group == FirstThread && !Context.Mode.IsProcess) {
    if (mayRace())
      stop(Ending::Exit);
    return;
  }
  vanish(Returned);
}

void Step::vanish(Value Returned) {
  if (Context.Mode.Controls)
    dismiss();
  const Value Threads = groupObject(T.Group);
  const Identity KnownBy = Names.group(T.Group).KnownBy;
  if (KnownBy == Identity::Counted) {
    if (!Returned.isZero())
      return relearn(T.Group);
    add(at(Threads, Hidden::Ended), 1);
  } else if (KnownBy == Identity::Named &&
             (T.Group != FirstThread || Context.Mode.Controls)) {
    const bool IsJoinable = get(Threads, Hidden::Status).Data == Running;
    set(Threads, Hidden::Status, IsJoinable ? Ended : Unused);
    if (IsJoinable)
      set(at(Threads, Hidden::Outcome), Returned);
  }
  trace(Action::End);
  stop(Ending::ThreadEnd);
}

} // namespace wakeproof
