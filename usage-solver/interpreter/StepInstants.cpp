// What a fair thread does within an instant. schedule/Instants.cpp ends it.

#include "usage-solver/interpreter/Step.h"

namespace wakeproof {

using namespace ir;

void Step::onInstant(const Statement &S) {
  if (!Context.Mode.Instants)
    return cutOff(Verdict::Unknown,
                  "instants and events need --scheduler=fair-threads");
  if (S.Opcode == Op::AwaitEvent)
    return awaitEvent(S);
  if (S.Opcode == Op::Generate)
    return generate(S);
  if (S.Opcode == Op::Cooperate) {
    trace(Action::Cooperate);
    rest();
    next();
    Stopped = true;
  } else if (requireAddress(arg(0))) {
    const Value Slot =
        offset(offset(at(arg(0), Hidden::Present), arg(1)), Value::integer(1));
    next(Slot.Kind == Value::Address ? get(Slot) : lost());
  }
}

void Step::rest() {
  setFlag(T.Group, Hidden::Resting, 1);
  leaveAtomicBlock();
}

void Step::awaitEvent(const Statement &S) {
  const bool IsThread = arg(0).Kind == Value::Handle;
  if (!IsThread && !requireAddress(arg(0)))
    return;
  const Value Awaited = IsThread ? Value() : publish(arg(0));
  const CellId Cell = IsThread ? NoCell : cellOf(Awaited);
  const GroupId G = IsThread ? static_cast<GroupId>(arg(0).Data) : NoGroup;
  if (flag(T.Group, Hidden::Expired)) {
    setFlag(T.Group, Hidden::Expired, 0);
    trace(Action::TimeOut, Cell);
    return next(Value());
  }
  int64_t Needed = 1;
  if (S.Args.size() > 1) {
    const Value Number = sample(arg(1));
    if (Number.Kind != Value::Integer || Number.Data < 0)
      return cutOff(Verdict::Unknown,
                    "it is not known which value of the event is meant here");
    Needed += std::min<int64_t>(Number.Data, INT32_MAX) + 1;
  }
  if (IsThread ? !isAlive(G) : get(Awaited, Hidden::Present).Data >= Needed) {
    if (Event *E = trace(Action::Await, Cell))
      E->Other = G;
    return next(Value::integer(1));
  }
  if (S.Mode & Timed)
    return blockOn(BlockKind::NextInstant, Awaited);
  if (!IsThread)
    return blockOn(BlockKind::Event, Awaited);
  Blocked.Joins = G;
  block(Obstacle::Join, Value());
}

void Step::generate(const Statement &S) {
  if (!requireAddress(arg(0)))
    return;
  // The scheduler clears only what is in the marking.
  const Value Generated = publish(arg(0));
  const Value Counter =
      at(Generated, S.Mode ? Hidden::PresentNext : Hidden::Present);
  int64_t Count = std::max<int64_t>(get(Counter).Data, 1);
  if (S.Args.size() > 1)
    set(offset(Counter, Value::integer(Count++)), arg(1));
  set(Counter, Value::integer(Count));
  trace(Action::Generate, cellOf(Generated));
  next();
}

} // namespace wakeproof
