#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::lost_wakeup {
namespace {

/// "'worker' can sleep for ever on 'ready_'".
std::string opening(const Story &S) {
  const StuckThread &Blamed = S.blamed();
  return quote(S.name(Blamed.Thread)) +
         (Blamed.At == Obstacle::Sleep ? " can sleep" : " can wait") +
         " for ever " + S.awaited(Blamed);
}

std::string although(const Story &S, const std::string &Object) {
  const std::string State = S.finalState(Object);
  return " although " +
         (State.empty() ? quote(Object) + " has changed" : State);
}

Diagnosis changedWithoutMutex(const Story &S, const ScheduleStep &Write) {
  const std::string Mutex =
      S.blamed().Mutex.empty() ? "the mutex" : quote(S.blamed().Mutex);
  const bool IsContainer = S.Values.isContainer(Write.Object);
  return {opening(S) + although(S, Write.Object),
          {"hold " + Mutex +
               (IsContainer ? " while changing " : " while setting ") +
               quote(Write.Object) +
               ", so that the change cannot fall between the test and the "
               "sleep",
           Write.Place},
          {{Write.Place, "write " + identifierOf(Write.Object).str()}}};
}

Diagnosis noNotify(const Story &S, const ScheduleStep &Write) {
  return {opening(S) + although(S, Write.Object) +
              ": no notification follows the change",
          {"notify " + quote(S.blamed().Object) + " after changing " +
               quote(Write.Object) + ", on every path",
           Write.Place},
          {{Write.Place, "write " + identifierOf(Write.Object).str()}}};
}

Diagnosis notifyBeforeWait(const Story &S) {
  const StuckThread &Blamed = S.blamed();
  const std::string Mutex =
      Blamed.Mutex.empty() ? "the mutex" : quote(Blamed.Mutex);
  const std::string Advice =
      S.W.Data.empty()
          ? "a notification is not remembered: record the event in a flag "
            "under " +
                Mutex + ", and wait only while the flag is not set"
          : "a notification is not remembered: test " + quotedListOf(S.W.Data) +
                " before each wait, and hold " + Mutex +
                " from the test to the wait";
  // A wait that has a test of its own is sound until a caller misuses it.
  const bool IsCallersFault = !S.W.Data.empty() && !Blamed.Callers.empty();
  return {opening(S) + ": the notification can come before the wait",
          {Advice, Blamed.Place},
          {{IsCallersFault ? Blamed.Callers.front() : Blamed.Place, "early"}}};
}

Diagnosis wrongWaiter(const Story &S, const ScheduleStep &Notify) {
  const std::string Other = Notify.Others.empty()
                                ? "another thread"
                                : quote(S.name(Notify.Others.front()));
  return {opening(S) + ": the notification wakes only " + Other,
          {"wake all threads that sleep on " + quote(Notify.Object) +
               " here, or give each condition its own condition variable",
           Notify.Place},
          {{Notify.Place, "notify"}}};
}

/// The reason and the remedy for a wait that has no predicate.
std::pair<std::string, std::string> primitiveTrouble(const StuckThread &Stuck) {
  switch (Stuck.Primitive) {
  case ir::BlockKind::Future:
    return {"no thread that is left makes it ready",
            "make sure that the task runs, or that the promise is fulfilled or "
            "destroyed, on every path"};
  case ir::BlockKind::Latch:
    return {"its count never reaches zero",
            "count the latch down once for each expected arrival, on every "
            "path, early returns and exceptions included"};
  case ir::BlockKind::Barrier:
    return {"too few threads arrive",
            "let every thread arrive in every phase, or drop out of the "
            "barrier when it leaves"};
  case ir::BlockKind::Semaphore:
    return {"no thread that is left releases it",
            "release the semaphore once for each acquisition, on every path"};
  case ir::BlockKind::Suspension:
    return {"no thread that is left resumes it",
            "a resumption is not remembered: resume the thread on every path, "
            "and only once it is suspended"};
  case ir::BlockKind::Event:
    return {"no later instant has it",
            "an event lasts for one instant: generate it in each instant until "
            "it is seen, or record it in a flag"};
  case ir::BlockKind::ThreadLimit:
    return {"the limit is reached, and no thread ends",
            "raise the limit, or let a thread end before this fork"};
  default:
    return {"no thread that is left ends the wait",
            "make sure that some thread ends this wait on every path"};
  }
}

/// Moves \p Remedy to the step at which the wake-up was missed, if the schedule
/// shows one.
Note adviceAtCause(const Story &S, const std::string &Remedy) {
  const StuckThread &Blamed = S.blamed();
  if (const std::optional<unsigned> Step = S.lastGivingUp())
    return {S.name(S.W.Schedule[*Step].Thread) + " " + S.actionPhrase(*Step) +
                " here, and then does not end the wait: " + Remedy,
            S.W.Schedule[*Step].Place};
  std::optional<unsigned> LastPost;
  unsigned Posts = 0;
  for (unsigned Step = 0; Step < S.W.Schedule.size(); ++Step)
    if (S.isOnSemaphore(S.W.Schedule[Step]) && S.isPost(Step) &&
        S.W.Schedule[Step].Place.Line != 0) {
      LastPost = Step;
      ++Posts;
    }
  if (LastPost)
    return {quote(Blamed.Object) + " is released only " +
                (Posts == 1 ? "once, here: "
                            : countOf(Posts, "time") + ", last here: ") +
                Remedy,
            S.W.Schedule[*LastPost].Place};
  if (const ScheduleStep *Key = S.key();
      Key && Key->Kind == Action::Write && Key->Place.Line != 0 &&
      S.lastStep([&](const ScheduleStep &Step) {
        return &Step < Key && Step.Kind == Action::Fork;
      }))
    return {"this is the last change to " + quote(Key->Object) + ": " + Remedy,
            Key->Place};
  for (const StuckThread &Other : drop_begin(S.W.Stuck))
    if (Other.At == Obstacle::Join && Other.Place.Line != 0 &&
        is_contained(Other.WaitsFor, Blamed.Thread))
      return {"end the wait before this join: " + Remedy, Other.Place};
  // With one other thread, it is clear who has failed to end the wait.
  if (const std::optional<unsigned> End =
          S.lastStep([&](const ScheduleStep &Step) {
            return Step.Kind == Action::End && Step.Place.Line != 0;
          });
      End && S.W.Threads.size() == 2)
    return {S.name(S.W.Schedule[*End].Thread) +
                " ends here, and leaves the other thread waiting: " + Remedy,
            S.W.Schedule[*End].Place};
  return {Remedy, Blamed.Place};
}

Diagnosis neverTrue(const Story &S) {
  const StuckThread &Blamed = S.blamed();
  const std::string Object = quote(Blamed.Object);
  std::string Reason = "no thread that is left notifies it";
  std::string Advice = "make sure that some thread notifies " + Object +
                       " on every path, and wait with a predicate";
  if (Blamed.At == Obstacle::Join) {
    Reason = "that thread never ends";
    Advice = "tell the thread to stop before joining it";
  } else if (Blamed.At != Obstacle::Sleep) {
    std::tie(Reason, Advice) = primitiveTrouble(Blamed);
  } else if (!S.W.Data.empty()) {
    const std::string State = S.finalState(S.W.Data);
    Reason = "its condition never comes true" +
             (State.empty() ? "" : " (" + State + ")");
    Advice = "on every path, some thread must change " +
             (S.W.Data.size() == 1 ? "" : std::string("one of ")) +
             quotedListOf(S.W.Data) + " and notify " + Object +
             "; or let the condition also test for the case in which none will";
  }
  const SourcePlace Caller =
      Blamed.Callers.empty() ||
              findWord(S.lineAt(Blamed.Place), identifierOf(Blamed.Object)) !=
                  StringRef::npos
          ? Blamed.Place
          : Blamed.Callers.front();
  return {opening(S) + ": " + Reason,
          adviceAtCause(S, Advice),
          {{Caller, "never " + identifierOf(Blamed.Object).str()}}};
}

} // namespace

CheckInfo info() {
  return {Fault::LostWakeup, "deadlock-lost-wakeup",
          "A thread waits, and the wake-up never comes.",
          "A condition variable does not remember a notification. A thread "
          "sleeps for ever if its condition changes without the mutex, if no "
          "notification follows the change, if the notification comes before "
          "the wait or wakes another thread, or if the condition never comes "
          "true. Change the condition under the mutex, notify after each "
          "change, and always wait with a predicate."};
}

Diagnosis diagnose(const Story &S) {
  const ScheduleStep *Key = S.key();
  // Two faulty writes that strand one wait are two findings.
  const auto WithKey = [&](Diagnosis D) {
    D.Parts = {partOf(S.blamed()), partOf(*Key)};
    return D;
  };
  if (S.W.Because == Cause::ChangedWithoutMutex && Key)
    return WithKey(changedWithoutMutex(S, *Key));
  if (S.W.Because == Cause::NoNotify && Key)
    return WithKey(noNotify(S, *Key));
  if (S.W.Because == Cause::WrongWaiter && Key)
    return WithKey(wrongWaiter(S, *Key));
  if (S.W.Because == Cause::NotifyBeforeWait)
    return notifyBeforeWait(S);
  return neverTrue(S);
}

} // namespace wakeproof::lost_wakeup
