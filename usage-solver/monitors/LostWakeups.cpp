#include "usage-solver/monitors/LostWakeups.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/confirm/Tying.h"
#include "usage-solver/confirm/WitnessWriter.h"

namespace wakeproof::sites {

namespace {

constexpr ThreadIndex Role = 0;
constexpr ThreadIndex FirstWaiter = 1;

class WakeupSearch {
public:
  WakeupSearch(Monitor &Waits, FunctionId Writer)
      : Waits(Waits), Runs(Waits.Runs), Machine(Waits.Machine),
        Facts(Machine.Facts), Table(Machine.Table), Writer(Writer),
        Ties(Machine), ToWrite(Runs.routeTo(writes())) {}

  std::optional<Witness> from(FunctionId Start);

  std::string OutsideData;

private:
  /// The waiter has tested its predicate.
  struct Arrival {
    const Stop &Sleep;
    const Sleeper &Waiter;
  };

  std::vector<CodePoint> writes() const;
  bool areOneThread(FunctionId Start) const;
  bool overtakes() const { return Sought == Cause::ChangedWithoutMutex; }
  bool letWaiterArrive(const World &W);
  bool mayMissWaiter(const World &W, const Stop &Notify) const;
  bool letFirstWaiterEnd(World W, const Arrival &Met,
                         llvm::function_ref<bool(World &)> Then);
  bool change(World W, const Arrival &Met);
  bool finish(World W, const Arrival &Met, LogIndex Write);
  bool startsOtherWork(const World &W, const Stop &Here) const;
  bool judge(World W, const Arrival &Met, LogIndex Write, const Stop &Last);
  bool skipsNotifyByChance(const World &W, const Arrival &Met, LogIndex Write);
  bool wouldLeave(const World &W, const Arrival &Met, World &Proof);
  std::vector<TermId> restingState(const World &W, const Arrival &Met) const;
  Witness witnessOf(const World &End, const Arrival &Met, LogIndex Write,
                    const Stop &Last) const;
  void forEachUnknown(TermId Condition,
                      llvm::function_ref<void(TermId)> Visit) const;
  void blameOutside(TermId Unknown);

  Monitor &Waits;
  LockRuns &Runs;
  Executor &Machine;
  const ProjectFacts &Facts;
  Terms &Table;
  const FunctionId Writer;
  Tying Ties;
  const Route &ToWrite;
  std::optional<Witness> Found;
  /// What this run looks for. With ChangedWithoutMutex the role runs between
  /// the waiter's test and its sleep. With WrongWaiter, another waiter came
  /// first.
  Cause Sought = Cause::NoNotify;
};

std::vector<CodePoint> WakeupSearch::writes() const {
  std::vector<CodePoint> Points;
  for (const ir::Symbol Variable : Waits.variables())
    llvm::append_range(Points, Facts.Stores[Variable].Writers);
  return Points;
}

void WakeupSearch::forEachUnknown(
    TermId Condition, llvm::function_ref<void(TermId)> Visit) const {
  Table.rewrite(Condition, [&](TermId Part) {
    if (isUnknown(Table, Part))
      Visit(Part);
    return isUnknown(Table, Part) || Table.isNeverNull(Part) ? Part : NoTerm;
  });
}

void WakeupSearch::blameOutside(TermId Unknown) {
  std::string Name = Facts.spell(Unknown);
  if (Name.empty())
    Name = Machine.Memory.descriptionOf(Table.rootOf(Unknown));
  if (OutsideData.empty())
    OutsideData =
        Name.empty() ? "a value that is not followed" : "'" + Name + "'";
}

/// Whether the role is the only thread that ever waits here.
bool WakeupSearch::areOneThread(FunctionId Start) const {
  const FunctionId Thread = Runs.Above.soleThreadOf(Waits.waiter());
  return Thread != NoFunction && !Runs.Above.hasManyThreads(Thread) &&
         Thread == Runs.Above.soleThreadOf(Start);
}

std::optional<Witness> WakeupSearch::from(FunctionId Start) {
  Found.reset();
  if (areOneThread(Start) || Runs.Above.constructs(Start) ||
      (Facts.Code.hasFlag(Start, ir::Destructor) &&
       !Facts.Graph.runsInOwnThread(Waits.waiter())))
    return std::nullopt;
  const FunctionId Thread = Runs.Above.soleThreadOf(Waits.waiter());
  for (const Cause Kind :
       {Cause::NoNotify, Cause::ChangedWithoutMutex, Cause::WrongWaiter}) {
    // An event remembers a notification that comes too early. Only for a pool
    // is it certain that two threads wait at once.
    if ((Kind != Cause::NoNotify &&
         (Waits.Wait.UsesEvent || !Waits.mayNotify(Start))) ||
        (Kind == Cause::WrongWaiter &&
         (Thread == NoFunction || !Runs.Above.hasManyThreads(Thread))))
      continue;
    Sought = Kind;
    const auto IsInWriter = [&](const World &W) {
      return llvm::any_of(W.Threads[Role].Stack, [&](const CallFrame &Frame) {
        return Frame.Function == Writer;
      });
    };
    // The waiter gets in just before the role takes a lock, or as it enters the
    // function that changes the data.
    const auto At = [&](World &Now, const Stop &Here) {
      if (Here.Kind == Stop::Wait || Here.Kind == Stop::Block)
        return Decision::Abandon;
      const bool IsGap =
          Here.Kind == Stop::Acquire
              ? IsInWriter(Now)
              : Here.Kind == Stop::Enter &&
                    Now.Threads[Role].Stack.back().Function == Writer;
      if (!IsGap || ++Now.Arrivals > budget::ArrivalPoints)
        return IsGap ? Decision::Abandon : Decision::Proceed;
      return foundIf(letWaiterArrive(Now));
    };
    const bool IsSolved = Ties.solve([&](World W) {
      Machine.addThread(W, Start);
      if (Start == Writer && letWaiterArrive(W))
        return true;
      std::vector<CodePoint> Inside;
      for (const auto [At, I] : llvm::enumerate(Facts.Code.body(Writer).Code))
        if (const CodePoint P{Writer, static_cast<ir::Label>(At)};
            ToWrite.leadsThrough(P))
          Inside.push_back(P);
      return Machine.run(std::move(W), Role,
                         {&Runs.routeTo(std::move(Inside)), At});
    });
    if (IsSolved)
      return std::move(Found);
  }
  return std::nullopt;
}

bool WakeupSearch::letWaiterArrive(const World &W) {
  unsigned Ways = 0;
  bool IsDone = false;
  Waits.arrive(W, [&](World &Now, const Stop &Sleep, const Sleeper &Waiter) {
    if (!overtakes())
      Machine.fallAsleep(Now, Waiter.Thread, Sleep);
    if (Sought == Cause::WrongWaiter && Waiter.Thread == FirstWaiter)
      IsDone = letWaiterArrive(Now);
    else if (Sleep.Object != Now.Threads[FirstWaiter].WaitSet && !overtakes())
      IsDone = Ties.request(Now.Threads[FirstWaiter].WaitSet, Sleep.Object);
    else
      IsDone = !Waiter.Data.empty() && change(Now, {Sleep, Waiter});
    return IsDone || ++Ways == budget::WaysToSleep;
  });
  return IsDone;
}

/// Whether the waiter may sleep on although the role makes the call \p Notify.
bool WakeupSearch::mayMissWaiter(const World &W, const Stop &Notify) const {
  const bool WakesOne =
      !Notify.Mode && !W.Threads[FirstWaiter].IsNotified &&
      llvm::none_of(W.Threads[Role].Stack, [&](const CallFrame &Frame) {
        return Facts.Code.isInLoop(Frame.point());
      });
  return overtakes() || (Sought == Cause::WrongWaiter && WakesOne);
}

/// The waiter that was woken runs to its end, and does not pass the wake-up on.
bool WakeupSearch::letFirstWaiterEnd(World W, const Arrival &Met,
                                     llvm::function_ref<bool(World &)> Then) {
  if (!W.Threads[FirstWaiter].IsNotified || !Waits.wake(W, FirstWaiter))
    return false;
  const auto At = [&](World &Now, const Stop &Here) {
    if (Here.Kind == Stop::End)
      return foundIf(Then(Now));
    return Here.Kind == Stop::Wait || Here.Kind == Stop::Callback ||
                   (Here.Kind == Stop::Notify &&
                    Table.mayAlias(Here.Object, Met.Waiter.WaitSet))
               ? Decision::Abandon
               : Decision::Proceed;
  };
  const auto Enters = [&](const World &, FunctionId F,
                          llvm::ArrayRef<TermId> Args) {
    return Waits.touchesData(F, Args) || Waits.mayNotify(F);
  };
  return Runs.Above.startsThread(Waits.waiter()) &&
         Machine.run(std::move(W), FirstWaiter, {nullptr, At, Enters, true});
}

/// Runs the role until it has changed what the waiter tested.
bool WakeupSearch::change(World W, const Arrival &Met) {
  const auto At = [&](World &Now, const Stop &Here) {
    if (Here.Kind == Stop::Wait || Here.Kind == Stop::Block ||
        Here.Kind == Stop::Join ||
        (Here.Kind == Stop::Notify && !overtakes() &&
         Table.mayAlias(Here.Object, Met.Waiter.WaitSet) &&
         llvm::any_of(Now.Threads[Role].Held,
                      [](const HeldLock &H) { return H.Count > 0; })))
      return Decision::Abandon;
    if (Here.Kind != Stop::Write || !Waits.isData(Here.Object))
      return Decision::Proceed;
    const auto Tested = llvm::find_if(Met.Waiter.Data, [&](TermId Cell) {
      return Table.cellOf(Cell) == Table.cellOf(Here.Object) &&
             Facts.variableOf(Cell) == Facts.variableOf(Here.Object);
    });
    // Any other record may well be one that the waiter never sees.
    const auto IsInMonitor = [&](TermId Cell) {
      const TermId Owner = Table.objectOf(Facts.variablePart(Cell));
      return Table.kind(Owner) == TermKind::Global ||
             Table.startsWith(Met.Waiter.WaitSet, Owner) ||
             Table.startsWith(Met.Waiter.Mutex, Owner);
    };
    if (Tested == Met.Waiter.Data.end() || !IsInMonitor(*Tested))
      return Decision::Proceed;
    if (!llvm::is_contained(Met.Waiter.Data, Here.Object))
      return foundIf(Ties.request(Here.Object, *Tested));
    const SymbolicThread &Thread = Now.Threads[Role];
    if (Met.Waiter.Mutex && !Thread.holds(Met.Waiter.Mutex))
      for (const HeldLock &H : Thread.Held)
        if (H.Count > 0 && Table.mayAlias(H.Lock, Met.Waiter.Mutex))
          return foundIf(Ties.request(H.Lock, Met.Waiter.Mutex),
                         Decision::Abandon);
    return foundIf(finish(Now, Met, Now.Log), Decision::Abandon);
  };
  const auto Enters = [&](const World &, FunctionId F,
                          llvm::ArrayRef<TermId> Args) {
    return Waits.touchesData(F, Args) || Waits.mayNotify(F);
  };
  return Machine.run(std::move(W), Role, {&ToWrite, At, Enters, true});
}

/// Whether the notification \p Here wakes a thread of the project's that may
/// pass it on to the waiter.
bool WakeupSearch::startsOtherWork(const World &W, const Stop &Here) const {
  const TypedProject &Typed = Machine.Typed;
  for (const NamedOperation &Other : Typed.sites().all()) {
    if (Other.Op.Kind != EventKind::Wait ||
        !Facts.Graph.runsInOwnThread(Other.Point.Function) ||
        llvm::none_of(Typed.notifiersOf(Other),
                      [&](const NamedOperation *Notifier) {
                        return Executor::isAt(W, Role, Notifier->Point);
                      }) ||
        !Table.mayAlias(Other.Op.Object, Here.Object))
      continue;
    const llvm::BitVector Threads = Facts.Graph.reaching(Other.Point.Function);
    for (const unsigned F : Threads.set_bits())
      if (Facts.Graph.isThreadEntry(F) && Waits.mayNotify(F) &&
          F != Runs.Above.soleThreadOf(Waits.waiter()))
        return true;
  }
  return false;
}

/// Runs the role from its change until it ends or blocks.
bool WakeupSearch::finish(World W, const Arrival &Met, LogIndex Write) {
  const auto At = [&](World &Now, const Stop &Here) {
    switch (Here.Kind) {
    case Stop::Notify:
      if (Table.mayAlias(Here.Object, Met.Waiter.WaitSet) &&
          llvm::any_of(Waits.Notifiers, [&](const NamedOperation *Notifier) {
            return Executor::isAt(Now, Role, Notifier->Point);
          }))
        return mayMissWaiter(Now, Here) ? Decision::Proceed : Decision::Abandon;
      return startsOtherWork(Now, Here) ? Decision::Abandon : Decision::Proceed;
    case Stop::Destroy:
      // Nobody may call an object while it is destroyed.
      return Facts.Graph.runsInOwnThread(Waits.waiter()) ? Decision::Proceed
                                                         : Decision::Abandon;
    case Stop::Fork:
      return Decision::Abandon;
    case Stop::Wait:
      // A role that times out is not done.
      if (Here.Mode & ir::Timed)
        return Decision::Abandon;
      [[fallthrough]];
    case Stop::Block:
    case Stop::Join:
    case Stop::End:
      return foundIf(judge(Now, Met, Write, Here), Decision::Abandon);
    default:
      return Decision::Proceed;
    }
  };
  const auto Enters = [&](const World &, FunctionId F,
                          llvm::ArrayRef<TermId> Args) {
    // Code in another file can notify whatever it is handed.
    if (Facts.Code.hasFlag(F, ir::Foreign))
      return llvm::any_of(Args, [&](TermId Arg) {
        return Table.startsWith(Met.Waiter.WaitSet, Arg);
      });
    return Waits.touchesData(F, Args) || Waits.mayNotify(F) ||
           Facts.Graph.has(F, Forks);
  };
  return Machine.run(std::move(W), Role, {nullptr, At, Enters, true});
}

/// Whether, since its change, the role has turned away from a notification on
/// the strength of a value that is not the predicate's. The project may well
/// keep the two in step.
bool WakeupSearch::skipsNotifyByChance(const World &W, const Arrival &Met,
                                       LogIndex Write) {
  std::vector<CodePoint> Points;
  for (const NamedOperation *Notifier : Waits.Notifiers)
    Points.push_back(Notifier->Point);
  const Route &ToNotify = Runs.routeTo(std::move(Points));
  llvm::DenseSet<TermId> Tested;
  TermId Chance = NoTerm;
  for (const LogIndex Index : Machine.Memory.history(W)) {
    const LogEntry &Entry = Machine.Memory.entry(Index);
    if (Entry.Thread == Met.Waiter.Thread && Entry.Kind == LogEntry::Read)
      forEachUnknown(Entry.Value, [&](TermId Part) { Tested.insert(Part); });
    if (Entry.Thread != Role || Entry.Kind != LogEntry::Condition ||
        Index < Write || !Entry.Where ||
        ToNotify.distanceFrom({Entry.Where.Function,
                               Entry.Other ? Entry.Other : Entry.Where.At}) ==
            Route::Far)
      continue;
    bool TestsData = false;
    forEachUnknown(Entry.Object,
                   [&](TermId Part) { TestsData |= Waits.isData(Part); });
    forEachUnknown(Entry.Object, [&](TermId Part) {
      const bool IsState = Table.kind(Part) == TermKind::Contents ||
                           Table.kind(Part) == TermKind::Reread;
      // A capacity counts as the predicate's if the data is compared with it.
      if (!Waits.isData(Part) && !(TestsData && Tested.contains(Part)) &&
          (IsState ? !Facts.Stores[Facts.variableOf(Part)].IsBracketed
                   : !Machine.Memory.isComputed(Part) &&
                         !Machine.Memory.isInput(Part)))
        Chance = IsState || !Chance ? Part : Chance;
    });
  }
  if (Chance)
    blameOutside(Chance);
  return Chance;
}

/// No thread is at work but those that the witness shows, and a capacity is not
/// 0.
std::vector<TermId> WakeupSearch::restingState(const World &W,
                                               const Arrival &Met) const {
  std::vector<TermId> Conditions;
  for (const LogIndex Index : Machine.Memory.history(W)) {
    const LogEntry &Entry = Machine.Memory.entry(Index);
    if (Entry.Kind != LogEntry::Condition)
      continue;
    llvm::SmallVector<TermId, 4> Unknowns;
    forEachUnknown(Entry.Object,
                   [&](TermId Part) { Unknowns.push_back(Part); });
    for (const TermId Part : Unknowns) {
      const ir::Symbol Variable = Facts.variableOf(Part);
      const VariableFacts &Stored = Facts.Stores[Variable];
      if (!Variable || Table.kind(Part) != TermKind::Contents ||
          W.Followed.contains(Part))
        continue;
      if (Stored.IsBracketed)
        Conditions.push_back(Table.isZero(Part));
      else if (Entry.Thread == Met.Waiter.Thread && Unknowns.size() > 1 &&
               !Stored.isCounter() && Stored.IsComputed &&
               Table.cellOf(Table[Part].Left) == Variable)
        Conditions.push_back(
            Table.binary(ir::BinaryOp::Lt, Table.integer(0), Part));
    }
  }
  return Conditions;
}

/// Whether the sleeper would get out of its loop if it were woken now. \p Proof
/// then has the conditions for that.
bool WakeupSearch::wouldLeave(const World &W, const Arrival &Met,
                              World &Proof) {
  const ThreadIndex T = Met.Waiter.Thread;
  World Probe = W;
  Probe.IsHypothetical = true;
  const LogIndex Start = W.Log;
  if (!Waits.wake(Probe, T))
    return false;
  const size_t Depth =
      llvm::find_if(Probe.Threads[T].Stack,
                    [&](const CallFrame &Frame) {
                      return Frame.Function == Waits.Wait.Point.Function;
                    }) -
      Probe.Threads[T].Stack.begin();
  const Route &ToWait = Runs.routeTo({Waits.Wait.Point});
  const auto At = [&](World &Now, const Stop &Here) {
    if (Waits.isAtWait(Now, T, Here))
      return Decision::Abandon;
    const auto &Stack = Now.Threads[T].Stack;
    const bool CanReturn = llvm::any_of(Stack, [&](const CallFrame &Frame) {
      return &Frame <= &Stack[std::min(Depth, Stack.size() - 1)] &&
             ToWait.distanceFrom(Frame.point()) != Route::Far;
    });
    const bool Leaves = !CanReturn || Here.Kind == Stop::Callback ||
                        (!Met.Waiter.Unlocks && Here.Kind == Stop::Release &&
                         Here.Object == Met.Waiter.Mutex);
    if (!Leaves)
      return Here.Kind == Stop::Wait ? Decision::Abandon : Decision::Proceed;
    // What it tests after its loop is free, but not what it tests in there.
    TermId Free = NoTerm;
    llvm::DenseSet<uint64_t> LoopTests;
    for (const LogIndex Index : Machine.Memory.history(Now)) {
      const LogEntry &Entry = Machine.Memory.entry(Index);
      if (Entry.Kind != LogEntry::Condition || !Entry.IsHypothetical)
        continue;
      if (Index <= Start)
        LoopTests.insert(Entry.Where.key());
      else
        forEachUnknown(Entry.Object, [&](TermId Part) {
          if (Table.kind(Part) != TermKind::Contents &&
              Table.kind(Part) != TermKind::Parameter &&
              (!Machine.Memory.isInput(Part) ||
               LoopTests.contains(Entry.Where.key())))
            Free = Part;
        });
    }
    if (Free)
      blameOutside(Free);
    if (Free || !Machine.isFeasible(Now, restingState(Now, Met)))
      return Decision::Abandon;
    Proof = W;
    Proof.Guard = Now.Guard;
    Proof.Log = Now.Log;
    return Decision::Found;
  };
  return Machine.run(std::move(Probe), T, {nullptr, At});
}

bool WakeupSearch::judge(World W, const Arrival &Met, LogIndex Write,
                         const Stop &Last) {
  LogIndex Notified = 0;
  bool HeldMutex = false;
  llvm::SmallVector<TermId, 2> Held;
  for (const LogIndex Index : Machine.Memory.history(W)) {
    const LogEntry &Entry = Machine.Memory.entry(Index);
    if (Entry.Thread != Role)
      continue;
    if (Entry.Kind == LogEntry::Lock)
      Held.push_back(Entry.Object);
    else if (Entry.Kind == LogEntry::Unlock)
      llvm::erase(Held, Entry.Object);
    HeldMutex |= Index == Write && llvm::is_contained(Held, Met.Waiter.Mutex);
    if ((Entry.Kind == LogEntry::Notify || Entry.Kind == LogEntry::NotifyAll) &&
        Entry.Object == Met.Waiter.WaitSet)
      Notified = Index;
  }
  // A change with neither the mutex nor a notification is made while no thread
  // waits, as in a reset, unless the role then waits for the thread.
  if (overtakes() ? !Notified : !HeldMutex && Last.Kind != Stop::Join)
    return false;
  if (Last.Kind == Stop::Wait)
    Machine.fallAsleep(W, Role, Last);
  if (overtakes())
    Machine.fallAsleep(W, Met.Waiter.Thread, Met.Sleep);
  const auto IsLost = [&](World &End) {
    World Proof;
    if (End.Threads[Met.Waiter.Thread].IsNotified ||
        !wouldLeave(End, Met, Proof) ||
        (!overtakes() && skipsNotifyByChance(End, Met, Write)))
      return false;
    Found = witnessOf(Proof, Met,
                      Sought == Cause::WrongWaiter ? Notified : Write, Last);
    return true;
  };
  if (Sought != Cause::WrongWaiter)
    return IsLost(W);
  return Last.Kind == Stop::Join &&
         letFirstWaiterEnd(std::move(W), Met, IsLost);
}

Witness WakeupSearch::witnessOf(const World &End, const Arrival &Met,
                                LogIndex Write, const Stop &Last) const {
  WitnessWriter Out(Machine, End, Fault::LostWakeup, Met.Waiter.Data);
  Out.Result.Because = Sought;
  Out.setKeyStep(Write);
  Out.addStuck(Met.Waiter.Thread, Obstacle::Sleep, Met.Waiter.WaitSet);
  const FunctionId Thread = Runs.Above.soleThreadOf(Waits.waiter());
  if (Last.Kind == Stop::Join && Thread != NoFunction &&
      llvm::any_of(
          Machine.Typed.sites().all(), [&](const NamedOperation &Join) {
            return Join.Op.Kind == EventKind::Join &&
                   Executor::isAt(End, Role, Join.Point) &&
                   llvm::is_contained(Machine.Typed.joinedAt(Join.Op), Thread);
          }))
    Out.addStuck(Role, Obstacle::Join, Last.Object).WaitsFor = {
        Met.Waiter.Thread};
  return std::move(Out.Result);
}

} // namespace

RoleOutcome runAgainst(Monitor &Waits, FunctionId Writer) {
  WakeupSearch Search(Waits, Writer);
  Confirmation Outcome = Waits.Runs.Above.confirmToTop(
      Writer, [&](FunctionId Start) { return Search.from(Start); },
      budget::RoleLevels);
  return {std::move(Outcome), Search.OutsideData};
}

Confirmation confirmNeverNotified(Monitor &Waits) {
  Executor &Machine = Waits.Machine;
  const auto Try = [&](FunctionId Start) {
    std::optional<Witness> Found;
    const auto At = [&](World &Now, const Stop &Here) {
      if (!Waits.isAtWait(Now, 0, Here) || !Machine.isFeasible(Now))
        return Decision::Proceed;
      Machine.fallAsleep(Now, 0, Here);
      WitnessWriter Out(Machine, Now, Fault::LostWakeup);
      Out.Result.Because = Cause::NeverTrue;
      Out.addStuck(0, Obstacle::Sleep, Here.Object);
      Found = std::move(Out.Result);
      return Decision::Found;
    };
    World W;
    Machine.addThread(W, Start);
    Machine.run(std::move(W), 0, {&Waits.Runs.routeTo({Waits.Wait.Point}), At});
    return Found;
  };
  return Waits.Runs.Above.confirm(Waits.Wait.Point.Function, Try);
}

} // namespace wakeproof::sites
