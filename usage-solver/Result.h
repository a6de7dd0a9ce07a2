/// \file
/// What the solver says about an entry: a verdict, and for each fault a
/// witness, which is a counterexample trace. It holds facts and names; the
/// wording of diagnostics lives in checks/.
///
/// Invariant: a result refers to nothing in the module or the solver, so it can
/// be stored, and merged with those of other runs.

#ifndef WAKEPROOF_USAGE_SOLVER_RESULT_H
#define WAKEPROOF_USAGE_SOLVER_RESULT_H

#include "usage-solver/ir/IR.h"

#include <optional>
#include <string>
#include <vector>

namespace wakeproof {

/// Always outside the standard library and the models. Line 0 is no place.
struct SourcePlace {
  std::string File;
  unsigned Line = 0;
  unsigned Column = 0;

  auto operator<=>(const SourcePlace &) const = default;
};

enum class Action : uint8_t {
  Lock,
  LockShared,
  TryLockFails,
  Unlock,
  Read,  ///< Of shared data: Object had Value.
  Write, ///< Object gets Value.
  Sleep,
  WakeSpuriously,
  TimeOut,
  Notify,    ///< Others is the thread that wakes, if any.
  NotifyAll, ///< Others are the threads that wake.
  Fork,      ///< Others is the new thread.
  Join,      ///< Others is the thread that had ended.
  Detach,
  Input, ///< The input Object is such that Value, as in "> 10" or "= 0".
  Throw,
  Call, ///< A synthesized client calls the method Object.
  Yield,
  Suspend,   ///< Others is the thread.
  Resume,    ///< Others is the thread.
  Terminate, ///< Others is the thread.
  Cooperate,
  Generate,
  Await, ///< It finds the event Object present, or the thread Others ended.
  End,
};

/// One line of a schedule. Threads are indices into Witness::Threads.
struct ScheduleStep {
  unsigned Thread = 0;
  Action Kind = Action::End;
  std::string Object;
  /// A number, or "set" for an address. Empty where it is not known.
  std::string Value;
  std::vector<unsigned> Others;
  /// The locks that the thread holds just before the step.
  std::vector<std::string> Held;
  SourcePlace Place;
  /// The calls that led to Place, innermost first, where they are known.
  std::vector<SourcePlace> Callers;
};

enum class Obstacle : uint8_t {
  Lock,
  Once,  ///< call_once, or the initializer of a static local.
  Sleep, ///< On a condition variable.
  Join,
  Destroy, ///< Of a condition variable that has a sleeper.
  Other,   ///< StuckThread::Primitive says what.
  Loop,    ///< It runs, but in circles.
  None,    ///< It is not blocked: it commits the misuse or leaks the lock.
};

struct StuckThread {
  unsigned Thread = 0;
  Obstacle At = Obstacle::None;
  ir::BlockKind Primitive = ir::BlockKind::Other;
  std::string Object;
  /// For Obstacle::Sleep, the lock that it gave up.
  std::string Mutex;
  SourcePlace Place;
  /// The function that Place is in.
  std::string Function;
  /// The calls that led to Place, innermost first.
  std::vector<SourcePlace> Callers;
  std::vector<std::string> Held;
  /// Its edges in the wait-for graph.
  std::vector<unsigned> WaitsFor;
  /// The function that each of Callers is in, where that is known.
  std::vector<std::string> CallerFunctions;
};

/// One for each check.
enum class Fault : uint8_t {
  LostWakeup,
  LockCycle,
  SelfLock,
  LockLeak,
  Livelock,
  Misuse,
  Starvation,
  ForkCycle,
  CallbackUnderLock,
};

/// Why a wake-up was lost. "The key step" is Witness::KeyStep.
enum class Cause : uint8_t {
  None,
  /// The key step writes what the predicate reads, without the mutex.
  ChangedWithoutMutex,
  /// The key step makes the predicate true, and no notify follows.
  NoNotify,
  /// The key step notifies before the thread sleeps.
  NotifyBeforeWait,
  /// The key step notifies one sleeper, and that is another.
  WrongWaiter,
  /// The predicate is false and nothing will change it. The key step, if any,
  /// is the last write to what it reads.
  NeverTrue,
  /// Of a livelock: the scheduler never takes the processor from the loop.
  NeverYields,
};

/// Whether a fault shows under one scheduler.
struct SchedulerOutcome {
  enum Answer : uint8_t { No, Yes, Undecided };
  /// As on the command line.
  std::string Scheduler;
  Answer Reaches = Undecided;
};

/// What a witness that starts from an unknown state takes that state to be.
struct Assumption {
  enum Sort : uint8_t { Equal, Unequal, Below, AtMost, Above, AtLeast, Calls };
  /// Expressions as in the source. With Calls, Other is a function.
  std::string Subject;
  Sort Relation = Equal;
  std::string Other;
  SourcePlace Place;
};

/// A schedule that ends with a thread stuck.
struct Witness {
  Fault Kind = Fault::LostWakeup;
  Cause Because = Cause::None;
  ir::MisuseKind Misuse = ir::MisuseKind::UnlockWithoutLock;
  /// Distinct names, such as "main", "worker" or "run #2".
  std::vector<std::string> Threads;
  std::vector<ScheduleStep> Schedule;
  /// Where in Schedule the part that repeats for ever starts.
  std::optional<unsigned> LoopStart;
  /// The thread to blame comes first, and the warning stands at its place.
  std::vector<StuckThread> Stuck;
  /// An index into Schedule: see Cause. For a self-lock or a leak, the step
  /// that took the lock. For a fork cycle, the fork.
  std::optional<unsigned> KeyStep;
  /// What the first thread's predicate or loop tests. For a fork cycle, the
  /// objects that both sides share.
  std::vector<std::string> Data;
  /// Only with SolverOptions::ExplainSchedulers.
  std::vector<SchedulerOutcome> UnderSchedulers;
  /// The fault takes at least so many preemptions.
  unsigned Preemptions = 0;
  bool PreemptionsSuffice = false;
  /// Empty if the schedule starts where the program or a client does.
  std::vector<Assumption> Assumes;
};

/// From the weakest to the strongest.
enum class Verdict : uint8_t { Deadlock, Unknown, Bounded, Proved };

enum class SiteKind : uint8_t { Lock, Wait, Join };

/// Whether a thread can be stuck at one place of the user's code.
struct SiteResult {
  SiteKind Kind = SiteKind::Lock;
  std::string Object;
  std::string Function;
  SourcePlace Place;
  Verdict Outcome = Verdict::Unknown;
  /// As in EntryResult.
  std::string Reason;
  SourcePlace ReasonPlace;
};

/// A thread can take a lock of the class Inner while it holds one of Outer.
struct LockNesting {
  std::string Outer;
  std::string Inner;
  SourcePlace Place;
  bool IsOnCycle = false;
};

struct EntryResult {
  std::string Entry;
  SourcePlace EntryPlace;
  Verdict Outcome = Verdict::Unknown;
  /// A phrase without the place: the bounds, or what stopped the analysis and
  /// what would help.
  std::string Reason;
  SourcePlace ReasonPlace;
  std::vector<Witness> Witnesses;
  /// Each wait that the search reached, and each file that holds a
  /// synchronization operation of this entry.
  std::vector<SourcePlace> Waits;
  std::vector<std::string> Files;
  /// The other waits in the code that the entry may call.
  std::vector<SourcePlace> UnreachedWaits;
  uint64_t Markings = 0;
  /// A search was left unfinished, so there may be more witnesses.
  bool StoppedEarly = false;
  /// Only the analysis of sites has any. Its result is no entry's: it has no
  /// name and no verdict, and its place is that of the program's main, if any.
  std::vector<SiteResult> Sites;
  std::vector<LockNesting> Nestings;

  bool isOfSites() const { return Entry.empty(); }
};

} // namespace wakeproof

#endif
