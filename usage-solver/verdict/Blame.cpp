#include "usage-solver/verdict/Blame.h"

#include "llvm/ADT/Sequence.h"

namespace wakeproof {

using ir::Entry;

namespace {

bool wantsLock(const Waiter &W) {
  return W.Blocked.Kind == Obstacle::Lock || W.Blocked.Kind == Obstacle::Once;
}

class Judge {
public:
  Judge(const Exploration &Run, std::vector<Waiter> Waiters)
      : Run(Run), P(Run.program()), Waiters(std::move(Waiters)) {}

  /// Tries the causes from the plainest to the least plain.
  Blame run() {
    if (!blameSelfLock() && !blameCycle() && !blameNonYielder() &&
        !blameLeak() && !blameDestroyer() && !blameOverdueSleeper())
      blameWhomOthersNeed();
    return std::move(Result);
  }

  Blame runAtEnd() {
    for (Waiter &W : Waiters)
      if (!wantsLock(W) && W.Blocked.Kind != Obstacle::Join)
        W = Waiter{W.State};
    if (!blameSelfLock())
      blameCycle();
    return std::move(Result);
  }

  Blame runInStall(bool EndsWell) {
    // A thread that works until its input ends, and then ends the process, may
    // be all that the others wait for.
    MayWaitForExit = EndsWell && llvm::any_of(Waiters, [](const Waiter &W) {
                       return W.MayLeave && !W.OnlyPolls;
                     });
    return run();
  }

private:
  auto positions() const { return llvm::seq<unsigned>(0, Waiters.size()); }
  llvm::SmallVector<Frame, 12> frames(unsigned Who) const {
    return Run.Transitions.States.load(Waiters[Who].State).Frames;
  }
  ir::Location location(unsigned Who) const {
    const Waiter &W = Waiters[Who];
    const Site At = W.Blocked.Kind == Obstacle::Loop &&
                            W.Loop.Latch != NoSite &&
                            P.routineAt(W.Loop.Latch).isUsers()
                        ? W.Loop.Latch
                        : userSite(P, frames(Who));
    return At == NoSite ? ir::Location() : P.Code[At].Loc;
  }

  /// \p From, and those for whom they wait, directly or not.
  llvm::SetVector<unsigned> awaited(llvm::ArrayRef<unsigned> From) const {
    llvm::SetVector<unsigned> Reached(From.begin(), From.end());
    for (size_t Next = 0; Next < Reached.size(); ++Next)
      for (const unsigned Other : Waiters[Reached[Next]].WaitsFor)
        Reached.insert(Other);
    return Reached;
  }

  bool blame(Fault Kind, unsigned Who, llvm::ArrayRef<uint32_t> Identity = {}) {
    assert(!Result.Found && "a wait-for graph gives at most one hang");
    Hang &H = Result.Found.emplace(Hang{Kind, Waiters});
    llvm::SetVector<unsigned> Stuck = awaited(Who);
    for (const unsigned Other : positions())
      if (!Waiters[Other].IsEndless &&
          Waiters[Other].Blocked.Kind != Obstacle::None)
        Stuck.insert(Other);
    H.Stuck.assign(Stuck.begin(), Stuck.end());
    assert(H.Stuck.front() == Who);
    const ir::Location Loc = location(Who);
    H.Identity = Identity.empty() ? std::vector{Loc.File, Loc.Line, Loc.Column}
                                  : Identity.vec();
    // Behind a wrapper, the faults of different objects share one location.
    if (const CellId C = Waiters[Who].Blocked.Object;
        Identity.empty() && C != NoCell)
      H.Identity.push_back(Run.Context.Names.cell(C).Family);
    H.Identity.push_back(static_cast<uint32_t>(Kind));
    return true;
  }

  template <class Predicate> bool blameFirst(Fault Kind, Predicate Deserves) {
    for (const unsigned Who : positions())
      if (Deserves(Waiters[Who]))
        return blame(Kind, Who);
    return false;
  }

  bool blameSelfLock() {
    return blameFirst(Fault::SelfLock, [&](const Waiter &W) {
      return wantsLock(W) && W.Blocked.IsOwn;
    });
  }
  bool blameLeak() {
    return blameFirst(Fault::LockLeak, [&](const Waiter &W) {
      return wantsLock(W) && !W.Blocked.IsExposed &&
             llvm::all_of(W.WaitsFor, [&](unsigned Holder) {
               return Waiters[Holder].IsEndless;
             });
    });
  }
  bool isClient(StateId State) const {
    const Site Fork =
        Run.Context.Names.group(Run.Transitions.States.info(State).Group).Fork;
    return Run.Context.EntryKind == Entry::Client && Fork != NoSite &&
           P.Code[Fork].Routine == 0;
  }

  /// Whether a client destroys what another client's call is using. A real
  /// caller holds a reference while it calls.
  bool destroysUnderCaller(const Waiter &W) const {
    return isClient(W.State) && llvm::any_of(W.WaitsFor, [&](unsigned Sleeper) {
             return isClient(Waiters[Sleeper].State);
           });
  }

  bool blameDestroyer() {
    return blameFirst(Fault::Misuse, [&](const Waiter &W) {
      return W.Blocked.Kind == Obstacle::Destroy && !W.Blocked.IsExposed &&
             !Run.Context.ClientsCanJoin && !destroysUnderCaller(W);
    });
  }

  bool blameOverdueSleeper() {
    return blameFirst(Fault::LostWakeup, [](const Waiter &W) {
      return W.IsOverdue && !W.Blocked.IsExposed;
    });
  }

  /// Blames a loop that keeps the processor. If the scheduler passes over a
  /// thread that could move, no other fault is looked for, since that thread
  /// might resolve it.
  bool blameNonYielder() {
    if (llvm::none_of(Waiters, [](const Waiter &W) { return W.IsPassedOver; }))
      return false;
    if (llvm::any_of(positions(), [&](unsigned Who) {
          return matters(Who) && !Waiters[Who].IsEndless;
        }))
      blameFirst(Fault::Livelock, [](const Waiter &W) {
        return W.Blocked.Kind == Obstacle::Loop;
      });
    return true;
  }

  bool blameCycle() {
    for (const unsigned Start : positions()) {
      llvm::SmallVector<unsigned> Cycle;
      for (const unsigned Other : awaited(Waiters[Start].WaitsFor))
        if (awaited(Other).contains(Start))
          Cycle.push_back(Other);
      if (Cycle.empty() || llvm::any_of(Cycle, [&](unsigned Who) {
            return Waiters[Who].Blocked.IsExposed && !wantsLock(Waiters[Who]);
          }))
        continue;
      // Blame a thread that spins if there is one, and else one that wants a
      // lock.
      auto Rank = [&](unsigned Who) {
        const Waiter &W = Waiters[Who];
        return std::tuple(W.Blocked.Kind != Obstacle::Loop, !wantsLock(W),
                          location(Who).Line, location(Who).Column);
      };
      const unsigned First = *llvm::min_element(
          Cycle, [&](unsigned A, unsigned B) { return Rank(A) < Rank(B); });
      if (Waiters[First].Blocked.Kind == Obstacle::Loop)
        return blame(Fault::Livelock, First);
      std::vector<uint32_t> Objects;
      for (const unsigned Who : Cycle)
        if (const CellId C = Waiters[Who].Blocked.Object; C != NoCell)
          Objects.push_back(Run.Context.Names.cell(C).Family);
      llvm::sort(Objects);
      Objects.erase(llvm::unique(Objects), Objects.end());
      return blame(Cycle.size() == 1 ? Fault::SelfLock : Fault::LockCycle,
                   First, Objects);
    }
    return false;
  }

  /// Whether the first thread has ended while others live. The program then
  /// ends only when all its threads have.
  bool hasMainLeft() const {
    return llvm::none_of(Waiters, [&](const Waiter &W) {
      return Run.Transitions.States.info(W.State).Group == FirstThread;
    });
  }

  /// Whether it is a fault for \p Who never to get on.
  bool matters(unsigned Who) const {
    const Waiter &W = Waiters[Who];
    const bool IsFirst =
        Run.Transitions.States.info(W.State).Group == FirstThread;
    if (Run.Context.EntryKind == Entry::Process)
      return true;
    if (Run.Context.EntryKind == Entry::Main)
      return IsFirst || wantsLock(W) ||
             W.Blocked.Primitive == ir::BlockKind::Event || hasMainLeft();
    if (Run.Context.HasOwner ||
        (Run.Context.ClientsCanJoin && W.Blocked.Kind == Obstacle::Destroy))
      return false;
    // In its outermost frame the owner only joins the clients. In a deeper one
    // it is stuck in the class's code.
    return IsFirst && frames(Who).size() > 1;
  }

  /// Whether \p W waits for a client to undo what it did, such as to remove
  /// what it has registered: only clients change one of the cells that it
  /// tests.
  bool waitsForClient(const Waiter &W) const {
    if (Run.Context.EntryKind != Entry::Client)
      return false;
    llvm::DenseSet<CellId> ByClients, ByClass;
    bool IsSetUp = false;
    for (const EdgeId Id : Run.firedEdges()) {
      const Edge &E = Run.Transitions.edge(Id);
      const bool IsClient = isClient(E.From);
      IsSetUp |= IsClient;
      for (const Change &C : E.Changes)
        if (C.Before != C.After && IsSetUp)
          (IsClient ? ByClients : ByClass).insert(C.Cell);
    }
    return llvm::any_of(W.Tests, [&](CellId C) {
      return ByClients.contains(C) && !ByClass.contains(C);
    });
  }

  void blameWhomOthersNeed() {
    const auto Needy = llvm::to_vector(llvm::make_filter_range(
        positions(), [&](unsigned Who) { return matters(Who); }));
    for (const unsigned Who : awaited(Needy)) {
      const Waiter &W = Waiters[Who];
      if (W.Blocked.IsExposed || W.IsEndless || waitsForClient(W))
        continue;
      const bool Spins = W.Blocked.Kind == Obstacle::Loop;
      if (!Spins && W.Blocked.Kind != Obstacle::Sleep &&
          W.Blocked.Kind != Obstacle::Other)
        continue;
      if (MayWaitForExit)
        return excuse(Who, "this waits until another thread ends the process, "
                           "which is taken to be by design");
      blame(Spins ? Fault::Livelock : Fault::LostWakeup, Who);
      return;
    }
    for (const unsigned Who : awaited(Needy))
      if (Waiters[Who].Blocked.Kind == Obstacle::Join &&
          llvm::any_of(Waiters[Who].WaitsFor, [&](unsigned Other) {
            return Waiters[Other].IsEndless && !Waiters[Other].MayLeave;
          }))
        return judgeEndlessJoin(Who);
    if (Run.Context.EntryKind == Entry::Main)
      for (const unsigned Who : awaited(Needy))
        excuseLoop(Who);
  }

  /// Limits the verdict for a loop that may be meant to end, and need not.
  void excuseLoop(unsigned Who) {
    const Waiter &W = Waiters[Who];
    if (W.MayLeave && W.OnlyPolls)
      excuse(Who, "this loop polls data that no thread will change, and an "
                  "input is taken to end it");
    else if (W.CanBreakOut && W.IsEndless)
      excuse(Who, "this loop never takes its exit or throw, which is taken to "
                  "be by design");
  }

  void excuse(unsigned Who, llvm::StringRef Reason) {
    Result.Unreported = {Verdict::Bounded, Reason.str(),
                         P.View->place(location(Who))};
  }

  /// Judges a join of a thread that never ends. That is a fault in a
  /// destructor, but may be by design in a server's main.
  void judgeEndlessJoin(unsigned Who) {
    const bool InDestructor = llvm::any_of(frames(Who), [&](const Frame &F) {
      const Routine &R = P.routineAt(F.At);
      return R.isUsers() && (R.Source->Flags & ir::Destructor);
    });
    if (InDestructor || Run.Context.EntryKind != Entry::Main)
      blame(Fault::Livelock, Waiters[Who].WaitsFor.front());
    else
      excuse(Who, "this waits for a thread whose loop has no exit, which is "
                  "taken to be by design");
  }

  const Exploration &Run;
  const Program &P;
  std::vector<Waiter> Waiters;
  bool MayWaitForExit = false;
  Blame Result;
};

} // namespace

bool isDeadlock(const Hang &H) {
  if (H.Kind != Fault::SelfLock && H.Kind != Fault::LockCycle)
    return false;
  llvm::SetVector<unsigned> Awaited;
  Awaited.insert(H.Stuck.front());
  for (size_t Next = 0; Next < Awaited.size(); ++Next) {
    const Waiter &W = H.Waiters[Awaited[Next]];
    if (!wantsLock(W) && W.Blocked.Kind != Obstacle::Join)
      return false;
    Awaited.insert(W.WaitsFor.begin(), W.WaitsFor.end());
  }
  return true;
}

Blame assignBlame(const Exploration &Run, std::vector<Waiter> Waiters) {
  return Judge(Run, std::move(Waiters)).run();
}

Blame blameDeadlock(const Exploration &Run, std::vector<Waiter> Waiters) {
  return Judge(Run, std::move(Waiters)).runAtEnd();
}

Blame blameStall(const Exploration &Run, std::vector<Waiter> Waiters,
                 bool EndsWell) {
  return Judge(Run, std::move(Waiters)).runInStall(EndsWell);
}

} // namespace wakeproof
