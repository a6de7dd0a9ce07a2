#include "usage-solver/proof/Clusters.h"

#include "usage-solver/proof/Automaton.h"
#include "usage-solver/verdict/Summary.h"

namespace wakeproof {

using petri::Tokens;

namespace {

constexpr unsigned MaxSetupSteps = 100'000;
/// No single cluster may take more than this part of the budget.
constexpr uint64_t SharesOfBudget = 10;
/// A move through the parts of a usage that the projection erases.
constexpr TransitionId Erased = ~0U;

using ClusterId = uint32_t;
constexpr ClusterId NoCluster = ~0U;

/// The cells that threads write, in classes, each with the states whose next
/// step touches it.
class Partition {
public:
  struct Cluster {
    std::vector<CellId> Cells;
    llvm::SmallSetVector<GroupId, 4> Groups;
    /// The size of its threads' automata when it was last searched.
    uint64_t SearchedAt = 0;
    bool IsReliable = false;
  };

  ClusterId find(ClusterId C) {
    while (C != NoCluster && Parents[C] != C)
      C = Parents[C] = Parents[Parents[C]];
    return C;
  }
  ClusterId of(StateId State) {
    return State < OfState.size() ? find(OfState[State]) : NoCluster;
  }
  Cluster &operator[](ClusterId C) { return Clusters[C]; }
  std::vector<ClusterId> all() {
    std::vector<ClusterId> Leaders;
    for (ClusterId C = 0; C < Parents.size(); ++C)
      if (Parents[C] == C)
        Leaders.push_back(C);
    return Leaders;
  }

  /// Each of these returns whether the partition has changed.
  bool merge(ClusterId A, ClusterId B) {
    A = find(A);
    B = find(B);
    if (A == B)
      return false;
    if (Clusters[A].Cells.size() < Clusters[B].Cells.size())
      std::swap(A, B);
    Parents[B] = A;
    const Cluster Gone = std::exchange(Clusters[B], {});
    llvm::append_range(Clusters[A].Cells, Gone.Cells);
    Clusters[A].Groups.insert(Gone.Groups.begin(), Gone.Groups.end());
    Unsearched.insert(A);
    return true;
  }
  bool touch(StateId State, GroupId Group, CellId Cell, bool Writes) {
    auto It = OfCell.find(Cell);
    if (It == OfCell.end() && !Writes) {
      Readers[Cell].insert({State, Group});
      return false;
    }
    if (It != OfCell.end())
      return add(State, Group, find(It->second));
    const ClusterId New = OfCell[Cell] = Parents.size();
    Parents.push_back(New);
    Clusters.push_back({{Cell}});
    for (const auto &[Reader, ItsGroup] : std::exchange(Readers[Cell], {}))
      add(Reader, ItsGroup, find(New));
    add(State, Group, find(New));
    return true;
  }

  llvm::SetVector<ClusterId> Unsearched;

private:
  bool add(StateId State, GroupId Group, ClusterId C) {
    if (of(State) != NoCluster)
      return merge(of(State), C);
    OfState.resize(std::max<size_t>(OfState.size(), State + 1), NoCluster);
    OfState[State] = C;
    Clusters[C].Groups.insert(Group);
    Unsearched.insert(C);
    return true;
  }

  std::vector<ClusterId> Parents;
  std::vector<Cluster> Clusters;
  std::vector<ClusterId> OfState;
  llvm::DenseMap<CellId, ClusterId> OfCell;
  /// Of the cells that are constant so far.
  llvm::DenseMap<CellId, llvm::SmallSetVector<std::pair<StateId, GroupId>, 2>>
      Readers;
};

class ClusterProver : public petri::GrowingNet {
public:
  ClusterProver(Subject &Of, uint64_t MaxMarkings)
      : Usages(Of.Names, Of.Learnt, Of.Conditions, Of.Is == ir::Entry::Process),
        States(Usages.States), Shared(Of.Names, States, Of.Learnt),
        Net(Usages, false), MaxMarkings(MaxMarkings) {}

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
        !canAllEnd() || !llvm::all_of(Links.loops(), [&](const auto &L) {
          return hasOneMaster(L);
        }))
      return std::nullopt;
    return ClusterProof{static_cast<unsigned>(All.size()), Markings,
                        waitsAmong(Usages, Seen.getArrayRef())};
  }
  bool mustRestart() { return Shared.learn(); }

private:
  GroupId groupOf(StateId State) const { return States.summary(State).Group; }
  const Offer &offerAtStart(StateId State) {
    return Usages.offer(State, [&](CellId C) { return Initial.lookup(C); });
  }

  /// Runs the first thread for as long as no other could make a difference.
  bool setUp() {
    StateId Main = Usages.start({});
    for (unsigned Steps = 0; Steps < MaxSetupSteps; ++Steps) {
      const Offer &Next = offerAtStart(Main);
      const Edge *E =
          Next.Edges.size() == 1 ? &Usages.edge(Next.Edges[0]) : nullptr;
      if (!E || E->To == NoState || E->IsSpurious || !isPlain(*E) ||
          (!E->IsIndependent && !Threads.empty())) {
        Threads[FirstThread].push_back(Main);
        for (const auto &[Cell, Fact] : Initial)
          Net.assume(Cell, Fact);
        return true;
      }
      Shared.observe(*E);
      for (const Change &C : E->Changes)
        Initial[C.Cell] = C.After;
      for (const Act A : E->Acts)
        if (A.Is == Act::Fork)
          Threads[groupOf(A.Object)].push_back(A.Object);
      Main = E->To;
    }
    return false;
  }

  /// Notes what a step touches. False if its memory may have been incomplete.
  bool classify(StateId State, const Offer &Own) {
    const GroupId Group = groupOf(State);
    bool Changed = false;
    for (const CellId C : llvm::make_first_range(Own.Reads))
      Changed |= Parts.touch(State, Group, C, false);
    if (const CellId WaitSet = States.summary(State).WaitSet; WaitSet != NoCell)
      Changed |= Parts.touch(State, Group, WaitSet, true);
    for (const EdgeId Id : Own.Edges) {
      const Edge &E = Usages.edge(Id);
      for (const Change &C : E.Changes)
        if (C.Before != C.After)
          Changed |= Parts.touch(State, Group, C.Cell, true);
      for (const Act A : E.Acts)
        if (A.Is < Act::Fork)
          Changed |= Parts.touch(State, Group, A.Object, true);
      if (E.NeedsNoSleeper != NoCell)
        Changed |= Parts.touch(State, Group, E.NeedsNoSleeper, true);
    }
    return !Changed;
  }

  void link(StateId From, StateId To) {
    if (!Links.link(From, To))
      return;
    ++Sizes[groupOf(From)];
    if (To != Automaton::End)
      Unseen.push_back(To);
  }
  void record(EdgeId Id) {
    if (!Recorded.insert(Id).second)
      return;
    const Edge &E = Usages.edge(Id);
    Shared.observe(E);
    Failed |= !isPlain(E) ||
              llvm::any_of(E.Acts, [](Act A) { return A.Is == Act::Fork; });
    if (E.WritesData || E.Acts.empty() ||
        llvm::any_of(E.Acts, [](Act A) { return A.Is != Act::Join; }))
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
    for (const GroupId G : Parts[C].Groups)
      llvm::append_range(First, llvm::map_range(Threads[G], placeOfState));
    llvm::sort(First);

    petri::GrowingSearch Search(*this, First, true);
    const petri::Graph &G = Search.graph();
    while (!Failed && !Interrupted && Search.widen())
      Failed |= G.size() > MaxMarkings / SharesOfBudget;
    Markings += G.size();
    Failed |= Markings > MaxMarkings * SharesOfBudget;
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
    if (IsNew)
      It->second =
          Links.exits(State, [&](StateId S) { return Parts.of(S) != Current; });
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
      record(M.Of);
      for (const StateId Sleeper : llvm::make_second_range(M.Wakes))
        link(Sleeper, States.woken(Sleeper));
      // The end of the program excuses nobody here: others may be needed first.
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
      const StateSummary &Main = States.summary(State);
      const ClusterId C = Parts.of(State);
      if (Main.Group != FirstThread || C == NoCluster)
        continue;
      const ThreadState Whole = States.load(State);
      if (!Main.Held.empty() || (Busy.contains(State) &&
                                 llvm::any_of(Parts[C].Groups, [&](GroupId G) {
                                   return llvm::binary_search(Whole.Children,
                                                              G);
                                 })))
        Needed.push_back(State);
    }
    return Links.distancesTo(Needed);
  }

  /// Merges the clusters on each cycle of threads and clusters.
  bool mergeCycles() {
    const auto Needed = whereMainIsNeeded();
    llvm::MapVector<GroupId, llvm::SetVector<ClusterId>> Uses;
    for (const StateId State : Seen)
      if (Parts.of(State) != NoCluster &&
          (groupOf(State) != FirstThread || Needed.contains(State)))
        Uses[groupOf(State)].insert(Parts.of(State));

    bool Changed = false;
    for (const auto &[Group, Clusters] : Uses)
      for (const ClusterId C : Clusters)
        if (Threads[Group].size() > 1)
          Changed |= Parts.merge(Clusters.front(), C);

    // With links both ways, a depth-first walk closes each cycle on its path.
    llvm::DenseMap<ClusterId, llvm::SmallVector<GroupId, 2>> Users;
    for (const auto &[Group, Clusters] : Uses)
      for (const ClusterId C : Clusters)
        Users[C].push_back(Group);
    struct Visit {
      bool IsCluster;
      uint32_t Id;
      size_t Next = 0;
    };
    llvm::DenseSet<std::pair<uint32_t, uint32_t>> Visited;
    for (const GroupId Start : llvm::make_first_range(Uses)) {
      if (!Visited.insert({false, Start}).second)
        continue;
      for (std::vector<Visit> Path = {{false, Start}}; !Path.empty();) {
        Visit &Top = Path.back();
        const llvm::ArrayRef<uint32_t> Neighbours =
            Top.IsCluster ? llvm::ArrayRef(Users[Top.Id])
                          : Uses[Top.Id].getArrayRef();
        if (Top.Next == Neighbours.size()) {
          Path.pop_back();
          continue;
        }
        const Visit Next{!Top.IsCluster, Neighbours[Top.Next++]};
        if (Visited.insert({Next.IsCluster, Next.Id}).second) {
          Path.push_back(Next);
          continue;
        }
        const auto Earlier = llvm::find_if(Path, [&](const Visit &V) {
          return V.IsCluster == Next.IsCluster && V.Id == Next.Id;
        });
        for (const Visit &V : llvm::make_range(Earlier, Path.end()))
          if (V.IsCluster)
            Changed |= Parts.merge(V.Id, Top.IsCluster ? Top.Id : Next.Id);
      }
    }
    return Changed;
  }

  bool canAllEnd() const {
    return Links.distancesTo(Automaton::End).size() == Seen.size() + 1;
  }

  /// A projection takes an erased choice to be free. Were two clusters to steer
  /// one loop, each could count on the other to let the thread out.
  bool hasOneMaster(llvm::ArrayRef<StateId> Loop) {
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

  Usage Usages;
  StateTable &States;
  Sharing Shared;
  Encoder Net;
  uint64_t MaxMarkings;
  uint64_t Markings = 0;
  bool Failed = false;

  /// The marking after the set-up.
  llvm::DenseMap<CellId, FactId> Initial;
  llvm::MapVector<GroupId, llvm::SmallVector<StateId, 1>> Threads;

  Partition Parts;
  Automaton Links;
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

std::optional<ClusterProof> proveByClusters(Subject &Of, unsigned MinThreads,
                                            uint64_t MaxMarkings) {
  for (;;) {
    ClusterProver Prover(Of, MaxMarkings);
    std::optional<ClusterProof> Proof = Prover.run(MinThreads);
    if (!Prover.mustRestart())
      return Proof;
  }
}

} // namespace wakeproof
