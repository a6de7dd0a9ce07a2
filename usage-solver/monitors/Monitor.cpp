#include "usage-solver/monitors/Monitor.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/SetVector.h"

namespace wakeproof::sites {

/// Whether \p F itself has an operation of one of the \p Kinds.
static bool performs(const TypedProject &Typed, FunctionId F,
                     std::initializer_list<EventKind> Kinds) {
  return llvm::any_of(Typed.sites().in(F), [&](const NamedOperation &Named) {
    return llvm::is_contained(Kinds, Named.Op.Kind);
  });
}

Monitor::Monitor(LockRuns &Runs, const NamedOperation &Wait)
    : Runs(Runs), Machine(Runs.Machine), Wait(Wait),
      Notifiers(Machine.Typed.notifiersOf(Wait)), Facts(Machine.Facts),
      Waiter(Wait.Point.Function) {
  std::vector<FunctionId> Functions;
  for (const NamedOperation *Notifier : Notifiers)
    Functions.push_back(Notifier->Point.Function);
  Notifying = Facts.Graph.reaching(Functions);

  // A helper that expects the mutex may have its loop in a caller, too.
  for (unsigned Level = 0;; ++Level) {
    findPredicate(Waiter);
    const std::vector<FunctionId> Above = Runs.Above.of(Waiter);
    if (HasLoop || Level == budget::CallerLevels || Above.size() != 1 ||
        Runs.Above.isRole(Waiter))
      break;
    Waiter = Above.front();
  }
  if (!HasLoop)
    Waiter = Wait.Point.Function;
}

void Monitor::findPredicate(FunctionId Start) {
  Waiter = Start;
  unsigned Rounds = 0;
  Machine.search([&] {
    arrive(World(), [&](World &, const Stop &, const Sleeper &Asleep) {
      for (const TermId Cell : Asleep.Data)
        if (const ir::Symbol Variable = Facts.variableOf(Cell);
            Variable && !llvm::is_contained(Variables, Variable))
          Variables.push_back(Variable);
      HasLoop |= !Asleep.Data.empty();
      return ++Rounds == budget::PredicatePaths;
    });
    return Rounds != 0;
  });
}

bool Monitor::changes(ir::Symbol Variable) const {
  // An event's own state is the data of its own monitor.
  if (Wait.UsesEvent &&
      (Variable == Facts.variableOf(Wait.Op.Name) ||
       llvm::any_of(Facts.Stores[Variable].Writers, [&](CodePoint Write) {
         return Machine.Typed.sites().isEventMethod(Write.Function);
       })))
    return false;
  auto [It, IsNew] = Changes.try_emplace(Variable);
  if (IsNew)
    It->second =
        llvm::any_of(Facts.Stores[Variable].Writers, [&](CodePoint Write) {
          return !Runs.Above.constructs(Write.Function);
        });
  return It->second;
}

bool Monitor::isData(TermId Cell) const {
  return llvm::is_contained(Variables, Facts.variableOf(Cell));
}

bool Monitor::mayWrite(FunctionId F) const {
  return llvm::any_of(Variables, [&](ir::Symbol Variable) {
    return Facts.Stores.writing(Variable)[F];
  });
}

bool Monitor::touchesData(FunctionId F, llvm::ArrayRef<TermId> Args) const {
  if (!Facts.Code.isModel(F))
    return mayWrite(F);
  return !Facts.Code.hasFlag(F, ir::Stub) &&
         llvm::any_of(Args, [&](TermId Arg) {
           return Machine.Table.isNeverNull(Arg) && isData(Arg) &&
                  Machine.Table.kind(Machine.Table.objectOf(Arg)) !=
                      TermKind::Object &&
                  !Facts.Stores[Facts.variableOf(Arg)].isStable() &&
                  Machine.Table.objectOf(Arg) ==
                      Machine.Table.objectOf(Facts.variablePart(Arg));
         });
}

std::vector<FunctionId> Monitor::writers() const {
  llvm::MapVector<FunctionId, unsigned> Levels;
  for (const ir::Symbol Variable : Variables)
    for (const CodePoint Write : Facts.Stores[Variable].Writers)
      if (!Facts.Code.isModel(Write.Function))
        Levels.insert({Write.Function, 0});
  std::vector<FunctionId> Found;
  for (size_t Next = 0; Next < Levels.size(); ++Next) {
    const auto [F, Level] = *(Levels.begin() + Next);
    if (Runs.Above.constructs(F))
      continue;
    if (Machine.Typed.sites().canHoldSite(F) &&
        performs(Machine.Typed, F,
                 {EventKind::Acquire, EventKind::Notify, EventKind::Join}))
      Found.push_back(F);
    else if (Level < budget::CallerLevels)
      for (const FunctionId Caller : Runs.Above.of(F))
        Levels.insert({Caller, Level + 1});
  }
  return Found;
}

bool Monitor::isAtWait(const World &W, ThreadIndex T, const Stop &Here) const {
  return Here.Kind == Stop::Wait && Executor::isAt(W, T, Wait.Point);
}

bool Monitor::wake(World &W, ThreadIndex T) const {
  if (!Wait.UsesEvent)
    return Machine.wakeUp(W, T);
  // The event's own loop is a monitor of its own, so its call simply returns.
  SymbolicThread &Thread = W.Threads[T];
  while (Thread.Stack.back().point() != Wait.Point)
    Thread.Stack.pop_back();
  Thread.Mutex = {};
  return Machine.wakeUp(W, T);
}

/// A record on the waiter's stack is shared if it has the condition variable.
static bool isThreadsOwn(const ProjectFacts &Facts, TermId Cell,
                         TermId WaitSet) {
  const TermId Root = Facts.Table.rootOf(Cell);
  const ir::Symbol Name = Facts.Table.cellOf(Root);
  if (const ir::Global *Global =
          Name ? Facts.Code.view().global(Name) : nullptr)
    return Global->IsThreadLocal || Facts.Code.isModelState(Name);
  return Facts.Table.kind(Root) == TermKind::Object &&
         !Facts.Table.startsWith(WaitSet, Root);
}

Sleeper Monitor::describeRound(const World &W, ThreadIndex T,
                               LogIndex Start) const {
  Terms &Table = Machine.Table;
  Sleeper Round{T};
  llvm::SmallVector<TermId, 2> Held;
  std::vector<LogIndex> Steps = Machine.Memory.history(W);
  Steps.erase(Steps.begin(), llvm::upper_bound(Steps, Start));
  for (const LogIndex Index : Steps) {
    const LogEntry &Entry = Machine.Memory.entry(Index);
    const TermId Cell = Entry.Object;
    if (Entry.Kind == LogEntry::Lock ||
        (Entry.Kind == LogEntry::Wake && Entry.Value)) {
      Held.push_back(Entry.Kind == LogEntry::Lock ? Cell : Entry.Value);
    } else if (Entry.Kind == LogEntry::Unlock) {
      llvm::erase(Held, Cell);
      Round.Unlocks |= Cell == Round.Mutex;
    } else if (Entry.Kind == LogEntry::Read && Facts.variableOf(Cell) &&
               changes(Facts.variableOf(Cell)) &&
               !Facts.Stores[Table.cellOf(Cell)].IsGuardState &&
               !Facts.Graph.isLockKind(Table.cellOf(Cell)) &&
               !isThreadsOwn(Facts, Cell, W.Threads[T].WaitSet) &&
               !W.Followed.contains(Entry.Value)) {
      if (!Round.Mutex && !Held.empty())
        Round.Mutex = Held.front();
      if (!llvm::is_contained(Round.Data, Cell))
        Round.Data.push_back(Cell);
    }
  }
  Round.WaitSet = W.Threads[T].WaitSet;
  return Round;
}

/// Finds what must hold for the thread to sleep again after a wake-up, and
/// calls
/// \p Then with \p Before under those conditions.
bool Monitor::goRound(World Before, ThreadIndex T, const Stop &Sleep,
                      llvm::function_ref<bool(World &, const Sleeper &)> Then) {
  const LogIndex Start = Before.Log;
  World Probe = Before;
  Probe.IsHypothetical = true;
  Machine.fallAsleep(Probe, T, Sleep);
  if (!wake(Probe, T))
    return false;
  const auto At = [&](World &Now, const Stop &Here) {
    if (!isAtWait(Now, T, Here))
      return Here.Kind == Stop::Wait || Here.Kind == Stop::Block ||
                     Here.Kind == Stop::Join || Here.Kind == Stop::Callback
                 ? Decision::Abandon
                 : Decision::Proceed;
    Now.Threads[T].WaitSet = Here.Object;
    const Sleeper Round = describeRound(Now, T, Start);
    // A round that takes an item, or changes a state, is work and no waiting.
    for (const TermId Cell : Round.Data)
      if (const auto Old = Before.Memory.find(Cell);
          Now.Memory.lookup(Cell) != (Old == Before.Memory.end()
                                          ? Machine.Table.contents(Cell)
                                          : Old->second) &&
          !Facts.Stores[Facts.variableOf(Cell)].IsBracketed && Round.Unlocks)
        return Decision::Abandon;
    if (Here.Object != Sleep.Object)
      return Decision::Abandon;
    World Known = Before;
    Known.Guard = Now.Guard;
    Known.Aliases = Now.Aliases;
    Known.Followed = Now.Followed;
    Known.Executions = Now.Executions;
    Known.Log = Now.Log;
    return foundIf(Then(Known, Round), Decision::Abandon);
  };
  return Machine.run(std::move(Probe), T, {&Runs.routeTo({Wait.Point}), At});
}

bool Monitor::arrive(
    World W,
    llvm::function_ref<bool(World &, const Stop &, const Sleeper &)> Then) {
  const ThreadIndex T = Machine.addThread(W, Waiter);
  const auto At = [&](World &Now, const Stop &Here) {
    if (!isAtWait(Now, T, Here))
      return Here.Kind == Stop::Wait || Here.Kind == Stop::Block ||
                     Here.Kind == Stop::Join
                 ? Decision::Abandon
                 : Decision::Proceed;
    IsReached = true;
    // A helper that expects the mutex was called with it.
    if (Here.Mutex && !Now.Threads[T].find(Here.Mutex))
      Now.Threads[T].Held.push_back({Here.Mutex, 1});
    return foundIf(goRound(Now, T, Here,
                           [&](World &Known, const Sleeper &Asleep) {
                             return Then(Known, Here, Asleep);
                           }),
                   Decision::Abandon);
  };
  return Machine.run(std::move(W), T, {&Runs.routeTo({Wait.Point}), At});
}

} // namespace wakeproof::sites
