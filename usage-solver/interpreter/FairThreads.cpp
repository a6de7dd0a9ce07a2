#include "usage-solver/interpreter/FairThreads.h"

namespace wakeproof::step {

using namespace ir;

void FairThreads::onInstant(const Statement &S) {
  if (!Mode.Instants)
    return Tx.cutOff(Verdict::Unknown,
                     "instants and events need --scheduler=fair-threads");
  if (S.Opcode == Op::AwaitEvent)
    return awaitEvent(S);
  if (S.Opcode == Op::Generate)
    return generate(S);
  if (S.Opcode == Op::Cooperate) {
    Tx.trace(Action::Cooperate);
    Control.rest();
    Tx.next();
    Tx.pause();
  } else if (Mem.requireAddress(Mem.arg(0))) {
    const Value Slot = Data.offset(
        Data.offset(Mem.at(Mem.arg(0), Hidden::Present), Mem.arg(1)),
        Value::integer(1));
    Tx.next(Slot.Kind == Value::Address ? Mem.get(Slot) : Tx.lost());
  }
}

void FairThreads::awaitEvent(const Statement &S) {
  assert(Mode.Instants);
  const bool IsThread = Mem.arg(0).Kind == Value::Handle;
  if (!IsThread && !Mem.requireAddress(Mem.arg(0)))
    return;
  const Value Awaited = IsThread ? Value() : Mem.publish(Mem.arg(0));
  const CellId Cell = IsThread ? NoCell : Tx.cellOf(Awaited);
  const GroupId G = IsThread ? static_cast<GroupId>(Mem.arg(0).Data) : NoGroup;
  if (Mem.flag(T.Group, Hidden::Expired)) {
    Mem.setFlag(T.Group, Hidden::Expired, 0);
    Tx.trace(Action::TimeOut, Cell);
    return Tx.next(Value());
  }
  int64_t Needed = 1;
  if (S.Args.size() > 1) {
    const Value Number = In.sample(Mem.arg(1));
    if (Number.Kind != Value::Integer || Number.Data < 0)
      return Tx.cutOff(
          Verdict::Unknown,
          "it is not known which value of the event is meant here");
    Needed += std::min<int64_t>(Number.Data, INT32_MAX) + 1;
  }
  if (IsThread ? !Control.testAlive(G)
               : Mem.get(Awaited, Hidden::Present).Data >= Needed) {
    if (Event *E = Tx.trace(Action::Await, Cell))
      E->Other = G;
    return Tx.next(Value::integer(1));
  }
  if (S.Mode & Timed)
    return Tx.blockOn(BlockKind::NextInstant, Awaited);
  if (!IsThread)
    return Tx.blockOn(BlockKind::Event, Awaited);
  Tx.Blocked.Joins = G;
  Tx.block(Obstacle::Join, Value());
}

void FairThreads::generate(const Statement &S) {
  if (!Mem.requireAddress(Mem.arg(0)))
    return;
  // The scheduler clears only what is in the marking.
  const Value Generated = Mem.publish(Mem.arg(0));
  const Value Counter =
      Mem.at(Generated, S.Mode ? Hidden::PresentNext : Hidden::Present);
  int64_t Count = std::max<int64_t>(Mem.get(Counter).Data, 1);
  if (S.Args.size() > 1)
    Mem.set(Data.offset(Counter, Value::integer(Count++)), Mem.arg(1));
  Mem.set(Counter, Value::integer(Count));
  Tx.trace(Action::Generate, Tx.cellOf(Generated));
  Tx.next();
}

} // namespace wakeproof::step
