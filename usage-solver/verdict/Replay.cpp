#include "usage-solver/verdict/Replay.h"

namespace wakeproof {

static constexpr unsigned Nobody = ~0U;

Replay::Replay(const Exploration &Run) : Threads{{Run.Start}}, Run(Run) {}

bool Replay::follow(llvm::ArrayRef<TransitionId> Path) {
  return llvm::all_of(Path, [&](TransitionId T) { return follow(T); });
}

std::optional<unsigned> Replay::find(StateId State, unsigned Except) const {
  for (auto [Who, T] : llvm::enumerate(Threads))
    if (T.State == State && Who != Except)
      return Who;
  return std::nullopt;
}

bool Replay::follow(TransitionId T) {
  const Edge &Planned = Run.Net.edge(T);
  const Move &M = Run.Net.move(T);
  const std::optional<unsigned> Actor = find(Planned.From, Nobody);
  if (!Actor)
    return false;
  std::vector<Event> Events;
  auto Read = [&](CellId C) { return Memory.lookup(C); };
  Step Again(Run.Transitions.Context, Planned.From, Read, Planned.Choices,
             &Events);
  if (!Again.run() || Again.edge().To != Planned.To ||
      Again.edge().Ends != Planned.Ends || Again.edge().Acts != Planned.Acts ||
      Again.edge().Changes != Planned.Changes)
    return false;
  for (Event &Did : Events)
    // A spurious wake-up first notes that nothing else would wake the thread.
    if (!(Planned.IsSpurious && &Did == &Events.front()) &&
        !record(*Actor, std::move(Did), M))
      return false;
  Threads[*Actor].State = Planned.To;

  // Beyond the step's own changes, the transition drops unreachable objects,
  // whose names will be used again, and may end an instant.
  const Catalog &Names = Run.Context.Names;
  for (const PlaceId P : llvm::make_filter_range(M.Takes, isFact))
    Memory.erase(Names.fact(meaningOf(P)).Cell);
  for (const PlaceId P : llvm::make_filter_range(M.Gives, isFact))
    Memory[Names.fact(meaningOf(P)).Cell] = meaningOf(P);
  return true;
}

bool Replay::record(unsigned Actor, Event Did, const Move &M) {
  StateTable &States = Run.Transitions.Context.States;
  Line L{Actor, std::move(Did)};
  const Action Kind = L.Did.Kind;
  if (Site &First = Threads[Actor].First;
      L.Did.Outermost != NoSite && !Run.program().routineAt(First).isUsers())
    First = L.Did.Outermost;
  if (Kind == Action::Fork) {
    const StateInfo &Child = States.info(L.Did.Other);
    L.Others.push_back(Threads.size());
    Threads.push_back(
        {L.Did.Other, Child.Group, Child.At, std::exchange(L.Did.Label, {})});
  } else if (Kind == Action::Join || Kind == Action::Detach) {
    auto It = llvm::find_if(Threads, [&](const Thread &T) {
      return T.Group == L.Did.Other && !T.IsClaimed &&
             (Kind == Action::Detach || T.State == NoState);
    });
    if (It == Threads.end())
      return Kind == Action::Detach;
    It->IsClaimed = true;
    L.Others.push_back(It - Threads.begin());
  } else if (Kind == Action::Suspend || Kind == Action::Resume ||
             Kind == Action::Terminate || Kind == Action::Await) {
    for (auto [Who, T] : llvm::enumerate(Threads))
      if (T.Group == L.Did.Other)
        L.Others.assign(1, Who);
  } else if (Kind == Action::Notify || Kind == Action::NotifyAll) {
    for (const auto &[At, State] : M.Wakes) {
      if (At != L.Did.Other)
        continue;
      const std::optional<unsigned> Sleeper = find(State, Actor);
      if (!Sleeper || States.info(State).WaitSet != L.Did.Object)
        return false;
      Threads[*Sleeper].State = States.woken(State);
      L.Others.push_back(*Sleeper);
    }
  }
  Lines.push_back(std::move(L));
  return true;
}

CellId Replay::holderOf(RootId Object) const {
  CellId First = NoCell;
  for (const auto &[Cell, Fact] : Memory)
    if (const Value Holds = Run.Context.Names.fact(Fact).Holds;
        Holds.Kind == Value::Address && Holds.Root == Object)
      First = std::min(First, Cell);
  return First;
}

std::vector<Event> Replay::preview(unsigned Who) const {
  std::vector<Event> Events;
  auto Read = [&](CellId C) { return Memory.lookup(C); };
  Step(Run.Transitions.Context, Threads[Who].State, Read, {}, &Events).run();
  return Events;
}

} // namespace wakeproof
