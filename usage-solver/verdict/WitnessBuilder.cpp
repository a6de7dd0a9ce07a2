#include "usage-solver/verdict/WitnessBuilder.h"

#include "usage-solver/interpreter/Naming.h"
#include "usage-solver/verdict/Causes.h"

#include <map>
#include <set>

namespace wakeproof {

namespace {

class WitnessBuilder {
public:
  explicit WitnessBuilder(const Exploration &Run)
      : Run(Run), Names(Run.Context.Names), P(Run.program()), History(Run) {}

  std::optional<Witness> hang(const Hang &Found,
                              llvm::ArrayRef<TransitionId> Stem,
                              llvm::ArrayRef<TransitionId> Loop) {
    if (!History.follow(Stem))
      return std::nullopt;
    llvm::SetVector<unsigned> ThreadOf;
    for (const Waiter &W : Found.Waiters)
      for (auto [Who, T] : llvm::enumerate(History.Threads))
        if (T.State == W.State && ThreadOf.insert(Who))
          break;
    if (ThreadOf.size() != Found.Waiters.size())
      return std::nullopt;
    for (const Waiter &W : Found.Waiters)
      if (W.Blocked.Object != NoCell)
        Mentioned.insert(W.Blocked.Object);

    Result.Kind = Found.Kind;
    Result.Misuse = ir::MisuseKind::DestroyedUnderSleeper;
    const unsigned Culprit = Found.Stuck.front();
    const Explanation Why = explain(Found.Waiters[Culprit], ThreadOf[Culprit]);
    if (!Loop.empty())
      Result.LoopStart = History.Lines.size();
    if (!History.follow(Loop))
      return std::nullopt;
    writeSchedule();
    for (const unsigned Position : Found.Stuck)
      addStuck(Found.Waiters[Position], ThreadOf[Position],
               ThreadOf.getArrayRef());
    Result.Because = Why.Because;
    if (Found.Kind == Fault::Livelock &&
        llvm::any_of(Found.Waiters,
                     [](const Waiter &W) { return W.IsPassedOver; }))
      Result.Because = Cause::NeverYields;
    Result.KeyStep = Why.KeyStep;
    for (const CellId C : Why.Data)
      if (!name(C).starts_with(Unnamed) &&
          !llvm::is_contained(Result.Data, name(C)))
        Result.Data.push_back(name(C));
    return std::move(Result);
  }

  std::optional<Witness> misuse(llvm::ArrayRef<TransitionId> Path) {
    if (!History.follow(Path) || History.Lines.empty())
      return std::nullopt;
    const Edge &Last = Run.Net.edge(Path.back());
    const Replay::Line LastLine = History.Lines.back();
    Result.Kind = Fault::Misuse;
    // Only the net can see that another sleeper came with another mutex.
    Result.Misuse =
        Last.Ends == Ending::Misuse ? Last.Misuse : ir::MisuseKind::TwoMutexes;
    StuckThread Culprit{LastLine.Thread};
    if (Last.Ends == Ending::Misuse) {
      History.Lines.pop_back();
      locate(Culprit, LastLine.Did.Stack);
    } else {
      locate(Culprit, Run.Transitions.States.load(Last.To).Frames);
    }
    writeSchedule();
    Culprit.Object = name(LastLine.Did.Object);
    if (Last.Ends != Ending::Misuse)
      Culprit.Mutex = name(Run.Transitions.States.info(Last.To).WaitLock);
    Culprit.Held = names(LastLine.Did.Held);
    Result.Stuck.push_back(std::move(Culprit));
    return std::move(Result);
  }

private:
  Explanation explain(const Waiter &W, unsigned Who) {
    if (Result.Kind == Fault::LostWakeup)
      return explainLostWakeup(Run, History, Who, W);
    Explanation Why;
    Why.Data.insert(W.Tests.begin(), W.Tests.end());
    if (Result.Kind != Fault::SelfLock && Result.Kind != Fault::LockLeak)
      return Why;
    bool CalledAgain = false;
    for (unsigned At = History.Lines.size(); !Why.KeyStep && At-- > 0;) {
      const Replay::Line &L = History.Lines[At];
      CalledAgain |= L.Thread == Who && L.Did.Kind == Action::Call;
      if ((L.Did.Kind == Action::Lock || L.Did.Kind == Action::LockShared) &&
          (Result.Kind == Fault::LockLeak || L.Thread == Who) &&
          isSame(L.Did.Object, W.Blocked.Object))
        Why.KeyStep = At;
    }
    // A method has returned to its client with the lock.
    if (CalledAgain && Why.KeyStep)
      Result.Kind = Fault::LockLeak;
    return Why;
  }

  /// Whether two numbers may stand for one cell. An object changes its number
  /// when it is published.
  bool isSame(CellId A, CellId B) const {
    if (A == NoCell || B == NoCell)
      return false;
    const Root &RA = Names.root(Names.cell(A).Object);
    const Root &RB = Names.root(Names.cell(B).Object);
    return Names.cell(A).Path == Names.cell(B).Path && RA.Kind == RB.Kind &&
           RA.Origin == RB.Origin &&
           (RA.Serial == RB.Serial || RA.Serial == Root::Unshared ||
            RB.Serial == Root::Unshared);
  }

  /// Gives each object the shortest name that tells it from the others.
  void chooseNames() {
    for (const Replay::Line &L : History.Lines)
      if (L.Did.Object != NoCell)
        Mentioned.insert(L.Did.Object);
    std::map<std::string, std::set<std::string>> Bearers;
    for (const CellId C : Mentioned)
      for (const std::string &Name : shortNames(C))
        Bearers[Name].insert(nameOf(Names, C, Detail::Unique));
    for (const CellId C : Mentioned) {
      Chosen[C] = nameOf(Names, C, Detail::Unique);
      for (const std::string &Name : shortNames(C))
        if (Bearers[Name].size() == 1)
          Chosen[C] = Name;
      if (const CellId Holder = namingPointer(C); Holder != NoCell)
        Chosen[C] = nameOf(Names, Holder, Detail::Qualified);
    }
  }
  /// The names that \p C could get, longest first: "pool.queue.mutex",
  /// "queue.mutex", "mutex".
  std::vector<std::string> shortNames(CellId C) const {
    std::vector<std::string> All;
    const std::string Whole = nameOf(Names, C, Detail::Qualified);
    for (llvm::StringRef Rest = Whole; Rest.contains('.');
         Rest = Rest.split('.').second)
      All.push_back(Rest.str());
    All.push_back(nameOf(Names, C, Detail::Short));
    return All;
  }
  /// A global pointer to the object of \p C, or NoCell. An object that the
  /// library allocates has no other name.
  CellId namingPointer(CellId C) const {
    const Root &R = Names.root(Names.cell(C).Object);
    if (R.Kind != Root::Allocated || P.routineAt(R.Origin).isUsers() ||
        nameOf(Names, C, Detail::Short) != nameOf(Names, C, Detail::Qualified))
      return NoCell;
    const CellId Holder = History.holderOf(Names.cell(C).Object);
    if (Holder == NoCell)
      return NoCell;
    const Root &Owner = Names.root(Names.cell(Holder).Object);
    return Owner.Kind == Root::Global &&
                   !nameOf(Names, Holder, Detail::Short).starts_with("__")
               ? Holder
               : NoCell;
  }
  std::string name(CellId C) const {
    const auto It = C == NoCell ? Chosen.end() : Chosen.find(C);
    return It == Chosen.end() ? nameOf(Names, C, Detail::Short) : It->second;
  }
  std::vector<std::string> names(llvm::ArrayRef<CellId> Cells) const {
    std::vector<std::string> All;
    for (const CellId C : Cells)
      All.push_back(name(C));
    return All;
  }
  SourcePlace place(Site At) const {
    return At == NoSite ? SourcePlace() : P.View->place(P.Code[At].Loc);
  }

  void nameThreads() {
    llvm::StringMap<unsigned> Total, Numbered;
    for (const Replay::Thread &T : History.Threads) {
      const bool IsClient = Run.Context.EntryKind == ir::Entry::Client;
      if (Result.Threads.empty())
        Result.Threads.emplace_back(IsClient ? "owner" : "main");
      else if (IsClient &&
               Names.Code.Code[Names.group(T.Group).Fork].Routine == 0)
        Result.Threads.emplace_back("client");
      else
        Result.Threads.push_back(threadName(P, T.First, T.Handle));
      ++Total[Result.Threads.back()];
    }
    for (std::string &Name : Result.Threads)
      if (Total[Name] > 1)
        Name += " #" + std::to_string(++Numbered[Name]);
  }

  void writeSchedule() {
    chooseNames();
    nameThreads();
    for (const Replay::Line &L : History.Lines) {
      const Event &Did = L.Did;
      ScheduleStep S{L.Thread,
                     Did.Kind,
                     Did.Label,
                     Did.Detail,
                     {L.Others.begin(), L.Others.end()},
                     names(Did.Held),
                     place(Did.At)};
      if (Did.Object != NoCell)
        S.Object = name(Did.Object);
      StuckThread Frames;
      locate(Frames, Did.Stack);
      S.Callers = std::move(Frames.Callers);
      if (const ir::Function *Callee = Did.Kind == Action::Call
                                           ? P.View->function(Did.Other)
                                           : nullptr) {
        S.Object = P.View->text(Callee->DisplayName);
        S.Place = P.View->place(Callee->Loc);
      }
      if (Did.Kind == Action::Read || Did.Kind == Action::Write)
        S.Value = Did.Seen.isReference() ? "set"
                  : Did.Seen.Kind == Value::Integer
                      ? std::to_string(Did.Seen.Data)
                      : "";
      Result.Schedule.push_back(std::move(S));
    }
  }

  void locate(StuckThread &Stuck, llvm::ArrayRef<Frame> Frames) const {
    for (const Frame &F : llvm::reverse(Frames)) {
      if (userSite(P, F) == NoSite)
        continue;
      if (Stuck.Place.Line != 0) {
        Stuck.Callers.push_back(place(F.At));
        Stuck.CallerFunctions.emplace_back(
            P.View->text(P.routineAt(F.At).Source->DisplayName));
        continue;
      }
      Stuck.Place = place(F.At);
      Stuck.Function = P.View->text(P.routineAt(F.At).Source->DisplayName);
    }
  }

  void addStuck(const Waiter &W, unsigned Who,
                llvm::ArrayRef<unsigned> ThreadOf) {
    const StateInfo &State = Run.Transitions.States.info(W.State);
    StuckThread Stuck{Who, W.Blocked.Kind, W.Blocked.Primitive,
                      name(W.Blocked.Object)};
    if (W.Blocked.Kind == Obstacle::Sleep)
      Stuck.Mutex = name(State.WaitLock);
    llvm::SmallVector<Frame, 12> Frames =
        Run.Transitions.States.load(W.State).Frames;
    if (W.Blocked.Kind == Obstacle::Loop && W.Loop.Depth <= Frames.size() &&
        P.Code[Frames[W.Loop.Depth - 1].At].Routine ==
            P.Code[W.Loop.Latch].Routine) {
      Frames.truncate(W.Loop.Depth);
      Frames.back().At = W.Loop.Latch;
    }
    locate(Stuck, Frames);
    Stuck.Held = names(State.Held);
    for (const unsigned Position : W.WaitsFor)
      Stuck.WaitsFor.push_back(ThreadOf[Position]);
    // A synthesized owner that waits for its clients is no part of the fault.
    if (Stuck.Place.Line != 0 || Result.Stuck.empty())
      Result.Stuck.push_back(std::move(Stuck));
  }

  const Exploration &Run;
  const Catalog &Names;
  const Program &P;
  Replay History;
  llvm::SetVector<CellId> Mentioned;
  llvm::DenseMap<CellId, std::string> Chosen;
  Witness Result;
};

} // namespace

std::optional<Witness> witnessOfHang(const Exploration &Run, const Hang &Found,
                                     llvm::ArrayRef<TransitionId> Stem,
                                     llvm::ArrayRef<TransitionId> Loop) {
  assert(!Found.Stuck.empty() && "a hang has a thread to blame");
  return WitnessBuilder(Run).hang(Found, Stem, Loop);
}

std::optional<Witness> witnessOfMisuse(const Exploration &Run,
                                       llvm::ArrayRef<TransitionId> Path) {
  assert(!Path.empty() && Run.Net.move(Path.back()).Ends == Misused);
  return WitnessBuilder(Run).misuse(Path);
}

} // namespace wakeproof
