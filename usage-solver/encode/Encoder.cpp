#include "usage-solver/encode/Encoder.h"

#include "usage-solver/Budgets.h"

namespace wakeproof {

static constexpr TransitionId NoMove = ~0U;

namespace {
/// The first word of a variant's key.
enum VariantKind : uint8_t { Wakens, Collects, Redirects, Ends };
} // namespace

class Encoder::Unpacked {
public:
  Unpacked(Encoder &Net, llvm::ArrayRef<PlaceId> Marking)
      : Marking(Marking), Net(Net) {
    assert(llvm::is_sorted(Marking) && "a marking is sorted");
    Net.Facts.resize(Net.Transitions.Names.numCells());
    for (const PlaceId P : Marking)
      if (isFact(P))
        Net.Facts[Net.Transitions.Names.fact(meaningOf(P)).Cell] = meaningOf(P);
      else if (isState(P))
        Threads.push_back(meaningOf(P));
  }
  ~Unpacked() {
    for (const PlaceId P : Marking)
      if (isFact(P))
        Net.Facts[Net.Transitions.Names.fact(meaningOf(P)).Cell] = 0;
  }

  const Offer &offer(StateId Thread) const {
    return Net.Transitions.offer(Thread, [&](CellId C) {
      return C < Net.Facts.size() ? Net.Facts[C] : 0;
    });
  }
  /// The threads in a wait set, apart from \p Actor.
  llvm::SmallVector<StateId> sleepers(StateId Actor) const {
    llvm::SmallVector<StateId> Found;
    for (const StateId Thread : Threads)
      if (Thread == Actor)
        Actor = NoState;
      else if (Net.Transitions.States.info(Thread).WaitSet != NoCell)
        Found.push_back(Thread);
    return Found;
  }

  llvm::ArrayRef<PlaceId> Marking;
  llvm::SmallVector<StateId, 8> Threads;

private:
  Encoder &Net;
};

bool Encoder::fireAll(llvm::ArrayRef<PlaceId> Marking, bool MayReduce,
                      Visitor Visit) {
  const Unpacked Now(*this, Marking);
  llvm::SmallVector<const Offer *, 8> Offers;
  StateId Previous = NoState;
  for (const StateId Thread : Now.Threads) {
    if (std::exchange(Previous, Thread) == Thread)
      continue;
    const Offer &Own = Now.offer(Thread);
    if (!MayReduce || !Own.IsIndependent) {
      Offers.push_back(&Own);
      continue;
    }
    bool Fired = false;
    for (const EdgeId Id : Own.Edges)
      fireEdge(Now, Id, [&](TransitionId T, llvm::ArrayRef<PlaceId> Next) {
        Fired = true;
        Visit(T, Next);
      });
    if (Fired)
      return Now.Threads.size() > 1;
  }
  for (const Offer *Own : Offers)
    for (const EdgeId Id : Own->Edges)
      fireEdge(Now, Id, Visit);
  return false;
}

const Offer &Encoder::offer(llvm::ArrayRef<PlaceId> Marking, StateId Thread) {
  return Unpacked(*this, Marking).offer(Thread);
}

const Offer &Encoder::fireThread(llvm::ArrayRef<PlaceId> Marking,
                                 StateId Thread, Visitor Visit) {
  const Unpacked Now(*this, Marking);
  const Offer &Own = Now.offer(Thread);
  for (const EdgeId Id : Own.Edges)
    fireEdge(Now, Id, Visit);
  return Own;
}

bool Encoder::probeMove(llvm::ArrayRef<PlaceId> Marking, StateId Thread) {
  bool Fires = false;
  fireThread(Marking, Thread, [&](TransitionId T, llvm::ArrayRef<PlaceId>) {
    Fires |= !edge(T).IsSpurious;
  });
  return Fires;
}

unsigned Encoder::promise(llvm::ArrayRef<PlaceId> Marking) const {
  unsigned Score = 0;
  for (const PlaceId P : Marking)
    if (isState(P)) {
      const StateInfo &Thread = Transitions.States.info(meaningOf(P));
      // Each live thread counts, so that a dive avoids runs that end early.
      Score += 1 + 2 * !Thread.Held.empty() + (Thread.WaitSet != NoCell);
    }
  return Score;
}

void Encoder::fire(llvm::ArrayRef<PlaceId> Marking, TransitionId T,
                   petri::Tokens &Result) const {
  if (const std::optional<Sink> End = Moves[T].Ends)
    Result = {*End};
  else
    petri::fire(Marking, Moves[T].Takes, Moves[T].Gives, Result);
}

static std::optional<Sink> sinkOf(Ending How) {
  switch (How) {
  case Ending::Exit:
    return Exited;
  case Ending::Abort:
    return Aborted;
  case Ending::Misuse:
    return Misused;
  case Ending::CutOff:
  case Ending::Relearn:
    return CutOff;
  default:
    return std::nullopt;
  }
}

TransitionId Encoder::plainMove(EdgeId Id) {
  PlainMoves.resize(Transitions.numEdges(), NoMove);
  if (PlainMoves[Id] != NoMove)
    return PlainMoves[Id];
  const Edge &E = Transitions.edge(Id);
  Move &New = Moves.emplace_back(
      Move{Id, {placeOfState(E.From)}, {}, {}, sinkOf(E.Ends)});
  if (E.To != NoState)
    New.Gives.push_back(placeOfState(E.To));
  for (const Change &C : E.Changes) {
    if (C.Before != C.After && C.Before)
      New.Takes.push_back(placeOfFact(C.Before));
    if (C.Before != C.After && C.After)
      New.Gives.push_back(placeOfFact(C.After));
  }
  for (const Act A : E.Acts)
    if (A.Kind == Act::Fork)
      New.Gives.push_back(placeOfState(A.Object));
  llvm::sort(New.Takes);
  llvm::sort(New.Gives);
  return PlainMoves[Id] = Moves.size() - 1;
}

template <class Changer>
TransitionId Encoder::variant(TransitionId Base, llvm::ArrayRef<uint32_t> Key,
                              Changer Change) {
  if (const auto It = Variants.find({Base, Key}); It != Variants.end())
    return It->second;
  Move &New = Moves.emplace_back(Moves[Base]);
  Change(New);
  llvm::sort(New.Takes);
  llvm::sort(New.Gives);
  return Variants[{Base, Key.copy(Keys)}] = Moves.size() - 1;
}

TransitionId Encoder::redirect(TransitionId T, llvm::ArrayRef<PlaceId> From,
                               llvm::ArrayRef<PlaceId> To) {
  llvm::SmallVector<PlaceId, 4> Takes;
  llvm::SmallVector<PlaceId, 4> Gives;
  std::ranges::set_difference(From, To, std::back_inserter(Takes));
  std::ranges::set_difference(To, From, std::back_inserter(Gives));
  petri::Tokens Key = {Redirects, static_cast<uint32_t>(Takes.size())};
  Key.append(Takes);
  Key.append(Gives);
  return variant(T, Key, [&](Move &M) {
    M.Takes = Takes;
    M.Gives = Gives;
  });
}

void Encoder::fireEdge(const Unpacked &Now, EdgeId Id, Visitor Visit) {
  const Edge &E = Transitions.edge(Id);
  const StateTable &States = Transitions.States;
  auto End = [&](Sink How) {
    finish(Now,
           variant(plainMove(Id), {Ends, How}, [&](Move &M) { M.Ends = How; }),
           Visit);
  };
  if (Now.Threads.size() > budget::Threads)
    return End(CutOff);
  const StateInfo *After = E.To == NoState ? nullptr : &States.info(E.To);
  const bool Sleeps = After && After->WaitLock != NoCell;
  if (E.NeedsNoSleeper == NoCell && !Sleeps && llvm::none_of(E.Acts, notifies))
    return finish(Now, plainMove(Id), Visit);

  const llvm::SmallVector<StateId> Sleepers = Now.sleepers(E.From);
  for (const StateId Sleeper : Sleepers) {
    const StateInfo &Other = States.info(Sleeper);
    if (Other.WaitSet == E.NeedsNoSleeper)
      return;
    if (Sleeps && Other.WaitSet == After->WaitSet && Other.WaitLock != NoCell &&
        Other.WaitLock != After->WaitLock && llvm::none_of(E.Acts, notifies))
      return End(Misused);
  }
  chooseSleepers(Now, Id, 0, Sleepers, {}, Visit);
}

/// Fires the edge once for each choice of the sleepers that it wakes. They move
/// in the same transition, since a token left for later could be taken by a
/// thread that falls asleep afterwards.
void Encoder::chooseSleepers(const Unpacked &Now, EdgeId Id, uint32_t FromAct,
                             llvm::SmallVector<StateId> Sleepers,
                             WakeList Wakes, Visitor Visit) {
  const Edge &E = Transitions.edge(Id);
  for (uint32_t At = FromAct; At < E.Acts.size(); ++At) {
    auto IsAddressed = [&](StateId Sleeper) {
      return Transitions.States.info(Sleeper).WaitSet == E.Acts[At].Object;
    };
    if (!notifies(E.Acts[At]) || llvm::none_of(Sleepers, IsAddressed))
      continue;
    if (E.Acts[At].Kind == Act::NotifyAll) {
      for (const StateId Sleeper :
           llvm::make_filter_range(Sleepers, IsAddressed))
        Wakes.emplace_back(At, Sleeper);
      llvm::erase_if(Sleepers, IsAddressed);
      continue;
    }
    for (auto [Position, Sleeper] : llvm::enumerate(Sleepers)) {
      if (!IsAddressed(Sleeper) ||
          (Position > 0 && Sleepers[Position - 1] == Sleeper))
        continue;
      llvm::SmallVector<StateId> Rest = Sleepers;
      Rest.erase(Rest.begin() + Position);
      Wakes.emplace_back(At, Sleeper);
      chooseSleepers(Now, Id, At + 1, Rest, Wakes, Visit);
      Wakes.pop_back();
    }
    return;
  }
  if (Wakes.empty())
    return finish(Now, plainMove(Id), Visit);

  llvm::SmallVector<uint32_t> Key = {Wakens};
  for (const auto &[At, Sleeper] : Wakes)
    Key.append({At, Sleeper});
  finish(Now,
         variant(plainMove(Id), Key,
                 [&](Move &M) {
                   M.Wakes.assign(Wakes.begin(), Wakes.end());
                   for (const StateId Sleeper :
                        llvm::make_second_range(Wakes)) {
                     M.Takes.push_back(placeOfState(Sleeper));
                     M.Gives.push_back(
                         placeOfState(Transitions.States.woken(Sleeper)));
                   }
                 }),
         Visit);
}

void Encoder::finish(const Unpacked &Now, TransitionId T, Visitor Visit) {
  petri::Tokens Next;
  fire(Now.Marking, T, Next);
  Transitions.charge(Next.size() / budget::TokensPerStatement);
  petri::Tokens Garbage = {Collects};
  if (CollectsGarbage && edge(T).MayDropRoots)
    findGarbage(Next, Garbage);
  if (Garbage.size() > 1) {
    T = variant(T, Garbage, [&](Move &M) {
      for (const PlaceId P : llvm::drop_begin(Garbage))
        if (auto *It = llvm::find(M.Gives, P); It != M.Gives.end())
          M.Gives.erase(It);
        else
          M.Takes.push_back(P);
    });
    fire(Now.Marking, T, Next);
  }
  Visit(T, Next);
}

/// Appends the facts about objects that no thread and no global leads to.
void Encoder::findGarbage(llvm::ArrayRef<PlaceId> Marking,
                          petri::Tokens &Garbage) {
  const Catalog &Names = Transitions.Names;
  Reached.reset();
  Reached.resize(Names.numRoots());
  struct Held {
    PlaceId Place;
    RootId Owner;
  };
  llvm::SmallVector<Held, 64> Unreached;
  auto Follow = [&](PlaceId P) {
    if (const Value V = Names.fact(meaningOf(P)).Holds; V.hasRoot())
      Reached.set(V.Root);
  };
  for (const PlaceId P : Marking) {
    if (isState(P)) {
      for (const RootId R : Transitions.States.info(meaningOf(P)).Roots)
        Reached.set(R);
    } else if (isFact(P)) {
      const RootId Owner = Names.cell(Names.fact(meaningOf(P)).Cell).Object;
      if (Names.root(Owner).Kind != Root::Allocated || Reached.test(Owner))
        Follow(P);
      else
        Unreached.push_back({P, Owner});
    }
  }
  for (size_t Before = 0; Before != Unreached.size();) {
    Before = Unreached.size();
    llvm::erase_if(Unreached, [&](Held Fact) {
      const bool IsReached = Reached.test(Fact.Owner);
      if (IsReached)
        Follow(Fact.Place);
      return IsReached;
    });
  }
  for (const Held Fact : Unreached)
    Garbage.push_back(Fact.Place);
}

} // namespace wakeproof
