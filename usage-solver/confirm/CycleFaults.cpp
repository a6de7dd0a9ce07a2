#include "usage-solver/confirm/CycleFaults.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/confirm/Tying.h"
#include "usage-solver/confirm/WitnessWriter.h"

#include "llvm/ADT/SetVector.h"

namespace wakeproof::sites {

static bool needsHelp(const Stop &Here) {
  return (Here.Kind == Stop::Wait && !(Here.Mode & ir::Timed)) ||
         Here.Kind == Stop::Block || Here.Kind == Stop::Join;
}

SearchResult confirmEdge(LockRuns &Runs, const OrderEdge &Edge, ClassId Inner) {
  Executor &Machine = Runs.Machine;
  const Route &Way = Runs.routeToLocks({Inner});
  const auto At = [&](World &Now, const Stop &Here, TermId) {
    return foundIf(Here.Kind == Stop::Acquire &&
                   !Now.Threads[0].find(Here.Object) &&
                   LockRuns::isAtGoal(Now, 0, Way) && Machine.isFeasible(Now));
  };
  const auto Try = [&](FunctionId Start) -> std::optional<Witness> {
    World W;
    Machine.addThread(W, Start);
    if (Runs.whileHolding(std::move(W), 0, Edge.Outer, &Way, At))
      return Witness();
    return std::nullopt;
  };
  return Runs.Above.confirm(Edge.Call.Function, Try).Result;
}

namespace {

class CycleSearch {
public:
  CycleSearch(LockRuns &Runs, llvm::ArrayRef<const OrderEdge *> Cycle)
      : Runs(Runs), Machine(Runs.Machine), Typed(Machine.Typed), Cycle(Cycle),
        Ties(Machine), Holds(Cycle.size()), Wants(Cycle.size()) {
    for (const OrderEdge *Edge : Cycle)
      Starts.push_back(Edge->Call.Function);
    // Objects of one class that point to each other form a list or a tree, and
    // are locked along it.
    Ties.OnlyArguments = overlap(classesOf(0), classesOf(1));
  }

  Confirmation run(unsigned Levels);

private:
  const ClassSet &classesOf(size_t Index) const {
    return Typed.classes().of(Cycle[Index % Cycle.size()]->Outer);
  }
  bool hasGate() const;
  bool canRunTogether(const World &W) const;
  bool runThread(World W, ThreadIndex T);
  bool close(World &W);

  LockRuns &Runs;
  Executor &Machine;
  const TypedProject &Typed;
  llvm::ArrayRef<const OrderEdge *> Cycle;
  Tying Ties;
  std::vector<FunctionId> Starts;
  std::vector<TermId> Holds;
  std::vector<Stop> Wants;
  std::optional<Witness> Found;
};

/// Whether two of the threads are always under one more lock.
bool CycleSearch::hasGate() const {
  llvm::DenseSet<ClassId> Seen;
  for (const auto [Index, Edge] : llvm::enumerate(Cycle)) {
    const std::vector<ClassId> All = Typed.order().alwaysHeldAt(Edge->Call);
    for (const ClassId Id : llvm::SetVector<ClassId>(All.begin(), All.end()))
      if ((!llvm::is_contained(classesOf(Index), Id) ||
           !llvm::is_contained(classesOf(Index + 1), Id)) &&
          !Seen.insert(Id).second)
        return true;
  }
  return false;
}

bool CycleSearch::canRunTogether(const World &W) const {
  for (const SymbolicThread &Mine : W.Threads)
    for (const SymbolicThread &Other : W.Threads) {
      if (&Mine == &Other || Machine.Facts.Graph.runsInOwnThread(Other.Start))
        continue;
      if (Runs.Above.constructs(Mine.Start))
        return false;
      if (Runs.Above.destroys(Mine.Start) &&
          (Mine.Arguments.empty() ||
           llvm::any_of(Other.Arguments, [&](TermId Argument) {
             return Machine.Memory.resolve(W, Argument) ==
                    Machine.Memory.resolve(W, Mine.Arguments.front());
           })))
        return false;
    }
  return true;
}

bool CycleSearch::close(World &W) {
  for (size_t T = 0; T < Cycle.size(); ++T)
    if (const TermId Next = Holds[(T + 1) % Cycle.size()];
        Wants[T].Object != Next)
      return T + 1 < Cycle.size() ? Ties.request(Wants[T].Object, Next)
                                  : Ties.request(Next, Wants[T].Object);
  for (size_t T = 0; T < Cycle.size(); ++T) {
    const size_t Next = (T + 1) % Cycle.size();
    if (Wants[T].Mode == uint8_t(HoldMode::Shared) &&
        W.Threads[Next].find(Holds[Next])->Mode == HoldMode::Shared)
      return false;
  }
  // An object may be its child's parent, but it is not its own child.
  const auto OwnerOf = [&](TermId Lock) {
    return Machine.Table.objectOf(Lock);
  };
  const bool ContainsItself =
      llvm::all_equal(llvm::map_range(Holds, OwnerOf)) &&
      Ties.leadsBackTo(OwnerOf(Holds.front()));
  if (ContainsItself || !canRunTogether(W) || !Machine.isFeasible(W))
    return false;
  WitnessWriter Writer(Machine, W, Fault::LockCycle);
  for (ThreadIndex T = 0; T < Cycle.size(); ++T)
    Writer.addStuck(T, Obstacle::Lock, Wants[T].Object).WaitsFor = {
        static_cast<unsigned>((T + 1) % Cycle.size())};
  Found = std::move(Writer.Result);
  return true;
}

bool CycleSearch::runThread(World W, ThreadIndex T) {
  if (T == Cycle.size())
    return close(W);
  Machine.addThread(W, Starts[T]);
  const Route &Way = Runs.routeToLocks(classesOf(T + 1));
  const auto At = [&](World &Now, const Stop &Here, TermId Lock) {
    if (Here.Kind != Stop::Acquire || Now.Threads[T].find(Here.Object) ||
        !LockRuns::isAtGoal(Now, T, Way))
      return needsHelp(Here) ? Decision::Abandon : Decision::Proceed;
    Holds[T] = Lock;
    Wants[T] = Here;
    return foundIf(runThread(Now, T + 1));
  };
  return Runs.whileHolding(std::move(W), T, Cycle[T]->Outer, &Way, At);
}

Confirmation CycleSearch::run(unsigned Levels) {
  if (hasGate())
    return {};
  Found.reset();
  const SearchResult Result = Machine.search([&] {
    return Ties.solve([&](World W) { return runThread(std::move(W), 0); });
  });
  Confirmation Outcome{Result, std::move(Found)};
  // A helper that is handed its locks takes them in the order of its callers.
  for (size_t T = 0; T < Cycle.size() && Outcome.isFound() && Levels > 0; ++T) {
    const FunctionId Helper = Starts[T];
    if (!overlap(classesOf(T), classesOf(T + 1)) ||
        Runs.Above.isOpenToAnyone(Helper))
      continue;
    const std::vector<FunctionId> Above = Runs.Above.of(Helper);
    Confirmation Upper;
    for (const FunctionId Caller :
         llvm::ArrayRef(Above).take_front(budget::PlacesPerEdge))
      if (!Upper.isFound()) {
        Starts[T] = Caller;
        Upper.merge(run(Levels - 1));
      }
    Starts[T] = Helper;
    return Upper;
  }
  return Outcome;
}

/// Thread 0 blocks under a lock, and thread 1 needs that lock.
class BlockedPartnerSearch {
public:
  BlockedPartnerSearch(LockRuns &Runs, const OrderEdge &Edge, CodePoint Site)
      : Runs(Runs), Machine(Runs.Machine), Edge(Edge), Site(Site),
        Ties(Machine) {
    Ties.SharesNewObjects = true;
  }

  /// The partner goes on to \p Toward. \p Arrives says what it means that the
  /// partner has got to a stop without being blocked.
  using Arrival =
      llvm::function_ref<Decision(World &, const Stop &, const Stop &, TermId)>;
  std::optional<Witness> run(FunctionId Start, FunctionId Partner,
                             const Route &Toward, Arrival Arrives);

  LockRuns &Runs;
  Executor &Machine;
  const OrderEdge &Edge;
  const CodePoint Site;
  Tying Ties;

private:
  Witness witnessOf(const World &End, const Stop &Blocked, TermId Lock) const;
};

Witness BlockedPartnerSearch::witnessOf(const World &End, const Stop &Blocked,
                                        TermId Lock) const {
  WitnessWriter Writer(Machine, End, Fault::LockCycle);
  StuckThread &First =
      Writer.addStuck(0,
                      Blocked.Kind == Stop::Join   ? Obstacle::Join
                      : Blocked.Kind == Stop::Wait ? Obstacle::Sleep
                                                   : Obstacle::Other,
                      Blocked.Object);
  First.WaitsFor = {1};
  if (Blocked.Kind == Stop::Block)
    First.Primitive = static_cast<ir::BlockKind>(Blocked.Mode);
  Writer.addStuck(1, Obstacle::Lock, Lock).WaitsFor = {0};
  return std::move(Writer.Result);
}

std::optional<Witness> BlockedPartnerSearch::run(FunctionId Start,
                                                 FunctionId Partner,
                                                 const Route &Toward,
                                                 Arrival Arrives) {
  std::optional<Witness> Found;
  const auto At = [&](World &Now, const Stop &Here, TermId Lock) {
    if (!needsHelp(Here))
      return Decision::Proceed;
    World Asleep = Now;
    if (Here.Kind == Stop::Wait)
      Machine.fallAsleep(Asleep, 0, Here);
    if (!Executor::isAt(Now, 0, Site) || !Asleep.Threads[0].holds(Lock))
      return Decision::Abandon;
    const auto Blocks = [&](World &Later, const Stop &There) {
      if (There.Kind == Stop::Acquire && There.Holder == 0U &&
          There.Object == Lock) {
        if (!Found && Machine.isFeasible(Later))
          Found = witnessOf(Later, Here, Lock);
        return Arrives(Later, There, Here, Lock);
      }
      return needsHelp(There) ? Decision::Abandon
                              : Arrives(Later, There, Here, Lock);
    };
    Machine.addThread(Asleep, Partner);
    return foundIf(Machine.run(std::move(Asleep), 1, {&Toward, Blocks}),
                   Decision::Abandon);
  };
  Ties.solve([&](World W) {
    Found.reset();
    Machine.addThread(W, Start);
    return Runs.whileHolding(std::move(W), 0, Edge.Outer, &Runs.routeTo({Site}),
                             At);
  });
  return Found;
}

} // namespace

Confirmation confirmCycle(LockRuns &Runs,
                          llvm::ArrayRef<const OrderEdge *> Cycle) {
  return CycleSearch(Runs, Cycle).run(budget::CallerLevels + 1);
}

/// Whether thread 0 has tested something that \p Entry changes, such as a flag
/// that says that it has finished.
static bool testsProgressOf(const Executor &Machine, const World &W,
                            FunctionId Entry) {
  return llvm::any_of(Machine.Memory.history(W), [&](LogIndex Index) {
    const LogEntry &Logged = Machine.Memory.entry(Index);
    bool Depends = false;
    if (Logged.Thread == 0 && Logged.Kind == LogEntry::Condition)
      Machine.Table.rewrite(Logged.Object, [&](TermId Part) {
        if (Machine.Table.kind(Part) != TermKind::Contents)
          return NoTerm;
        const ir::Symbol Variable = Machine.Facts.variableOf(Part);
        Depends |= Variable && Machine.Facts.Stores.writing(Variable)[Entry];
        return Part;
      });
    return Depends;
  });
}

Confirmation confirmJoinUnderLock(LockRuns &Runs, const OrderEdge &Edge) {
  Executor &Machine = Runs.Machine;
  const TypedProject &Typed = Machine.Typed;
  const CodePoint Site = Typed.sites().siteOf(Edge.Inner.Chain);
  const Route &Way = Runs.routeToLocks(Typed.classes().of(Edge.Outer));
  Confirmation Outcome;
  size_t Tried = 0;
  for (const FunctionId Entry : Typed.joinedAt(Edge.Inner)) {
    if (Way.depthOf(Entry) == Route::Far || Outcome.isFound())
      continue;
    if (++Tried > budget::PartnersTried)
      return {SearchResult::OverBudget};
    BlockedPartnerSearch Search(Runs, Edge, Site);
    const auto Try = [&](FunctionId Start) {
      bool IsPlausible = false;
      const auto Arrives = [&](World &Now, const Stop &There, const Stop &,
                               TermId Lock) {
        if (There.Kind != Stop::Acquire || !LockRuns::isAtGoal(Now, 1, Way))
          return Decision::Proceed;
        if (There.Object != Lock)
          return foundIf(Search.Ties.request(Lock, There.Object));
        IsPlausible = !testsProgressOf(Machine, Now, Entry);
        return foundIf(There.Holder.has_value());
      };
      std::optional<Witness> Found = Search.run(Start, Entry, Way, Arrives);
      return IsPlausible ? Found : std::nullopt;
    };
    Outcome.merge(Runs.Above.confirm(Edge.Call.Function, Try));
  }
  return Outcome;
}

Confirmation confirmWaitUnderLock(LockRuns &Runs, const OrderEdge &Edge) {
  const TypedProject &Typed = Runs.Machine.Typed;
  const NamedOperation *Wait = Typed.sites().waitOn(Edge.Inner.Chain);
  if (!Wait || Wait->Op.Kind != EventKind::Wait)
    return {};
  const std::vector<const NamedOperation *> Notifiers =
      Typed.notifiersOf(*Wait);
  if (Notifiers.size() > budget::PartnersTried)
    return {};

  // It hangs only if no notifier can do without the lock.
  const ClassSet &Lock = Typed.classes().of(Edge.Outer);
  Confirmation Outcome;
  for (const NamedOperation *Notifier : Notifiers) {
    if (Runs.Above.constructs(Notifier->Point.Function) ||
        llvm::any_of(Typed.order().alwaysHeldIn(Notifier->Point.Function),
                     [&](ClassId Id) { return llvm::is_contained(Lock, Id); }))
      continue;
    BlockedPartnerSearch Search(Runs, Edge, Wait->Point);
    bool GetsThrough = false;
    const auto Arrives = [&](World &Now, const Stop &There, const Stop &Asleep,
                             TermId) {
      if (There.Kind == Stop::Acquire && There.Holder)
        return Decision::Abandon;
      if (There.Kind != Stop::Notify ||
          !Executor::isAt(Now, 1, Notifier->Point))
        return Decision::Proceed;
      if (There.Object != Asleep.Object &&
          Search.Ties.request(Asleep.Object, There.Object))
        return Decision::Found;
      GetsThrough = true;
      return Decision::Found;
    };
    const FunctionId Partner = Notifier->Point.Function;
    Confirmation Blocked =
        Runs.Above.confirm(Edge.Call.Function, [&](FunctionId Start) {
          return Search.run(Start, Partner, Runs.routeTo({Notifier->Point}),
                            Arrives);
        });
    if (GetsThrough || !Blocked.isFound())
      return {};
    Outcome.merge(std::move(Blocked));
  }
  return Outcome;
}

} // namespace wakeproof::sites
