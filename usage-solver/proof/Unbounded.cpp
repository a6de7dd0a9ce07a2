#include "usage-solver/proof/Unbounded.h"

#include "petri/proof/Proof.h"
#include "usage-solver/Budgets.h"
#include "usage-solver/proof/Automaton.h"

#include <map>
#include <set>

namespace wakeproof {

using petri::Formula;

namespace {

using Guard = std::map<CellId, FactId>;

/// All that a thread does in one state, given the cells that it reads.
struct Situation {
  StateId From = NoState;
  Guard Reads;
  std::vector<Edge> Edges;
};

/// The situations of the search, interpreted again with symbolic counters.
class Generalizer {
public:
  explicit Generalizer(Exploration &Run) : Run(Run), Names(Run.Context.Names) {}

  std::optional<std::vector<Situation>> run() {
    findCounters();
    for (const Offer &Concrete : Run.Transitions.offers()) {
      Guard Cells;
      for (const auto &[Cell, Fact] : Concrete.Reads)
        if (!Counters.contains(Cell))
          Cells[Cell] = Fact;
      if (!interpret(Concrete.From, Cells))
        return std::nullopt;
    }
    // Some states take larger counts than the search has seen. A wrong guess at
    // what they read only makes the proof fail.
    for (size_t Next = 0; Next < All.size(); ++Next)
      for (const Edge &E : std::vector(All[Next].Edges)) {
        if (!isPlain(E) || E.To == NoState || Interpreted.contains(E.To))
          continue;
        Guard Cells;
        for (const Change &C : E.Changes)
          Cells[C.Cell] = C.After;
        if (!interpret(E.To, Cells))
          return std::nullopt;
      }
    return std::move(All);
  }

private:
  /// False once there are too many edges.
  bool interpret(StateId From, Guard Cells) {
    if (!Known.emplace(From, Cells).second)
      return true;
    Interpreted.insert(From);
    Situation &New = All.emplace_back(Situation{From});
    auto Memory = [&](CellId C) { return New.Reads[C] = Cells[C]; };
    forEachOutcome(Run.Transitions.Context, From, Memory, &Counters,
                   [&](Step &Done, bool Moves) {
                     if (Moves)
                       New.Edges.push_back(std::move(Done.edge()));
                   });
    NumEdges += 1 + New.Edges.size();
    return NumEdges <= budget::InvariantEdges;
  }

  void findCounters() {
    llvm::DenseMap<CellId, llvm::DenseSet<FactId>> Values;
    for (const EdgeId Id : Run.firedEdges())
      for (const Change &C : Run.Transitions.edge(Id).Changes)
        if (Names.fact(C.After).Holds.Kind == Value::Integer &&
            Values[C.Cell].insert(C.After).second &&
            (Values[C.Cell].size() == budget::CounterValues ||
             countsThreads(C.Cell)))
          Counters.insert(C.Cell);
  }

  bool countsThreads(CellId C) const {
    const Key Last = Names.last(Names.cell(C).Path);
    return Run.mode().Folds &&
           Names.root(Names.cell(C).Object).Kind == Root::Group &&
           (Last.Kind == Key::Index || Last == Key::hidden(Hidden::Unjoined) ||
            Last == Key::hidden(Hidden::Ended));
  }

  Exploration &Run;
  const Catalog &Names;
  llvm::DenseSet<CellId> Counters;
  std::set<std::pair<StateId, Guard>> Known;
  llvm::DenseSet<StateId> Interpreted;
  std::vector<Situation> All;
  size_t NumEdges = 0;
};

class Prover {
public:
  Prover(Exploration &Run, std::vector<Situation> Situations)
      : Run(Run), States(Run.Transitions.States),
        Situations(std::move(Situations)) {}

  bool run() {
    Sharing Shared(Run.Context.Names, States, Run.mode(), Run.Context.Learnt);
    Reached.insert(Run.Start);
    for (const Situation &S : Situations)
      for (const Edge &E : S.Edges) {
        // The others will be shown never to fire.
        if (isPlain(E))
          Shared.observe(E);
        noteStates(E);
      }
    const std::vector<const Edge *> Progress = chooseProgress();
    if (Shared.learn() || !sleepersAgreeOnMutex() || !terminates(Progress) ||
        !onlyMainReturns())
      return false;

    const PlaceId First = place(Thread, Run.Start);
    Net.Places[First].Tokens = 1;
    std::vector<Formula> Bad;
    std::vector<Formula> Stuck;
    for (const Situation &S : Situations)
      for (const Edge &E : S.Edges) {
        const Formula Enabled = add(E);
        if (!isPlain(E))
          Bad.push_back(Enabled);
        else if (llvm::is_contained(Progress, &E))
          Stuck.push_back(Enabled.negated());
      }
    std::vector<Formula> Unfinished;
    for (const StateId State : Reached) {
      Unfinished.push_back(Formula::marked(place(Thread, State)));
      Bad.push_back(isUnforeseen(State));
    }
    Stuck.push_back(Formula::anyOf(std::move(Unfinished)));
    Bad.push_back(Formula::allOf(std::move(Stuck)));
    // Markings inside a notification, or after the end, stand for no state of
    // the program.
    Unreal.push_back({place(Over, 0), 1});
    return petri::proveUnreachable(
               Net, Formula::allOf({Formula::atMost(Unreal, 0),
                                    Formula::anyOf(std::move(Bad))}))
        .isProved();
  }

private:
  enum Sort : uint8_t { Thread, Fact, Unset, Counter, Over };

  PlaceId newPlace(uint32_t Tokens) {
    Net.Places.push_back({"", Tokens});
    return Net.Places.size() - 1;
  }
  PlaceId place(Sort Kind, uint32_t Id) {
    const auto [It, IsNew] = Places.try_emplace({Kind, Id});
    if (IsNew)
      It->second = newPlace(Kind == Unset);
    return It->second;
  }
  PlaceId placeOf(CellId C, FactId F) {
    return F ? place(Fact, F) : place(Unset, C);
  }

  void noteStates(const Edge &E) {
    for (const Act A : E.Acts)
      if (A.Kind == Act::Fork)
        Reached.insert(A.Object);
    if (E.To == NoState || !Reached.insert(E.To))
      return;
    if (const CellId WaitSet = States.info(E.To).WaitSet; WaitSet != NoCell) {
      Sleepers[WaitSet].push_back(E.To);
      Reached.insert(States.woken(E.To));
    }
  }

  /// Whether the process ends only from the first thread, and in good order.
  /// Any other exit would count as progress, but frees nobody.
  bool onlyMainReturns() const {
    return llvm::all_of(Situations, [&](const Situation &S) {
      return llvm::none_of(S.Edges, [&](const Edge &E) {
        return E.Ends == Ending::Exit &&
               (E.Fails || States.info(E.From).Group != FirstThread);
      });
    });
  }

  bool sleepersAgreeOnMutex() const {
    return llvm::all_of(llvm::make_second_range(Sleepers),
                        [&](const auto &List) {
                          return llvm::all_of(List, [&](StateId S) {
                            return States.info(S).WaitLock ==
                                   States.info(List.front()).WaitLock;
                          });
                        });
  }

  void link(Automaton &Links, const Edge &E) {
    Links.link(E.From, E.To == NoState ? Automaton::End : E.To);
    for (const Act A : E.Acts)
      if (notifies(A))
        for (const StateId Sleeper : Sleepers.lookup(A.Object))
          Links.link(Sleeper, States.woken(Sleeper));
  }

  /// Where there is a free choice, the alternative that ends soonest.
  std::vector<const Edge *> chooseProgress() {
    Automaton Links;
    for (const Situation &S : Situations)
      for (const Edge &E : S.Edges)
        if (isPlain(E) && !E.IsSpurious)
          link(Links, E);
    const auto Distances = Links.distancesTo(Automaton::End);
    auto Distance = [&](const Edge &E) {
      const auto It = Distances.find(E.To == NoState ? Automaton::End : E.To);
      return std::pair(It == Distances.end() ? ~0U : It->second, E.Acts.size());
    };
    std::vector<const Edge *> Chosen;
    for (const Situation &S : Situations) {
      std::map<std::vector<std::tuple<CellId, int64_t, int64_t>>, const Edge *>
          Best;
      for (const Edge &E : S.Edges) {
        if (!isPlain(E) || E.IsSpurious)
          continue;
        std::vector<std::tuple<CellId, int64_t, int64_t>> Ranges;
        for (const Count &C : E.Counts)
          if (C.Low != 0 || C.High != Count::Unlimited)
            Ranges.emplace_back(C.Cell, C.Low, C.High);
        if (const Edge *&Known = Best[Ranges];
            !Known || Distance(E) < Distance(*Known))
          Known = &E;
      }
      llvm::append_range(Chosen, llvm::make_second_range(Best));
    }
    return Chosen;
  }

  /// Strikes out edges that can only fire finitely often, until none is left:
  /// those on no cycle, and those that take from a counter that none refills.
  bool terminates(std::vector<const Edge *> Edges) {
    for (size_t Before = 0; !Edges.empty() && Before != Edges.size();) {
      Before = Edges.size();
      Automaton Links;
      for (const Edge *E : Edges) {
        link(Links, *E);
        for (const Act A : E->Acts)
          if (A.Kind == Act::Fork)
            Links.link(E->From, A.Object);
      }
      llvm::DenseMap<StateId, size_t> LoopOf;
      const std::vector<std::vector<StateId>> Loops = Links.loops();
      for (auto [Number, Loop] : llvm::enumerate(Loops))
        for (const StateId State : Loop)
          LoopOf[State] = Number + 1;
      auto Circles = [&](StateId From, StateId To) {
        return To != NoState && LoopOf.contains(From) &&
               LoopOf.lookup(From) == LoopOf.lookup(To);
      };
      // What a cycle forks runs without end too.
      const bool Spawns = llvm::any_of(Edges, [&](const Edge *E) {
        return llvm::any_of(E->Acts, [&](Act A) {
          return A.Kind == Act::Fork &&
                 (Circles(E->From, E->To) || Circles(E->From, A.Object));
        });
      });
      // There is only one first thread, and in an endless run it finally stays
      // in one loop.
      auto Refills = [&](const Edge *Giver, const Edge *Taker, CellId Cell) {
        return (States.info(Giver->From).Group != FirstThread ||
                States.info(Taker->From).Group != FirstThread ||
                Circles(Giver->From, Taker->From)) &&
               llvm::any_of(Giver->Counts, [&](const Count &C) {
                 return C.Cell == Cell && C.Delta > 0;
               });
      };
      const std::vector<const Edge *> Givers = Edges;
      llvm::erase_if(Edges, [&](const Edge *E) {
        return (!Spawns && !Circles(E->From, E->To)) ||
               llvm::any_of(E->Counts, [&](const Count &C) {
                 return C.Delta < 0 && llvm::none_of(
                                           Givers,
                                           [&](const Edge *Giver) {
                                             return Refills(Giver, E, C.Cell);
                                           });
               });
      });
    }
    return Edges.empty();
  }

  /// The markings with a thread in \p State, and with cells for which that
  /// state has not been interpreted.
  Formula isUnforeseen(StateId State) {
    std::vector<Formula> Parts = {Formula::marked(place(Thread, State))};
    for (const Situation &S : Situations) {
      if (S.From != State)
        continue;
      std::vector<Formula> Differences;
      for (const auto &[Cell, Holds] : S.Reads)
        Differences.push_back(Formula::empty(placeOf(Cell, Holds)));
      Parts.push_back(Formula::anyOf(std::move(Differences)));
    }
    return Formula::allOf(std::move(Parts));
  }

  static void give(petri::Transition &T, PlaceId P, uint32_t Tokens = 1) {
    auto *It =
        llvm::find_if(T.Gives, [&](petri::Arc A) { return A.Place == P; });
    if (It != T.Gives.end())
      It->Weight += Tokens;
    else if (Tokens != 0)
      T.Gives.push_back({P, Tokens});
  }
  void forbidSleepers(petri::Transition &T, CellId WaitSet) {
    for (const StateId Sleeper : Sleepers.lookup(WaitSet))
      T.Inhibitors.push_back({place(Thread, Sleeper), 1});
  }

  /// Adds the edge's transitions, and returns when the first is enabled.
  Formula add(const Edge &E) {
    petri::Transition T{"", {{place(Thread, E.From), 1}}};
    for (const Change &C : E.Changes) {
      T.Takes.push_back({placeOf(C.Cell, C.Before), 1});
      give(T, placeOf(C.Cell, C.After));
    }
    for (const Count &C : E.Counts) {
      const PlaceId P = place(Counter, C.Cell);
      if (C.Low > 0)
        T.Takes.push_back({P, static_cast<uint32_t>(C.Low)});
      if (C.High != Count::Unlimited)
        T.Inhibitors.push_back({P, static_cast<uint32_t>(C.High + 1)});
      give(T, P, C.Low + C.Delta);
    }
    if (E.NeedsNoSleeper != NoCell)
      forbidSleepers(T, E.NeedsNoSleeper);
    Formula Enabled = Formula::enabled(T);
    if (!isPlain(E))
      return Enabled;

    llvm::SmallVector<PlaceId> Afterwards;
    if (E.Ends == Ending::Exit)
      Afterwards.push_back(place(Over, 0));
    if (E.To != NoState)
      Afterwards.push_back(place(Thread, E.To));
    for (const Act A : E.Acts)
      if (A.Kind == Act::Fork)
        Afterwards.push_back(place(Thread, A.Object));
    std::vector<petri::Transition> Open = {std::move(T)};
    for (const Act A : llvm::make_filter_range(E.Acts, notifies))
      Open = notify(A, std::move(Open));
    for (petri::Transition &Last : Open) {
      for (const PlaceId P : Afterwards)
        give(Last, P);
      Net.Transitions.push_back(std::move(Last));
    }
    return Enabled;
  }

  /// Lets \p Open lead into a notification, and returns its last transitions. A
  /// broadcast moves sleepers one by one until there is none.
  std::vector<petri::Transition> notify(Act A,
                                        std::vector<petri::Transition> Open) {
    const PlaceId Inside = newPlace(0);
    Unreal.push_back({Inside, 1});
    for (petri::Transition &T : Open) {
      give(T, Inside);
      Net.Transitions.push_back(std::move(T));
    }
    std::vector<petri::Transition> Last = {{"", {{Inside, 1}}}};
    forbidSleepers(Last.front(), A.Object);
    for (const StateId Sleeper : Sleepers.lookup(A.Object)) {
      petri::Transition Wake{"",
                             {{Inside, 1}, {place(Thread, Sleeper), 1}},
                             {{place(Thread, States.woken(Sleeper)), 1}}};
      if (A.Kind == Act::NotifyAll)
        give(Wake, Inside);
      (A.Kind == Act::NotifyAll ? Net.Transitions : Last)
          .push_back(std::move(Wake));
    }
    return Last;
  }

  Exploration &Run;
  StateTable &States;
  std::vector<Situation> Situations;
  llvm::SetVector<StateId> Reached;
  llvm::DenseMap<CellId, llvm::SmallVector<StateId>> Sleepers;
  petri::Net Net;
  std::map<std::pair<Sort, uint32_t>, PlaceId> Places;
  petri::Sum Unreal;
};

} // namespace

bool proveUnbounded(Exploration &Run) {
  std::optional<std::vector<Situation>> Situations = Generalizer(Run).run();
  return Situations && Prover(Run, std::move(*Situations)).run();
}

} // namespace wakeproof
