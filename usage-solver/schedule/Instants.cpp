/// \file
/// Boussinot's fair scheduler. What a thread does within an instant is in
/// interpreter/FairThreads.h; here are the order of threads and the passage
/// from one instant to the next.

#include "usage-solver/schedule/ScheduledNet.h"

namespace wakeproof {

namespace {

/// Order is the threads by age, and Count the position of the one that runs.
class Instants final : public ScheduledNet {
public:
  using ScheduledNet::ScheduledNet;

private:
  using Memory = std::map<CellId, Value>;

  void fireTurn(llvm::ArrayRef<PlaceId> Marking, Turns Now,
                Visitor Visit) override {
    auto After = [&](const Edge &E, Turns &Then) { appendChildren(E, Then); };
    for (size_t Left = Now.Order.size();
         Left > 0 &&
         !fireThread(Marking, Now.Order[Now.Count], Now, After, Visit);
         --Left)
      Now.Count = (Now.Count + 1) % Now.Order.size();
  }

  void remove(GroupId G, Turns &Now) const override {
    const auto It = llvm::find(Now.Order, G);
    Now.Count -= It - Now.Order.begin() < Now.Count;
    Now.Order.erase(It);
    if (Now.Count == Now.Order.size())
      Now.Count = 0;
  }

  /// An instant is over when no thread can move.
  bool settle(petri::Tokens &Next, Turns &Now) override {
    bool Changed = false;
    while (llvm::none_of(Next, [&](PlaceId P) {
      return isState(P) && Net.probeMove(Next, meaningOf(P));
    })) {
      Now.Count = 0;
      petri::Tokens Later = nextInstant(Next);
      if (Later == Next)
        break;
      Next = std::move(Later);
      Changed = true;
    }
    return Changed;
  }

  petri::Tokens nextInstant(llvm::ArrayRef<PlaceId> Marking) {
    Memory Before;
    Memory After;
    for (const PlaceId P : llvm::make_filter_range(Marking, isFact)) {
      const Catalog::Fact F = Names.fact(meaningOf(P));
      Before[F.Cell] = F.Holds;
      if (const CellId Heir = heirOf(F.Cell); Heir != NoCell)
        After[Heir] = F.Holds;
    }
    petri::Tokens Result(llvm::make_filter_range(Marking, isState));
    for (const PlaceId P : Result)
      carryOver(States.info(meaningOf(P)), Before, After);
    for (const auto &[Cell, Holds] : After)
      if (const FactId F = Names.fact(Cell, Holds))
        Result.push_back(placeOfFact(F));
    llvm::sort(Result);
    return Result;
  }

  /// The cell that has the value of \p C in the next instant, if any does.
  CellId heirOf(CellId C) {
    const Catalog::Cell Old = Names.cell(C);
    const auto [Path, Index] = Names.splitIndex(Old.Path);
    const Key Last = Names.last(Path);
    if (Last == Key::hidden(Hidden::PresentNext))
      return Names.cell(
          Old.Object,
          Names.withIndex(
              Names.extend(Names.parent(Path), Key::hidden(Hidden::Present)),
              Index));
    for (const Hidden Part : {Hidden::Present, Hidden::Resting, Hidden::Orders})
      if (Last == Key::hidden(Part))
        return NoCell;
    return C;
  }

  void carryOver(const StateInfo &Thread, Memory &Before, Memory &After) {
    auto Had = [&](Hidden Part) {
      return Before[cellOf(Thread.Group, Part)].Data;
    };
    auto Set = [&](Hidden Part, int64_t N) {
      After[cellOf(Thread.Group, Part)] = Value::integer(N);
    };
    const Statement &S = Names.Code.Code[Thread.At];
    if (S.Opcode == ir::Op::AwaitEvent && (S.Mode & ir::Timed) &&
        !Had(Hidden::Resting) && !Had(Hidden::Suspended))
      Set(Hidden::Expired, 1);
    const int64_t Orders = Had(Hidden::Orders);
    if (Orders & ToStop)
      Set(Hidden::Doomed, 1);
    // Of two contrary orders, suspension wins.
    if (Orders & (ToResume | ToSuspend))
      Set(Hidden::Suspended, (Orders & ToSuspend) != 0);
  }
};

} // namespace

std::unique_ptr<petri::GrowingNet> scheduleInInstants(Encoder &Net) {
  return std::make_unique<Instants>(Net);
}

} // namespace wakeproof
