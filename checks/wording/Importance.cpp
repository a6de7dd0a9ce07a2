#include "checks/wording/Importance.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

/// How many of the last changes explain a value that never comes.
constexpr unsigned MaxEarlierWrites = 3;

bool isNotify(const ScheduleStep &Step) {
  return Step.Kind == Action::Notify || Step.Kind == Action::NotifyAll;
}

/// The story starts at the key step or at the blamed thread's last test,
/// whichever is earlier. From there on it has all that touches the objects of
/// the hang; from before, only what still has an effect.
class Rater {
public:
  explicit Rater(const Story &S)
      : S(S), W(S.W), Rates(W.Schedule.size(), Importance::None),
        Start(W.Schedule.size()) {}

  std::vector<Importance> run() {
    keepLastTests();
    keepKeyStep();
    keepHeldLocks();
    keepEarlierWrites();
    keepMisusedObject();
    for (unsigned I = 0; I < W.Schedule.size(); ++I)
      if (steers(I) || (I >= Start && touchesHang(I)) || matters(I))
        keep(I, Importance::Helpful);
    keepEnds();
    return std::move(Rates);
  }

private:
  void keep(std::optional<unsigned> Step, Importance Rate) {
    if (Step)
      Rates[*Step] = std::max(Rates[*Step], Rate);
  }

  bool isData(StringRef Object) const { return is_contained(W.Data, Object); }

  bool isAwaited(StringRef Object) const {
    return any_of(W.Stuck, [&](const StuckThread &Stuck) {
      return Stuck.Object == Object;
    });
  }

  bool isProtagonist(unsigned Thread) const {
    return S.stuck(Thread) || (S.key() && S.key()->Thread == Thread);
  }

  /// Keeps the reads with which \p Thread decided on step \p Before, each
  /// object once, and gives the first.
  unsigned keepTest(unsigned Thread, unsigned Before, Importance Rate) {
    std::set<StringRef> Seen;
    unsigned First = Before;
    for (unsigned I = Before; I-- > 0;) {
      const ScheduleStep &Step = W.Schedule[I];
      if (Step.Thread != Thread || Step.Kind == Action::Yield)
        continue;
      if (Step.Kind == Action::Sleep || Step.Kind == Action::Call ||
          Seen.size() == W.Data.size())
        break;
      if (Step.Kind != Action::Read || !isData(Step.Object))
        continue;
      if (!Seen.insert(Step.Object).second)
        break;
      keep(I, Rate);
      First = I;
    }
    return First;
  }

  std::optional<unsigned> lastSleep(unsigned Thread,
                                    size_t Before = SIZE_MAX) const {
    return S.lastStep(
        [&](const ScheduleStep &Step) {
          return Step.Thread == Thread && Step.Kind == Action::Sleep;
        },
        Before);
  }

  void keepLastTests() {
    for (const StuckThread &Stuck : W.Stuck) {
      const bool IsBlamed = &Stuck == &S.blamed();
      if (Stuck.At == Obstacle::Sleep) {
        const std::optional<unsigned> Sleep = lastSleep(Stuck.Thread);
        if (!Sleep)
          continue;
        keep(Sleep, IsBlamed ? Importance::Essential : Importance::Helpful);
        if (IsBlamed)
          Start = keepTest(Stuck.Thread, *Sleep, Importance::Essential);
      } else if (Stuck.At == Obstacle::Loop && IsBlamed) {
        Start =
            keepTest(Stuck.Thread, W.Schedule.size(), Importance::Essential);
      }
    }
  }

  void keepKeyStep() {
    if (!W.KeyStep)
      return;
    const unsigned Index = *W.KeyStep;
    const ScheduleStep &Key = W.Schedule[Index];
    keep(Index, Importance::Essential);
    Start = std::min(Start, Index);
    if (!isNotify(Key))
      return;
    // What the notification announces, and who took it.
    keep(S.lastStep(
             [&](const ScheduleStep &Step) {
               return Step.Thread == Key.Thread && Step.Kind == Action::Write &&
                      isData(Step.Object);
             },
             Index),
         Importance::Helpful);
    for (const unsigned Woken : Key.Others)
      keep(lastSleep(Woken, Index), Importance::Essential);
  }

  void keepHeldLocks() {
    for (unsigned Thread = 0; Thread < W.Threads.size(); ++Thread)
      for (const std::string &Lock : S.heldAtEnd(Thread))
        if (isAwaited(Lock))
          keep(S.acquisition(Thread, Lock), Importance::Essential);
  }

  /// Where no single step is to blame, the last changes tell how far the
  /// program got.
  void keepEarlierWrites() {
    const bool NeverComes = W.Kind == Fault::Livelock ||
                            (W.Kind == Fault::LostWakeup &&
                             (W.Because == Cause::NeverTrue || !W.KeyStep));
    if (!NeverComes)
      return;
    keep(S.lastGivingUp(), Importance::Essential);
    unsigned Left = MaxEarlierWrites;
    for (unsigned I = W.Schedule.size(); I-- > 0 && Left > 0;) {
      const ScheduleStep &Step = W.Schedule[I];
      if (Step.Kind == Action::Write && !isInitialization(I) &&
          (isData(Step.Object) || Step.Object == S.blamed().Object)) {
        keep(I, Importance::Helpful);
        --Left;
      }
    }
  }

  bool isInitialization(unsigned Index) const {
    const ScheduleStep &Write = W.Schedule[Index];
    return Write.Value == "0" && !S.lastStep(
                                     [&](const ScheduleStep &Step) {
                                       return Step.Object == Write.Object;
                                     },
                                     Index);
  }

  void keepMisusedObject() {
    if (W.Kind != Fault::Misuse)
      return;
    const StuckThread &Blamed = S.blamed();
    const auto KeepLast = [&](Action Kind, bool OnObject) {
      keep(S.lastStep([&](const ScheduleStep &Step) {
        return Step.Kind == Kind &&
               (!OnObject || Step.Object == Blamed.Object ||
                Step.Object == Blamed.Mutex);
      }),
           Importance::Essential);
    };
    switch (W.Misuse) {
    case ir::MisuseKind::UnlockWithoutLock:
    case ir::MisuseKind::WaitWithoutLock:
    case ir::MisuseKind::NotifyWithoutLock:
      for (const Action Kind :
           {Action::Lock, Action::TryLockFails, Action::Unlock})
        KeepLast(Kind, true);
      return;
    case ir::MisuseKind::TwoMutexes:
    case ir::MisuseKind::DestroyedUnderSleeper:
      KeepLast(Action::Sleep, true);
      KeepLast(Action::Detach, false);
      return;
    case ir::MisuseKind::JoinNotJoinable:
    case ir::MisuseKind::DetachNotJoinable:
      KeepLast(Action::Join, false);
      KeepLast(Action::Detach, false);
      [[fallthrough]];
    case ir::MisuseKind::JoinSelf:
    case ir::MisuseKind::JoinableDestroyed:
      KeepLast(Action::Fork, false);
      return;
    case ir::MisuseKind::SuspendNotActive:
    case ir::MisuseKind::ResumeNotSuspended:
      return;
    }
  }

  /// Whether \p Thread neither holds nor wants a lock of the fault, and changes
  /// nothing that could steer those who do.
  bool isBystander(unsigned Thread) const {
    return (W.Kind == Fault::LockCycle || W.Kind == Fault::SelfLock) &&
           Thread != 0 && !isProtagonist(Thread) &&
           !S.lastStep([&](const ScheduleStep &Step) {
             return Step.Thread == Thread &&
                    (Step.Kind == Action::Write || Step.Kind == Action::Fork);
           });
  }

  /// Whether the write only counts its thread among the sleepers.
  bool countsSleeper(unsigned Index) const {
    const ScheduleStep &Write = W.Schedule[Index];
    const auto Later = drop_begin(W.Schedule, Index + 1);
    const auto Next = find_if(Later, [&](const ScheduleStep &Step) {
      return Step.Thread == Write.Thread && Step.Kind != Action::Read;
    });
    const StringRef Line = S.lineAt(Write.Place);
    return Next != Later.end() && Next->Kind == Action::Sleep &&
           Write.Thread == S.blamed().Thread &&
           (Line.contains("++") || Line.contains("+=")) &&
           W.Because != Cause::NeverTrue;
  }

  /// A choice that a reader could not guess.
  bool steers(unsigned Index) const {
    const ScheduleStep &Step = W.Schedule[Index];
    switch (Step.Kind) {
    case Action::Call:
      return !Step.Object.empty() && !isBystander(Step.Thread);
    case Action::Input:
    case Action::WakeSpuriously:
      return !isBystander(Step.Thread);
    case Action::Throw:
      return true;
    case Action::TimeOut:
    case Action::TryLockFails:
      return isProtagonist(Step.Thread) || isAwaited(Step.Object);
    default:
      return false;
    }
  }

  bool touchesHang(unsigned Index) const {
    const ScheduleStep &Step = W.Schedule[Index];
    switch (Step.Kind) {
    case Action::Write:
      return (isData(Step.Object) || isAwaited(Step.Object)) &&
             !isInitialization(Index) && !countsSleeper(Index);
    case Action::Sleep:
    case Action::Notify:
    case Action::NotifyAll:
      return isAwaited(Step.Object);
    case Action::Read:
      return decidesAgainstNotify(Index);
    case Action::Fork:
      return W.Kind == Fault::LostWakeup &&
             is_contained(Step.Others, S.blamed().Thread);
    default:
      return false;
    }
  }

  /// The read right after the key write, which may be why no notify follows.
  bool decidesAgainstNotify(unsigned Index) const {
    const ScheduleStep &Read = W.Schedule[Index];
    return W.Because == Cause::NoNotify && W.KeyStep &&
           S.lastStep(
               [&](const ScheduleStep &Step) {
                 return Step.Thread == Read.Thread &&
                        Step.Kind != Action::Unlock;
               },
               Index) == W.KeyStep;
  }

  bool matters(unsigned Index) const {
    const ScheduleStep &Step = W.Schedule[Index];
    if (Step.Kind == Action::Suspend || Step.Kind == Action::Resume ||
        Step.Kind == Action::Terminate)
      return true;
    // An event that came too early, and how the waiter let its instant pass.
    if (Step.Kind == Action::Generate)
      return isAwaited(Step.Object);
    if (Step.Kind == Action::Cooperate)
      return S.stuck(Step.Thread) != nullptr;
    // A thread that is started under a lock that it needs.
    if (Step.Kind == Action::Fork)
      return any_of(Step.Others, [&](unsigned Child) {
        return S.stuck(Child) &&
               is_contained(Step.Held, S.stuck(Child)->Object);
      });
    // All that takes the starving thread's turn away.
    return W.Kind == Fault::Starvation && W.LoopStart &&
           Index >= *W.LoopStart && Step.Kind != Action::Yield;
  }

  /// That a thread is gone explains why it will not help.
  void keepEnds() {
    std::set<unsigned> Shown;
    for (const auto &[I, Step] : enumerate(W.Schedule)) {
      if (Rates[I] != Importance::None && Step.Kind != Action::Call)
        Shown.insert(Step.Thread);
      if (Step.Kind != Action::End)
        continue;
      if (!Step.Held.empty())
        keep(I, Importance::Essential);
      else if (Shown.contains(Step.Thread) && W.Kind != Fault::LockCycle &&
               W.Because != Cause::ChangedWithoutMutex &&
               W.Because != Cause::NotifyBeforeWait)
        keep(I, Importance::Helpful);
    }
  }

  const Story &S;
  const Witness &W;
  std::vector<Importance> Rates;
  unsigned Start;
};

} // namespace

std::vector<Importance> rateSteps(const Story &S) { return Rater(S).run(); }

} // namespace wakeproof
