#include "usage-solver/proof/Clusters.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/proof/Automaton.h"
#include "usage-solver/proof/Partition.h"
#include "usage-solver/verdict/Waits.h"

namespace wakeproof {

using petri::Tokens;

namespace {

/// A move through the parts of a usage that the projection erases.
constexpr TransitionId Erased = ~0U;

class ClusterProver : public petri::GrowingNet {
public:
  ClusterProver(SearchContext &Context, uint64_t MaxMarkings)
      : Transitions(Context.Names, Context.Mode, Context.Learnt,
                    Context.Conditions),
        States(Transitions.States),
        Shared(Context.Names, States, Transitions.Context.Mode, Context.Learnt),
        Net(Transitions, false), MaxMarkings(MaxMarkings) {}

  std::optional<ClusterProof> run(unsigned MinThreads) {
    if (!setUp() || Threads.size() < MinThreads)
      return std::nullopt;
    for (const auto &Members : llvm::make_second_range(Threads))
      llvm::append_range(Unseen, Members);
    do
      settle();
    while (!Failed && mergeCycles());
    const std::vector<ClusterId> All = Parts.all();
    if (Failed ||
        !llvm::all_of(All, [&](ClusterId C) { return Parts[C].IsReliable; }) ||
        !canAllEnd() || !forksEachOnce() ||
        !llvm::all_of(Links.loops(),
                      [&](const auto &L) { return isSteeredByOneCluster(L); }))
      return std::nullopt;
    return ClusterProof{static_cast<unsigned>(All.size()), Markings,
                        waitsAmong(Transitions, Seen.getArrayRef())};
  }
  bool mustRestart() { return Shared.learn(); }

private:
  GroupId groupOf(StateId State) const { return States.info(State).Group; }
  const Offer &offerAtStart(StateId State) {
    return Transitions.offer(State,
                             [&](CellId C) { return Initial.lookup(C); });
  }

  /// Runs the first thread for as long as no other could make a difference.
  bool setUp() {
    StateId Main = Transitions.start({});
    for (unsigned Steps = 0; Main != NoState; ++Steps) {
      if (Steps == budget::SetupSteps || Initial.size() > budget::SetupCells)
        return false;
      const Offer &Next = offerAtStart(Main);
      const Edge *E =
          Next.Edges.size() == 1 ? &Transitions.edge(Next.Edges[0]) : nullptr;
      if (!E || E->Ends == Ending::Exit || E->IsSpurious || !isPlain(*E) ||
          (!E->IsIndependent && !Threads.empty())) {
        Threads[FirstThread].push_back(Main);
        break;
      }
      Shared.observe(*E);
      for (const Change &C : E->Changes)
        Initial[C.Cell] = C.After;
      for (const Act A : E->Acts)
        if (A.Kind == Act::Fork)
          Threads[groupOf(A.Object)].push_back(A.Object);
      Main = E->To;
    }
    for (const auto &[Cell, Fact] : Initial)
      Net.assume(Cell, Fact);
    Transitions.Context.KeepsObjectsApart = true;
    Spine.start(Main);
    MainStart = Main;
    return true;
  }

  /// Notes what a step touches. False if its memory may have been incomplete.
  bool classify(StateId State, const Offer &Own) {
    const GroupId Group = groupOf(State);
    bool Changed = false;
    for (const CellId C : llvm::make_first_range(Own.Reads))
      Changed |= Parts.touch(State, Group, C, false);
    if (const CellId WaitSet = States.info(State).WaitSet; WaitSet != NoCell)
      Changed |= Parts.touch(State, Group, WaitSet, true);
    for (const EdgeId Id : Own.Edges) {
      const Edge &E = Transitions.edge(Id);
      for (const Change &C : E.Changes)
        if (C.Before != C.After)
          Changed |= Parts.touch(State, Group, C.Cell, true);
      for (const Act A : E.Acts)
        if (A.Kind < Act::Fork)
          Changed |= Parts.touch(State, Group, A.Object, true);
        else if (A.Kind == Act::Fork)
          Changed |= addLateFork(State, A.Object);
      if (E.NeedsNoSleeper != NoCell)
        Changed |= Parts.touch(State, Group, E.NeedsNoSleeper, true);
    }
    return !Changed;
  }

  /// Treats a fork after the set-up as an object that parent and child share.
  /// The child's token comes from the fork in that object's cluster, and is
  /// there from the start in each other. Returns whether the fork is new.
  bool addLateFork(StateId Parent, StateId Child) {
    const auto [Known, IsNew] = LateForks.try_emplace(Parent, Child);
    Failed |= groupOf(Parent) != FirstThread || Known->second != Child;
    if (!IsNew)
      return false;
    const GroupId G = groupOf(Child);
    Catalog &Names = Transitions.Names;
    Parts.touch(Parent, FirstThread,
                Names.cell(Names.root({Root::Group, G}),
                           Names.extend(0, Key::hidden(Hidden::Status))),
                true);
    Parts[Parts.of(Parent)].Groups.insert(G);
    ForksOf[G].push_back(Parent);
    ++Sizes[G];
    Unseen.push_back(Child);
    return true;
  }

  /// Whether each run of the first thread passes each late fork exactly once.
  /// Only then does a projection know which threads there are.
  bool forksEachOnce() const {
    return llvm::all_of(llvm::make_first_range(LateForks), [&](StateId Fork) {
      auto Avoids = [&](StateId S) { return S != Fork; };
      return !llvm::is_contained(Links.exits(Fork, Avoids), Fork) &&
             (Fork == MainStart ||
              !llvm::is_contained(Links.exits(MainStart, Avoids),
                                  Automaton::End)) &&
             !SkipsFork.contains(Fork);
    });
  }

  void link(StateId From, StateId To) {
    if (!Links.link(From, To))
      return;
    ++Sizes[groupOf(From)];
    Spine.link(From, To);
    if (To != Automaton::End)
      Unseen.push_back(To);
  }
  void record(EdgeId Id) {
    if (!Recorded.insert(Id).second)
      return;
    const Edge &E = Transitions.edge(Id);
    Shared.observe(E);
    Failed |= !isPlain(E);
    if (llvm::none_of(E.Acts, [](Act A) { return A.Kind == Act::Fork; }))
      SkipsFork.insert(E.From);
    if (E.WritesData || E.Acts.empty() ||
        llvm::any_of(E.Acts, [](Act A) { return A.Kind != Act::Join; }))
      Busy.insert(E.From);
    link(E.From, E.To == NoState ? Automaton::End : E.To);
  }

  /// Gives each new state its cluster. One that touches none needs no search.
  void discover() {
    while (!Unseen.empty() && !Failed) {
      const StateId State = Unseen.pop_back_val();
      if (!Seen.insert(State))
        continue;
      Failed |= Seen.size() > MaxMarkings;
      const Offer &Own = offerAtStart(State);
      classify(State, Own);
      if (Parts.of(State) == NoCluster)
        llvm::for_each(Own.Edges, [&](EdgeId Id) { record(Id); });
    }
  }

  uint64_t sizeOfUsages(ClusterId C) {
    uint64_t Sum = 0;
    for (const GroupId G : Parts[C].Groups)
      Sum += Sizes.lookup(G);
    return Sum;
  }

  /// Searches clusters until no usage grows any more.
  void settle() {
    for (discover(); !Failed && !Parts.Unsearched.empty();) {
      while (!Failed && !Parts.Unsearched.empty())
        if (const ClusterId C = Parts.Unsearched.pop_back_val();
            Parts.find(C) == C)
          search(C);
      for (const ClusterId C : Parts.all())
        if (Parts[C].SearchedAt != sizeOfUsages(C))
          Parts.Unsearched.insert(C);
    }
  }

  void search(ClusterId C) {
    Current = C;
    Interrupted = false;
    Exits.clear();
    Parts[C].SearchedAt = sizeOfUsages(C);
    Tokens First;
    for (const CellId Cell : Parts[C].Cells) {
      Net.assume(Cell, 0);
      if (const FactId F = Initial.lookup(Cell))
        First.push_back(placeOfFact(F));
    }
    for (const GroupId G : Parts[C].Groups) {
      llvm::append_range(First, llvm::map_range(Threads[G], placeOfState));
      for (const StateId Fork : ForksOf[G])
        if (Parts.of(Fork) != C)
          First.push_back(placeOfState(LateForks[Fork]));
    }
    llvm::sort(First);

    petri::GrowingSearch Search(*this, First, true);
    const petri::Graph &G = Search.graph();
    while (!Failed && !Interrupted && Search.widen())
      Failed |= G.size() * (1 + First.size() / budget::TokensPerMarking) >
                MaxMarkings / budget::ClusterShares;
    Markings += G.size();
    Failed |= Markings > MaxMarkings * budget::ClusterShares;
    if (Interrupted) {
      Parts.Unsearched.insert(Parts.find(C));
      return;
    }
    Parts[C].IsReliable = llvm::all_of(
        G.terminalComponents([&](const petri::Firing &F) {
          return F.Transition == Erased || !Net.edge(F.Transition).IsSpurious;
        }),
        [&](const auto &Component) {
          return llvm::none_of(Search.marking(Component.front()), isState);
        });
  }

  bool fireErased(llvm::ArrayRef<PlaceId> Marking, StateId State,
                  Visitor Visit) {
    const auto [It, IsNew] = Exits.try_emplace(State);
    auto IsErased = [&](StateId S) { return Parts.of(S) != Current; };
    if (IsNew) {
      const StateId Skipped = Spine.skip(State, Parts[Current].States);
      It->second = IsErased(Skipped) ? Links.exits(Skipped, IsErased)
                                     : std::vector{Skipped};
    }
    Tokens Next;
    for (const StateId To : It->second) {
      const PlaceId Given = placeOfState(To);
      petri::fire(Marking, placeOfState(State),
                  llvm::ArrayRef(&Given, To != Automaton::End), Next);
      Visit(Erased, Next);
    }
    return !It->second.empty();
  }

  void fireOwn(llvm::ArrayRef<PlaceId> Marking, StateId State, Visitor Visit) {
    Interrupted = !classify(State, Net.offer(Marking, State));
    if (Interrupted)
      return;
    llvm::SmallVector<TransitionId> Moves;
    Net.fireThread(Marking, State,
                   [&](TransitionId T, auto) { Moves.push_back(T); });
    Tokens Next;
    for (const TransitionId T : Moves) {
      const Move &M = Net.move(T);
      Failed |= M.Ends && M.Ends != Exited;
      record(M.Edge);
      for (const StateId Sleeper : llvm::make_second_range(M.Wakes))
        link(Sleeper, States.woken(Sleeper));
      // The program's end is not taken as a sink here, since other clusters may
      // need these threads before it.
      petri::fire(Marking, M.Takes, M.Gives, Next);
      Visit(T, Next);
    }
    const size_t NumCells = Parts[Current].Cells.size();
    discover();
    Interrupted |= Parts[Current].Cells.size() != NumCells;
  }

  bool fireAll(llvm::ArrayRef<PlaceId> Marking, bool MayReduce,
               Visitor Visit) override {
    llvm::SmallSetVector<StateId, 8> Own;
    for (const PlaceId P : llvm::make_filter_range(Marking, isState))
      if (Parts.of(meaningOf(P)) == Current)
        Own.insert(meaningOf(P));
      else if (fireErased(Marking, meaningOf(P), Visit) && MayReduce)
        return true;
    for (const StateId State : Own)
      if (!Interrupted && !Failed)
        fireOwn(Marking, State, Visit);
    return false;
  }
  unsigned promise(llvm::ArrayRef<PlaceId>) const override { return 0; }

  /// The states from which the first thread may yet do something for another.
  llvm::DenseMap<StateId, unsigned> whereMainIsNeeded() {
    std::vector<StateId> Needed;
    for (const StateId State : Seen) {
      const StateInfo &Main = States.info(State);
      const ClusterId C = Parts.of(State);
      if (Main.Group != FirstThread || C == NoCluster)
        continue;
      const ThreadState Whole = States.load(State);
      if (!Main.Held.empty() || LateForks.contains(State) ||
          (Busy.contains(State) &&
           llvm::any_of(Parts[C].Groups,
                        [&](GroupId G) { return Whole.Children.contains(G); })))
        Needed.push_back(State);
    }
    return Links.distancesTo(Needed);
  }

  /// Merges the clusters on each cycle. Two identical threads that share two
  /// clusters form one too.
  bool mergeCycles() {
    const auto Needed = whereMainIsNeeded();
    Partition::UseGraph Uses;
    for (const StateId State : Seen)
      if (Parts.of(State) != NoCluster &&
          (groupOf(State) != FirstThread || Needed.contains(State)))
        Uses[groupOf(State)].insert(Parts.of(State));

    for (const auto &[Fork, Child] : LateForks)
      Uses[groupOf(Child)].insert(Parts.of(Fork));
    bool Changed = false;
    for (const auto &[Group, Clusters] : Uses)
      for (const ClusterId C : Clusters)
        if (Threads[Group].size() + ForksOf[Group].size() > 1)
          Changed |= Parts.merge(Clusters.front(), C);

    return Parts.mergeCycles(Uses) || Changed;
  }

  bool canAllEnd() const {
    return Links.distancesTo(Automaton::End).size() == Seen.size() + 1;
  }

  /// Whether at most one cluster decides the way through the loop. A projection
  /// takes an erased choice to be free, so if two did, each could count on the
  /// other to let the thread out.
  bool isSteeredByOneCluster(llvm::ArrayRef<StateId> Loop) {
    llvm::SmallDenseSet<ClusterId> Masters;
    for (const StateId State : Loop)
      if (const ClusterId C = Parts.of(State);
          C != NoCluster && !Masters.contains(C) &&
          Links.exits(State, [&](StateId S) {
                 return Parts.of(S) == C;
               }).size() > 1)
        Masters.insert(C);
    return Masters.size() <= 1;
  }

  TransitionCache Transitions;
  StateTable &States;
  Sharing Shared;
  Encoder Net;
  uint64_t MaxMarkings;
  uint64_t Markings = 0;
  bool Failed = false;

  /// The marking after the set-up.
  llvm::DenseMap<CellId, FactId> Initial;
  llvm::MapVector<GroupId, llvm::SmallVector<StateId, 1>> Threads;
  StateId MainStart = NoState;
  /// The states that fork after the set-up, each with its child's first state.
  llvm::MapVector<StateId, StateId> LateForks;
  llvm::DenseMap<GroupId, llvm::SmallVector<StateId, 1>> ForksOf;
  /// The states with a step that forks nothing.
  llvm::DenseSet<StateId> SkipsFork;

  Partition Parts;
  Automaton Links;
  Chain Spine;
  llvm::DenseMap<GroupId, uint64_t> Sizes;
  llvm::SetVector<StateId> Seen;
  llvm::SmallVector<StateId> Unseen;
  llvm::DenseSet<EdgeId> Recorded;
  /// The states whose step is more than a join.
  llvm::DenseSet<StateId> Busy;

  ClusterId Current = NoCluster;
  /// The cluster has changed under the search.
  bool Interrupted = false;
  llvm::DenseMap<StateId, std::vector<StateId>> Exits;
};

} // namespace

std::optional<ClusterProof> proveByClusters(SearchContext &Context,
                                            unsigned MinThreads,
                                            uint64_t MaxMarkings) {
  for (;;) {
    ClusterProver Prover(Context, MaxMarkings);
    std::optional<ClusterProof> Proof = Prover.run(MinThreads);
    if (!Prover.mustRestart())
      return Proof;
  }
}

} // namespace wakeproof
