#include "usage-solver/verdict/Starvation.h"

#include "petri/growing/FairCycles.h"
#include "usage-solver/Budgets.h"
#include "usage-solver/slice/Harness.h"
#include "usage-solver/verdict/Conclusion.h"
#include "usage-solver/verdict/WitnessBuilder.h"

#include <set>

namespace wakeproof {

using petri::FairCycles;
using petri::Firing;

namespace {

/// The threads as agents of the fair-cycle search. Each is named, so its group
/// stands for it.
class Threads final : public petri::Agents {
public:
  explicit Threads(Exploration &Run) : Run(Run) {}

  petri::AgentId mover(const Firing &F) override {
    return Run.Transitions.States.info(Run.Net.edge(F.Transition).From).Group;
  }
  bool ends(const Firing &F) override {
    return Run.Net.edge(F.Transition).To == NoState;
  }
  llvm::SmallVector<Standing> at(NodeId N) override {
    const auto [It, IsNew] = Known.try_emplace(N);
    if (IsNew) {
      const petri::Tokens Marking = Run.Search.marking(N);
      for (const PlaceId P : llvm::make_filter_range(Marking, isState))
        It->second.push_back({Run.Transitions.States.info(meaningOf(P)).Group,
                              Run.Net.probeMove(Marking, meaningOf(P))});
    }
    return It->second;
  }

private:
  Exploration &Run;
  llvm::DenseMap<NodeId, llvm::SmallVector<Standing>> Known;
};

class StarvationFinder {
public:
  StarvationFinder(Exploration &Run, petri::Fairness Assumed)
      : Run(Run), G(Run.graph()), Assumed(Assumed), Who(Run) {
    assert(Run.mode().Unreduced && Run.mode().NamesAll);
    for (const EdgeId Id : Run.firedEdges()) {
      const Edge &E = Run.Transitions.edge(Id);
      const GroupId Mover = Run.Transitions.States.info(E.From).Group;
      Groups.insert(Mover);
      if (E.BeginsRound)
        EndlessByDesign.insert(Mover);
    }
  }

  void run() {
    // A thread that polls for one that is overtaken only shows the same cause.
    for (const GroupId Victim : Groups)
      findOvertaken(Victim);
    for (const GroupId Victim : Groups)
      findPolling(Victim);
  }

  std::vector<Witness> Witnesses;
  std::optional<Caveat> Doubt;

private:
  const Edge &edge(const Firing &F) const { return Run.Net.edge(F.Transition); }
  static bool isExact(const Edge &E) {
    return !E.Guess && !E.IsBlind && !E.SkipsConstruct;
  }

  /// Whether \p F may be part of an endless run. A loop that input or the clock
  /// may end is taken to end, and so is a series of spurious wake-ups.
  bool mayRepeat(const Firing &F) {
    const Edge &E = edge(F);
    return isExact(E) && !E.IsSpurious &&
           (E.Choices.empty() || EndlessByDesign.contains(Who.mover(F)));
  }
  static bool getsOn(const Edge &E) {
    return E.WritesData || E.BeginsRound || !E.Choices.empty() ||
           E.To == NoState ||
           llvm::any_of(E.Acts, [](Act A) { return A.Kind == Act::Fork; });
  }

  StateId stateAt(NodeId N, GroupId Thread) const {
    return stateOf(Run.Transitions.States, Run.Search.marking(N), Thread);
  }
  Blocker blockerAt(NodeId N, GroupId Thread) {
    const StateId State = stateAt(N, Thread);
    return State == NoState
               ? Blocker()
               : Run.Net.offer(Run.Search.marking(N), State).Blocked;
  }

  /// Finds cycles in which the victim waits for a lock or a permit that others
  /// take again and again.
  void findOvertaken(GroupId Victim) {
    auto MayRepeat = [&](const Firing &F) {
      return Who.mover(F) != Victim && mayRepeat(F);
    };
    const FairCycles Cycles(G, Who, Assumed, MayRepeat);
    for (const FairCycles::Component &Nodes : Cycles.components()) {
      Waiter W{stateAt(Nodes.front(), Victim)};
      if (W.State == NoState)
        continue;
      for (const NodeId N : Nodes)
        if (W.Blocked.Kind == Obstacle::None)
          W.Blocked = blockerAt(N, Victim);
      const bool WantsLock = W.Blocked.Kind == Obstacle::Lock;
      if (W.Blocked.IsOwn ||
          (!WantsLock && W.Blocked.Primitive != ir::BlockKind::Semaphore))
        continue;
      // Readers can overlap so that a writer's lock is never free.
      auto Overtakes = [&](NodeId From, const Firing &F) {
        if (WantsLock)
          return llvm::is_contained(edge(F).Acts,
                                    Act{Act::Acquire, W.Blocked.Object});
        return blockerAt(From, Victim).Kind == Obstacle::None &&
               blockerAt(F.Target, Victim).Kind != Obstacle::None;
      };
      if (Cycles.offers(Nodes, Overtakes) &&
          couldGetOn(Victim, Nodes.front()) &&
          report(Cycles, Nodes, Victim, W, Overtakes))
        Explained.insert(Nodes.begin(), Nodes.end());
    }
  }

  /// Finds cycles in which the victim stays in a loop with an exit, and changes
  /// nothing.
  void findPolling(GroupId Victim) {
    auto MayRepeat = [&](const Firing &F) {
      return mayRepeat(F) && (Who.mover(F) != Victim || !getsOn(edge(F)));
    };
    auto Moves = [&](NodeId, const Firing &F) {
      return Who.mover(F) == Victim;
    };
    const FairCycles Cycles(G, Who, Assumed, MayRepeat);
    for (const FairCycles::Component &Nodes : Cycles.components()) {
      llvm::SetVector<const Edge *> Own;
      Cycles.offers(Nodes, [&](NodeId From, const Firing &F) {
        if (Moves(From, F))
          Own.insert(&edge(F));
        return false;
      });
      if (Own.empty() || probeIdle(Victim, Own.getArrayRef(), Nodes.front()) ||
          llvm::any_of(Nodes, [&](NodeId N) { return Explained.contains(N); }))
        continue;
      // A client may poll for what no other call of it supplies.
      if (Run.Context.EntryKind != ir::Entry::Client ||
          couldGetOn(Victim, Nodes.front()))
        report(Cycles, Nodes, Victim, describeLoop(Own.getArrayRef()), Moves);
    }
  }

  Waiter describeLoop(llvm::ArrayRef<const Edge *> Own) const {
    Waiter W;
    W.Blocked.Kind = Obstacle::Loop;
    llvm::SetVector<CellId> Tests;
    for (const Edge *E : Own) {
      if (E->Outermost.isOutside(W.Loop))
        W.Loop = E->Outermost;
      for (const Change &C : E->Changes)
        if (Run.Context.Names.isData(C.Cell) &&
            !Run.Context.Names.fact(C.Before).Holds.isReference())
          Tests.insert(C.Cell);
      for (const Act A : E->Acts)
        if (A.Kind == Act::Try)
          Tests.insert(A.Object);
    }
    W.Tests.assign(Tests.begin(), Tests.end());
    return W;
  }

  /// Whether the victim is a background thread that sleeps until there is work,
  /// and that nobody joins.
  bool probeIdle(GroupId Victim, llvm::ArrayRef<const Edge *> Own, NodeId At) {
    if (Victim == FirstThread || Run.Context.EntryKind == ir::Entry::Process)
      return false;
    bool Naps = false;
    for (const Edge *E : Own) {
      Naps |= E->Yields;
      for (const Act A : E->Acts) {
        if (A.Kind == Act::Try)
          return false;
        Naps |= A.Kind == Act::Wait;
      }
    }
    return Naps && llvm::none_of(Who.at(At), [&](Threads::Standing Other) {
             return blockerAt(At, Other.Who).Joins == Victim;
           });
  }

  /// Whether some run from \p From lets \p Victim move, or a client get on.
  /// Otherwise it is stuck for good, which is for the other checks.
  bool couldGetOn(GroupId Victim, NodeId From) {
    const bool IsClient = Run.Context.EntryKind == ir::Entry::Client;
    llvm::SetVector<NodeId> Reached;
    Reached.insert(From);
    for (size_t Next = 0; Next < Reached.size(); ++Next)
      for (const Firing &F : G.firings(Reached[Next])) {
        if (edge(F).IsSpurious)
          continue;
        if (Who.mover(F) == Victim &&
            (!IsClient || edge(F).EndsCall || getsOn(edge(F))))
          return true;
        Reached.insert(F.Target);
      }
    return false;
  }

  const petri::ShortestPaths &stems(const FairCycles &Cycles, bool OnlyExact) {
    std::optional<petri::ShortestPaths> &Paths = OnlyExact ? Exact : Doubtful;
    if (!Paths)
      Paths.emplace(G, 0, [&](const Firing &F) {
        return Cycles.allows(F) && (!OnlyExact || isExact(edge(F)));
      });
    return *Paths;
  }

  bool report(const FairCycles &Cycles, const FairCycles::Component &Nodes,
              GroupId Victim, Waiter W, FairCycles::Goal Shows) {
    const petri::ShortestPaths &Stems = stems(Cycles, true);
    const NodeId Start = *llvm::min_element(Nodes, [&](NodeId A, NodeId B) {
      return Stems.distance(A) < Stems.distance(B);
    });
    if (!Stems.reaches(Start)) {
      if (stems(Cycles, false).reaches(Start))
        keepWorse(Doubt, {Verdict::Unknown, "whether a thread starves depends "
                                            "on a value that is not followed"});
      return false;
    }
    W.State = stateAt(Start, Victim);
    const Site At = W.Blocked.Kind == Obstacle::Loop &&
                            W.Loop.Latch != NoSite &&
                            Run.program().routineAt(W.Loop.Latch).isUsers()
                        ? W.Loop.Latch
                        : userSite(Run.program(),
                                   Run.Transitions.States.load(W.State).Frames);
    if (!Reported.insert(At).second)
      return true;
    std::vector<TransitionId> Loop;
    for (const Firing &F : Cycles.cycle(Nodes, Start, Shows))
      Loop.push_back(F.Transition);
    const Hang Found{Fault::Starvation, {std::move(W)}, {0}};
    if (std::optional<Witness> Proof =
            witnessOfHang(Run, Found, Stems.pathTo(Start), Loop))
      Witnesses.push_back(std::move(*Proof));
    else
      keepWorse(Doubt, {Verdict::Unknown, "an endless run does not replay"});
    return true;
  }

  Exploration &Run;
  const petri::Graph &G;
  petri::Fairness Assumed;
  Threads Who;
  std::set<GroupId> Groups;
  llvm::DenseSet<GroupId> EndlessByDesign;
  llvm::DenseSet<NodeId> Explained;
  std::set<Site> Reported;
  std::optional<petri::ShortestPaths> Exact;
  std::optional<petri::ShortestPaths> Doubtful;
};

} // namespace

void addStarvation(ModuleView &View, const ir::Entry &E,
                   const SolverOptions &Options, EntryResult &Result) {
  const bool IsClient = E.Kind == ir::Entry::Client;
  const Program Code = slice(View,
                             IsClient ? addClientHarness(View, E, E.Methods)
                                      : addProgramHarness(View, E),
                             true);
  SearchContext Context(Code, E.Kind, Options.Policy);
  Context.Mode.Unreduced = Context.Mode.NamesAll = true;
  // Two threads that make one call each.
  const std::vector<int64_t> Arguments =
      IsClient ? std::vector<int64_t>{2, 1} : std::vector<int64_t>();

  auto Run = std::make_unique<Exploration>(Context, Arguments);
  std::vector<Witness> Witnesses;
  std::optional<Caveat> Worst;
  for (uint64_t Limit = 0;
       !Run->isComplete() && Limit < Options.MaxMarkings &&
       (Witnesses.empty() || Limit < budget::EnoughWithFinding);) {
    Limit = std::min(
        std::max(budget::FirstRound, Limit * budget::StarvationRoundGrowth),
        Options.MaxMarkings);
    if (!Run->advance(Limit)) {
      Run = std::make_unique<Exploration>(Context, Arguments);
      Limit = 0;
      continue;
    }
    StarvationFinder Finder(*Run, *Options.Fairness);
    Finder.run();
    Witnesses = std::move(Finder.Witnesses);
    Worst = Finder.Doubt;
  }
  Result.Markings += Run->graph().size();
  for (const EdgeId Id : Run->firedEdges())
    if (const Edge &Fired = Run->Transitions.edge(Id); Fired.Limit && !IsClient)
      keepWorse(Worst, *Fired.Limit);
  if (!Run->isComplete())
    keepWorse(Worst, {Verdict::Bounded,
                      "for starvation, " + pastBudget(Options.MaxMarkings)});

  llvm::append_range(Result.Witnesses, Witnesses);
  if (!Witnesses.empty() || (Worst && Worst->Limit < Result.Outcome))
    conclude(Result, Worst);
  else if (Result.Outcome == Verdict::Proved)
    Result.Reason +=
        "; with fairness '" + nameOf(*Options.Fairness) + "', none starves";
}

} // namespace wakeproof
