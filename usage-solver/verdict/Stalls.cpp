#include "usage-solver/verdict/Stalls.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

namespace wakeproof {

using petri::Firing;

namespace {

/// Follows all runs from a component, to see which of its threads get on.
class Continuations {
public:
  Continuations(Exploration &Run, llvm::ArrayRef<NodeId> Component,
                std::vector<Waiter> &Waiters)
      : Run(Run), Waiters(Waiters),
        Reached(Component.begin(), Component.end()) {
    for (const NodeId N : Component)
      for (const Firing &F : Run.graph().firings(N))
        if (const Edge &E = Run.Net.edge(F.Transition);
            !E.IsSpurious && Reached.contains(F.Target))
          Circling.insert({E.From, E.To});
  }

  /// Clears the blocker of each waiter that gets on. It stops once no suspect
  /// is left, and returns false if it meets the frontier before.
  bool follow() {
    for (size_t Next = 0; Next < Reached.size() && hasSuspect(); ++Next) {
      if (!Run.graph().isExpanded(Reached[Next]))
        return false;
      for (const Firing &F : Run.graph().firings(Reached[Next]))
        if (!Run.Net.edge(F.Transition).IsSpurious)
          take(F);
    }
    return true;
  }

  bool hasSuspect() const {
    return !IsCutOff &&
           llvm::any_of(Waiters, [&](const Waiter &W) { return isSuspect(W); });
  }

  bool Ends = false;
  bool EndsWell = false;

private:
  /// A background thread that sleeps with its predicate false is no fault by
  /// itself, and neither is a loop that does its work.
  bool isSuspect(const Waiter &W) const {
    if (W.Blocked.Kind == Obstacle::Loop)
      return !W.IsEndless || W.OnlyPolls;
    if (W.Blocked.Kind == Obstacle::Sleep || W.Blocked.Kind == Obstacle::Other)
      return W.IsOverdue || !HasFirstThread ||
             Run.Transitions.States.info(W.State).Group == FirstThread;
    return W.Blocked.Kind != Obstacle::None;
  }

  void take(const Firing &F) {
    const Move &M = Run.Net.move(F.Transition);
    const Edge &E = Run.Net.edge(F.Transition);
    // What the handlers of exit() do frees nobody either.
    if (!M.Ends && !E.BeginsExit)
      Reached.insert(F.Target);
    IsCutOff |= M.Ends == CutOff;
    Ends |= M.Ends || E.BeginsExit;
    EndsWell |= (M.Ends == Exited || E.BeginsExit) && !E.Fails;
    const GroupId Mover = Run.Transitions.States.info(E.From).Group;
    for (Waiter &W : Waiters) {
      bool GetsOn = false;
      if (W.Blocked.Kind != Obstacle::Loop)
        GetsOn = E.From == W.State ||
                 llvm::is_contained(llvm::make_second_range(M.Wakes), W.State);
      else if (!W.IsEndless)
        GetsOn = Mover == Run.Transitions.States.info(W.State).Group &&
                 !Circling.contains({E.From, E.To});
      if (GetsOn)
        W = Waiter{W.State};
      else if (W.OnlyPolls && changesAny(E, W.Tests) &&
               Mover != Run.Transitions.States.info(W.State).Group)
        W.OnlyPolls = false;
    }
  }

  static bool changesAny(const Edge &E, llvm::ArrayRef<CellId> Cells) {
    return llvm::any_of(E.Changes, [&](const Change &C) {
      return C.Before != C.After && llvm::is_contained(Cells, C.Cell);
    });
  }

  Exploration &Run;
  std::vector<Waiter> &Waiters;
  llvm::SetVector<NodeId> Reached;
  /// The moves that threads make inside the component.
  llvm::DenseSet<std::pair<StateId, StateId>> Circling;
  const bool HasFirstThread = llvm::any_of(Waiters, [&](const Waiter &W) {
    return Run.Transitions.States.info(W.State).Group == FirstThread;
  });
  bool IsCutOff = false;
};

enum class WayOut : uint8_t { Other, ProcessEnd, Choice };

} // namespace

/// Says what all firings have in common that leave \p Component. \p IsMember
/// has its nodes.
static WayOut classify(const Exploration &Run, llvm::ArrayRef<NodeId> Component,
                       const llvm::BitVector &IsMember) {
  const petri::Graph &G = Run.graph();
  bool AllEnd = true;
  bool AllChosen = true;
  for (const NodeId N : Component) {
    if (!G.isExpanded(N))
      return WayOut::Other;
    for (const Firing &F : G.firings(N)) {
      const Edge &E = Run.Net.edge(F.Transition);
      if (E.IsSpurious || IsMember.test(F.Target))
        continue;
      AllEnd &= E.Ends == Ending::Exit || E.Ends == Ending::Abort;
      AllChosen &= llvm::any_of(G.firings(N), [&](const Firing &Other) {
        const Edge &Stays = Run.Net.edge(Other.Transition);
        return IsMember.test(Other.Target) && Stays.From == E.From &&
               &Stays != &E && !Stays.IsSpurious;
      });
      if (!AllEnd && !AllChosen)
        return WayOut::Other;
    }
  }
  return AllChosen ? WayOut::Choice : WayOut::ProcessEnd;
}

void StallFinder::run(llvm::function_ref<void(NodeId, Blame)> Found) {
  llvm::BitVector IsMember(Run.graph().size());
  Run.graph().forEachComponent(
      [&](const Firing &F) { return !Run.Net.edge(F.Transition).IsSpurious; },
      [&](llvm::ArrayRef<NodeId> Members, bool IsTerminal) {
        if (IsTerminal)
          return;
        for (const NodeId N : Members)
          IsMember.set(N);
        const WayOut Way = classify(Run, Members, IsMember);
        for (const NodeId N : Members)
          IsMember.reset(N);
        if (Way == WayOut::Other ||
            Judged.contains(*llvm::min_element(Members)))
          return;
        std::vector<NodeId> Component = Members.vec();
        llvm::sort(Component);
        if (std::optional<Blame> Verdict = Way == WayOut::Choice
                                               ? judgeStall(Component)
                                               : judgeEnd(Component)) {
          Judged.insert(Component.front());
          Found(Component.front(), std::move(*Verdict));
        }
      });
}

Blame StallFinder::judgeEnd(llvm::ArrayRef<NodeId> Component) {
  // Each deadlock has a thread that holds a lock.
  if (llvm::none_of(Run.Search.marking(Component.front()), [&](PlaceId P) {
        return isState(P) &&
               !Run.Transitions.States.info(meaningOf(P)).Held.empty();
      }))
    return {};
  return blameDeadlock(Run, buildWaitForGraph(Run, Component));
}

std::optional<Blame> StallFinder::judgeStall(llvm::ArrayRef<NodeId> Component) {
  std::vector<Waiter> Waiters = buildWaitForGraph(Run, Component);
  Continuations Later(Run, Component, Waiters);
  if (!Later.follow())
    return std::nullopt;
  // If no run ends the process, the terminal components show what is stuck.
  if (!Later.hasSuspect() || !Later.Ends)
    return Blame();
  return blameStall(Run, std::move(Waiters), Later.EndsWell);
}

} // namespace wakeproof
