#include "usage-solver/verdict/WaitForGraph.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/EquivalenceClasses.h"

#include <set>

namespace wakeproof {

using petri::Tokens;

namespace {

class WaitForGraphBuilder {
public:
  WaitForGraphBuilder(Exploration &Run, llvm::ArrayRef<NodeId> Component)
      : Run(Run), Names(Run.Context.Names), States(Run.Transitions.States),
        Component(Component), Marking(Run.Search.marking(Component.front())) {}

  std::vector<Waiter> run() {
    collectCircles();
    for (const PlaceId P : Marking)
      if (isState(P))
        Waiters.push_back(describe(meaningOf(P)));
    for (Waiter &W : Waiters)
      for (auto [Position, Other] : llvm::enumerate(Waiters))
        if (probeWaitsFor(W, Other))
          W.WaitsFor.push_back(Position);
    return std::move(Waiters);
  }

private:
  /// Groups the states that one thread passes through in the component.
  void collectCircles() {
    for (const NodeId N : Component)
      for (const petri::Firing &F : Run.graph().firings(N)) {
        const Edge &E = Run.Net.edge(F.Transition);
        if (!E.IsSpurious && !llvm::binary_search(Component, F.Target))
          Leaving.insert(&E);
        else if (!E.IsSpurious && Moves.insert(F.Transition))
          addToCircles(F.Transition);
      }
  }

  void addToCircles(TransitionId T) {
    const Edge &E = Run.Net.edge(T);
    Circles.unionSets(E.From, E.To == NoState ? E.From : E.To);
    for (const StateId Sleeper : llvm::make_second_range(Run.Net.move(T).Wakes))
      Circles.unionSets(Sleeper, States.woken(Sleeper));
  }

  Waiter describe(StateId State) {
    Waiter W{State};
    if (Circles.findLeader(State) != Circles.member_end()) {
      describeLoop(W);
      return W;
    }
    const Offer &Own = Run.Net.offer(Marking, State);
    W.Blocked = Own.Blocked;
    for (const CellId C : llvm::make_first_range(Own.Reads))
      if (Names.isData(C))
        W.Tests.push_back(C);
    if (Run.Scheduled && (W.Blocked.Primitive == ir::BlockKind::NextInstant ||
                          Run.Net.probeMove(Marking, State))) {
      W.Blocked = {};
      W.IsPassedOver = true;
    }
    if (W.Blocked.Kind == Obstacle::Sleep)
      W.IsOverdue = runAlone(Marking, State, W.Retests) && W.Retests;
    return W;
  }

  void describeLoop(Waiter &W) {
    W.Blocked.Kind = Obstacle::Loop;
    bool Ends = false;
    bool Polls = false;
    bool Works = false;
    llvm::SetVector<CellId> Tests;
    for (const TransitionId T : Moves) {
      const Edge &E = Run.Net.edge(T);
      if (!Circles.isEquivalent(E.From, W.State))
        continue;
      Ends |= E.To == NoState ||
              (Run.Context.EntryKind == ir::Entry::Process && E.BeginsRound);
      Polls |= E.Polls;
      Works |= E.WritesData;
      if (E.Outermost.isOutside(W.Loop))
        W.Loop = E.Outermost;
      for (const Change &C : E.Changes)
        if (Names.isData(C.Cell))
          Tests.insert(C.Cell);
      for (const Act A : E.Acts)
        if (A.Kind == Act::Try)
          Tests.insert(A.Object);
    }
    W.Tests.assign(Tests.begin(), Tests.end());
    bool HasDeadline = false;
    for (const Edge *E : Leaving)
      if (Circles.isEquivalent(E->From, W.State)) {
        W.MayLeave = true;
        HasDeadline |= E->TestsClock;
      }
    W.OnlyPolls = Polls && !Works && !HasDeadline;
    W.IsEndless = Ends || W.MayLeave || W.Loop.Latch == NoSite;
    if (W.IsEndless)
      return;
    const Statement &Latch = Run.program().Code[W.Loop.Latch];
    W.CanBreakOut = Latch.CanBreakOut;
    // A server's loop has its ways out for errors, and is not meant to take
    // them.
    W.IsEndless = Latch.mode<ir::JumpKind>() != ir::JumpKind::LoopWithExit &&
                  !(W.CanBreakOut && W.OnlyPolls);
  }

  /// Runs \p Thread alone, and returns whether it does more than test its
  /// predicate and wait again. Sets \p Retested if the wait has a predicate at
  /// all.
  bool runAlone(Tokens Now, StateId Thread, bool &Retested) {
    const Site WaitsAt = States.info(Thread).At;
    const Tokens DataBefore = data(Now);
    const CellId WaitSet = States.load(Thread).WaitSet;
    llvm::SmallDenseSet<StateId> OtherWaits;
    bool Wrote = false;
    for (unsigned Steps = 0; Steps < budget::LookAhead; ++Steps) {
      const bool MayWake = Steps == 0 || OtherWaits.contains(Thread);
      const Edge *Taken = nullptr;
      Tokens Next;
      const Offer &Own = Run.Net.fireThread(
          Now, Thread, [&](TransitionId T, llvm::ArrayRef<PlaceId> Marked) {
            if (!Taken && (MayWake || !Run.Net.edge(T).IsSpurious)) {
              Taken = &Run.Net.edge(T);
              Next.assign(Marked.begin(), Marked.end());
            }
          });
      if (!Taken)
        return Wrote && Own.Blocked.Kind != Obstacle::None;
      const bool OnlySignsOff = Steps == 0 && signsOff(*Taken);
      Retested |= (Taken->Retests && !Wrote) || OnlySignsOff;
      Wrote |= Taken->WritesData && !OnlySignsOff;
      if (Taken->Guess || Taken->IsBlind || Taken->Ends == Ending::CutOff)
        return false;
      if (Taken->To == NoState)
        return true;
      Thread = Taken->To;
      if (const StateInfo &After = States.info(Thread);
          After.WaitSet != NoCell) {
        // Bookkeeping around a wait, such as a count of waiters, cancels out.
        if (data(Next) != DataBefore)
          return true;
        if (After.At == WaitsAt)
          return false;
        // A loop may wait in several places. The thread has got on unless it
        // comes back to the first.
        if (After.WaitSet != WaitSet || !OtherWaits.insert(Thread).second)
          return true;
      }
      Now = std::move(Next);
    }
    return false;
  }

  /// Whether a thread that wakes changes only what it changed on falling
  /// asleep, such as a count of waiters, before it tests its predicate again.
  bool signsOff(const Edge &Waking) const {
    if (!Waking.RetestsLate)
      return false;
    llvm::SmallDenseSet<CellId> SignedOn;
    for (const EdgeId Id : Run.firedEdges())
      if (const Edge &E = Run.Transitions.edge(Id); E.To == Waking.From)
        for (const Change &C : E.Changes)
          if (C.Before != C.After)
            SignedOn.insert(C.Cell);
    return llvm::all_of(Waking.Changes, [&](const Change &C) {
      return C.Before == C.After || !Names.isData(C.Cell) ||
             SignedOn.contains(C.Cell);
    });
  }

  Tokens data(llvm::ArrayRef<PlaceId> Marked) const {
    return Tokens(llvm::make_filter_range(Marked, [&](PlaceId P) {
      return isFact(P) && Names.isData(Names.fact(meaningOf(P)).Cell);
    }));
  }

  bool probeWaitsFor(const Waiter &W, const Waiter &Other) {
    const StateInfo &Theirs = States.info(Other.State);
    auto Owns = [&](CellId C) {
      return llvm::is_contained(Theirs.Held, C) ||
             (llvm::is_contained(Theirs.Permits, C) && Run.isScoped(C));
    };
    switch (W.Blocked.Kind) {
    case Obstacle::Lock:
    case Obstacle::Once:
      return W.Blocked.IsOwn ? &W == &Other : Owns(W.Blocked.Object);
    case Obstacle::Join:
      return Theirs.Group == W.Blocked.Joins;
    case Obstacle::Destroy:
      return Theirs.WaitSet == W.Blocked.Object;
    case Obstacle::Loop:
      return !W.IsEndless &&
             (llvm::any_of(W.Tests,
                           [&](CellId C) {
                             return Owns(C) &&
                                    (&W != &Other || Component.size() == 1);
                           }) ||
              probeHelper(Other, W));
    case Obstacle::Sleep:
    case Obstacle::Other:
      return Theirs.Group == W.Blocked.Joins || Owns(W.Blocked.Object) ||
             probeHelper(Other, W);
    case Obstacle::None:
      break;
    }
    return false;
  }

  /// Whether \p Helper would let \p W go on, if only it got its lock.
  bool probeHelper(const Waiter &Helper, const Waiter &W) {
    if ((Helper.Blocked.Kind != Obstacle::Lock &&
         Helper.Blocked.Kind != Obstacle::Once) ||
        Helper.Blocked.IsOwn)
      return false;
    Tokens Unlocked = Marking;
    llvm::erase_if(Unlocked, [&](PlaceId P) {
      return isFact(P) &&
             Names.fact(meaningOf(P)).Cell == Helper.Blocked.Object;
    });
    std::vector<std::pair<Tokens, StateId>> Queue = {{Unlocked, Helper.State}};
    std::set<Tokens> Seen;
    for (size_t Next = 0; Next < Queue.size() && Next < budget::LookAhead;
         ++Next) {
      const auto [Now, Thread] = Queue[Next];
      if (Next > 0 && probeReleased(Now, W))
        return true;
      if (Thread == NoState)
        continue;
      Run.Net.fireThread(
          Now, Thread, [&](TransitionId T, llvm::ArrayRef<PlaceId> Marked) {
            const Edge &E = Run.Net.edge(T);
            // A client's next call is a new request, and no part of this wait.
            if (!E.IsSpurious && !Run.Net.move(T).Ends &&
                Seen.emplace(Marked).second)
              Queue.emplace_back(Marked, E.EndsCall ? NoState : E.To);
          });
    }
    return false;
  }

  bool probeReleased(const Tokens &Now, const Waiter &W) {
    if (W.Blocked.Kind == Obstacle::Sleep) {
      const StateId Woken = States.woken(W.State);
      bool Retested = false;
      return llvm::is_contained(Now, placeOfState(Woken)) &&
             runAlone(Now, Woken, Retested);
    }
    if (W.Blocked.Kind == Obstacle::Loop)
      return llvm::any_of(W.Tests, [&](CellId C) {
        return Names.isData(C) && factOf(Now, C) != factOf(Marking, C);
      });
    return llvm::is_contained(Now, placeOfState(W.State)) &&
           !Run.Net.offer(Now, W.State).Edges.empty();
  }

  FactId factOf(const Tokens &Marked, CellId C) const {
    for (const PlaceId P : Marked)
      if (isFact(P) && Names.fact(meaningOf(P)).Cell == C)
        return meaningOf(P);
    return 0;
  }

  Exploration &Run;
  const Catalog &Names;
  StateTable &States;
  llvm::ArrayRef<NodeId> Component;
  const Tokens Marking;
  llvm::SetVector<TransitionId> Moves;
  llvm::SetVector<const Edge *> Leaving;
  llvm::EquivalenceClasses<StateId> Circles;
  std::vector<Waiter> Waiters;
};

} // namespace

std::vector<Waiter> buildWaitForGraph(Exploration &Run,
                                      llvm::ArrayRef<NodeId> Component) {
  assert(!Component.empty());
  return WaitForGraphBuilder(Run, Component).run();
}

} // namespace wakeproof
