#include "usage-solver/confirm/SingleThreadFaults.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/confirm/Tying.h"
#include "usage-solver/confirm/WitnessWriter.h"

namespace wakeproof::sites {

using namespace ir;

static World startIn(Executor &Machine, FunctionId F) {
  World W;
  Machine.addThread(W, F);
  return W;
}

static const Route &routeToThrows(LockRuns &Runs) {
  const Project &Code = Runs.Machine.Facts.Code;
  std::vector<CodePoint> Throws;
  for (const FunctionId F : Code.functions())
    if (Runs.Machine.Facts.Graph.has(F, Trait::Throws))
      for (const auto [At, I] : llvm::enumerate(Code.body(F).Code))
        if (I.Opcode == Op::Store && (I.Mode & StartsThrow))
          Throws.push_back({F, static_cast<Label>(At)});
  return Runs.routeTo(std::move(Throws));
}

static Witness leakWitness(const Executor &Machine, const World &End,
                           TermId Lock) {
  WitnessWriter Writer(Machine, End, Fault::LockLeak);
  const LogIndex Taken = End.Threads[0].find(Lock)->Taken;
  const CodePoint Site = Machine.Memory.entry(Taken).Where;
  Writer.setKeyStep(Taken);
  StuckThread &Stuck = Writer.addStuck(0, Obstacle::None, Lock);
  Stuck.Place = Machine.Facts.Code.place(Site);
  Stuck.Function = Machine.Facts.Code.name(Site.Function);
  Stuck.Callers.clear();
  return std::move(Writer.Result);
}

Confirmation confirmLeak(LockRuns &Runs, const Imbalance &Leak) {
  Executor &Machine = Runs.Machine;
  const FunctionId Origin = Machine.Typed.types().functionOf(Leak.Lock.Chain);
  const bool NeedsThrow = Leak.Kind == Imbalance::LeakOnThrow;
  // Where locks are handed over, a caller may well give this one back.
  const bool MayBeHandedOver = Machine.Typed.handovers().hasReleaser(
      Machine.Typed.classes().of(Leak.Lock));
  // The program ends with main.
  if (Runs.Above.isMain(Origin) ||
      (!NeedsThrow && !Runs.Above.startsThread(Origin) &&
       Runs.Above.isOpenToAnyone(Origin) &&
       Machine.Typed.handovers().mayBeForOutside(Leak.Lock)))
    return {};
  const Route *Toward = NeedsThrow ? &routeToThrows(Runs) : nullptr;
  const auto Try = [&](FunctionId Start) {
    std::optional<Witness> Found;
    const auto Ends = [&](World &Now, const Stop &Here, TermId Lock) {
      // From a caller, it is enough that nothing will give the lock back.
      const bool HasLeft =
          llvm::none_of(Now.Threads[0].Stack, [&](const CallFrame &Frame) {
            return Frame.Function == Origin;
          });
      const bool IsKept =
          !MayBeHandedOver || Here.Kind == Stop::End ||
          (Here.Kind == Stop::Acquire && Here.Holder && Here.Object == Lock) ||
          (Here.Kind == Stop::Wait && !(Here.Mode & Timed) &&
           Now.Threads[0].find(Lock)->Count > (Here.Mutex == Lock));
      if (HasLeft && IsKept && Machine.isFeasible(Now))
        Found = leakWitness(Machine, Now, Lock);
      return foundIf(Found.has_value());
    };
    const auto Throws = [&](World &Now, const Stop &Here, TermId Lock) {
      const auto Unwinds = [&](World &Later, const Stop &There) {
        return Later.Threads[0].holds(Lock) ? Ends(Later, There, Lock)
                                            : Decision::Abandon;
      };
      if (Here.Kind != Stop::Throw)
        return Decision::Proceed;
      // Deeper down, a library's argument has mostly been checked on the way.
      if (Machine.Facts.Code.isModel(Now.Threads[0].Stack.back().Function) &&
          Machine.Memory.siteOf(Now.Threads[0]).Function != Origin)
        return Decision::Abandon;
      return foundIf(Machine.run(Now, 0, {nullptr, Unwinds}),
                     Decision::Abandon);
    };
    // A path that has the process ended leaves nobody waiting.
    Runs.whileHolding(startIn(Machine, Start), 0, Leak.Lock, Toward,
                      NeedsThrow ? LockRuns::Judge(Throws)
                                 : LockRuns::Judge(Ends),
                      &Runs.fatalReports());
    return Found;
  };
  return MayBeHandedOver && !NeedsThrow
             ? Runs.Above.confirmToTop(Origin, Try, budget::CallerLevels)
             : Runs.Above.confirm(Origin, Try);
}

/// Whether thread 0 cannot hold \p Lock, whatever its caller did: it has taken
/// and released it, or it has no caller.
static bool surelyLacks(LockRuns &Runs, const World &W, TermId Lock) {
  const SymbolicThread &Thread = W.Threads[0];
  if (Thread.find(Lock))
    return !Thread.holds(Lock) &&
           Thread.find(Lock)->Mode != HoldMode::Recursive &&
           !Runs.Machine.Typed.classes().mayHaveKind(Thread.Start, Lock);
  for (const LogIndex Index : Runs.Machine.Memory.history(W))
    if (const LogEntry &Entry = Runs.Machine.Memory.entry(Index);
        Entry.Object == Lock && Entry.Kind >= LogEntry::Lock &&
        Entry.Kind <= LogEntry::Unlock)
      return Entry.Kind != LogEntry::Unlock;
  return Runs.Above.startsThread(Thread.Start) && Thread.Held.empty();
}

Confirmation confirmMisuse(LockRuns &Runs, const Imbalance &Misuse) {
  Executor &Machine = Runs.Machine;
  const CodePoint Call = Machine.Typed.types().Chains.first(Misuse.Lock.Chain);
  const bool IsWait = Misuse.Kind == Imbalance::WaitWithoutLock;
  const auto Try = [&](FunctionId Start) {
    std::optional<Witness> Found;
    const auto Misuses = [&](World &Now, const Stop &Here) {
      const TermId Lock = IsWait ? Here.Mutex : Here.Object;
      if (Here.Kind != (IsWait ? Stop::Wait : Stop::Release) || !Lock ||
          !surelyLacks(Runs, Now, Lock) || !Machine.isFeasible(Now))
        return Decision::Proceed;
      WitnessWriter Writer(Machine, Now, Fault::Misuse);
      Writer.Result.Misuse =
          IsWait ? MisuseKind::WaitWithoutLock : MisuseKind::UnlockWithoutLock;
      Writer.addStuck(0, Obstacle::None, Here.Object).Mutex =
          Writer.nameOf(Lock);
      Found = std::move(Writer.Result);
      return Decision::Found;
    };
    // The release in question may be sound, and the next one too many.
    const auto Reaches = [&](World &Now, const Stop &Here) {
      if (!Executor::isAt(Now, 0, Call))
        return Decision::Proceed;
      return Here.Kind == Stop::Released && !IsWait
                 ? foundIf(Machine.run(Now, 0, {nullptr, Misuses}))
                 : Misuses(Now, Here);
    };
    Machine.run(startIn(Machine, Start), 0, {&Runs.routeTo({Call}), Reaches});
    return Found;
  };
  return Runs.Above.confirmUpward(Call.Function, Try, 1);
}

Confirmation confirmSelfLock(LockRuns &Runs, const Hold &Outer,
                             unsigned Levels) {
  Executor &Machine = Runs.Machine;
  const Route &Way = Runs.routeToLocks(Machine.Typed.classes().of(Outer));
  const auto Try = [&](FunctionId Start) {
    std::optional<Witness> Found;
    const auto At = [&](World &Now, const Stop &Here, TermId Lock) {
      if (Here.Kind != Stop::Acquire || !Here.Holder || Here.Object != Lock ||
          !Machine.isFeasible(Now))
        return Decision::Proceed;
      WitnessWriter Writer(Machine, Now, Fault::SelfLock);
      Writer.setKeyStep(Now.Threads[0].find(Lock)->Taken);
      Writer.addStuck(0, Obstacle::Lock, Lock).WaitsFor = {0};
      Found = std::move(Writer.Result);
      return Decision::Found;
    };
    Runs.whileHolding(startIn(Machine, Start), 0, Outer, &Way, At);
    return Found;
  };
  return Runs.Above.confirmUpward(Machine.Typed.types().functionOf(Outer.Chain),
                                  Try, Levels);
}

/// The public functions that take a lock of one of \p Classes, the simplest
/// first.
static std::vector<FunctionId> publicLockers(LockRuns &Runs,
                                             const ClassSet &Classes) {
  const Project &Code = Runs.Machine.Facts.Code;
  const Route &Way = Runs.routeToLocks(Classes);
  std::vector<std::tuple<uint32_t, size_t, FunctionId>> Ranked;
  for (const FunctionId F : Code.functions())
    if (Way.depthOf(F) != Route::Far && Code.isUsers(F) &&
        (Code.isExported(F) || Runs.Above.of(F).empty()) &&
        !Runs.Above.startsThread(F) &&
        !Code.hasFlag(F, Constructor | Destructor))
      Ranked.emplace_back(Way.depthOf(F), Code.function(F).Code.size(), F);
  llvm::sort(Ranked);
  std::vector<FunctionId> Lockers;
  for (const auto &Entry :
       llvm::ArrayRef(Ranked).take_front(budget::PartnersTried))
    Lockers.push_back(std::get<2>(Entry));
  return Lockers;
}

/// The second thread of \p End stands for the callback, on the first's stack.
static Witness callbackWitness(const Executor &Machine, const World &End,
                               TermId Lock) {
  WitnessWriter Writer(Machine, End, Fault::CallbackUnderLock);
  Witness &Result = Writer.Result;
  Writer.addStuck(0, Obstacle::Lock, Lock);
  Writer.addStuck(1, Obstacle::Lock, Lock);
  const StuckThread Caller = Result.Stuck.front();
  const auto First =
      llvm::find_if(Result.Schedule,
                    [](const ScheduleStep &Step) { return Step.Thread == 1; });
  Result.KeyStep = First - Result.Schedule.begin();
  Result.Data = {Machine.Facts.Code.name(End.Threads[1].Start).str()};
  Result.Schedule.insert(First, {.Kind = Action::Call,
                                 .Object = Result.Data.front(),
                                 .Held = Caller.Held,
                                 .Place = Caller.Place});
  for (ScheduleStep &Step : Result.Schedule)
    Step.Thread = 0;
  Result.Threads.pop_back();
  Result.Stuck.erase(Result.Stuck.begin());
  StuckThread &Stuck = Result.Stuck.front();
  Stuck.Thread = 0;
  Stuck.WaitsFor = {0};
  Stuck.Held = Caller.Held;
  Stuck.Callers.push_back(Caller.Place);
  return std::move(Result);
}

Confirmation confirmCallback(LockRuns &Runs, const OrderEdge &Edge) {
  Executor &Machine = Runs.Machine;
  const ClassSet &Classes = Machine.Typed.classes().of(Edge.Outer);
  const Route &ToLock = Runs.routeToLocks(Classes);
  const Route &ToCallback = Runs.routeTo(Machine.Facts.Graph.callsOutside());
  Confirmation Outcome;
  for (const FunctionId Method : publicLockers(Runs, Classes)) {
    const auto Try = [&](FunctionId Start) {
      std::optional<Witness> Found;
      Tying Ties(Machine);
      const auto At = [&](World &Now, const Stop &Here, TermId Lock) {
        const auto Reenters = [&](World &Later, const Stop &There) {
          if (There.Kind != Stop::Acquire ||
              !LockRuns::isAtGoal(Later, 1, ToLock))
            return Decision::Proceed;
          if (There.Object != Lock)
            return foundIf(Ties.request(Lock, There.Object));
          if (There.Holder && There.Mode != uint8_t(HoldMode::Recursive) &&
              Machine.isFeasible(Later))
            Found = callbackWitness(Machine, Later, Lock);
          return foundIf(Found.has_value(), Decision::Abandon);
        };
        if (Here.Kind != Stop::Callback)
          return Decision::Proceed;
        World Inside = Now;
        Machine.addThread(Inside, Method);
        return foundIf(Machine.run(std::move(Inside), 1, {&ToLock, Reenters}));
      };
      Ties.solve([&](World W) {
        Machine.addThread(W, Start);
        return Runs.whileHolding(std::move(W), 0, Edge.Outer, &ToCallback, At);
      });
      return Found;
    };
    if (!Outcome.isFound())
      Outcome.merge(Runs.Above.confirm(Edge.Call.Function, Try));
  }
  return Outcome;
}

} // namespace wakeproof::sites
