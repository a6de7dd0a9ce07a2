#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::misuse {
namespace {

struct Words {
  std::string Deed;
  std::string Advice;
};

Words wordsFor(ir::MisuseKind Kind, const StuckThread &Blamed) {
  const auto Called = [&](StringRef Otherwise) {
    return Blamed.Object.empty() ? Otherwise.str() : quote(Blamed.Object);
  };
  const std::string Mutex =
      Blamed.Mutex.empty() ? "its mutex" : quote(Blamed.Mutex);
  switch (Kind) {
  case ir::MisuseKind::UnlockWithoutLock:
    return {"unlocks " + Called("a lock") + " without holding it",
            "unlock only on the paths, and in the thread, that took the lock"};
  case ir::MisuseKind::WaitWithoutLock:
    return {"waits on " + Called("a condition variable") + " without holding " +
                Mutex,
            "lock the mutex before the wait"};
  case ir::MisuseKind::NotifyWithoutLock:
    return {"notifies " + Called("an object") + " without holding it",
            "acquire the object before notifying it"};
  case ir::MisuseKind::TwoMutexes:
    return {"waits on " + Called("a condition variable") +
                " with another mutex than a thread that sleeps on it",
            "use one mutex for all waits on a condition variable"};
  case ir::MisuseKind::SuspendNotActive:
    return {"suspends a thread that is suspended or has ended",
            "suspend only a thread that is active"};
  case ir::MisuseKind::ResumeNotSuspended:
    return {"resumes a thread that is not suspended",
            "make sure that the thread is suspended before resuming it"};
  case ir::MisuseKind::JoinNotJoinable:
    return {"joins " + Called("a thread") + ", which is not joinable",
            "join a thread once, and only if it was started and not detached"};
  case ir::MisuseKind::DetachNotJoinable:
    return {"detaches " + Called("a thread") + ", which is not joinable",
            "detach a thread once, and only if it was started and not joined"};
  case ir::MisuseKind::JoinSelf:
    return {"joins itself",
            "let another thread join it, or detach it when it is the caller"};
  case ir::MisuseKind::JoinableDestroyed:
    return {"destroys " + Called("a thread object") +
                " while it is joinable, which calls std::terminate",
            "join or detach the thread on every path, or use std::jthread"};
  case ir::MisuseKind::DestroyedUnderSleeper:
    return {"destroys " + Called("a condition variable") +
                " while a thread sleeps on it",
            "wake the sleepers and join them before the condition variable is "
            "destroyed"};
  }
  llvm_unreachable("unknown misuse");
}

} // namespace

CheckInfo info() {
  return {Fault::Misuse, "deadlock-misuse",
          "A lock, condition variable or thread is used in a way that is "
          "undefined or fatal.",
          "A thread unlocks or waits without the lock, waits on one condition "
          "variable with two mutexes, joins a thread that is not joinable, "
          "destroys a joinable thread, or destroys a condition variable under "
          "a sleeper. The program may hang, throw or end at once."};
}

Diagnosis diagnose(const Story &S) {
  const StuckThread &Blamed = S.blamed();
  const Words Said = wordsFor(S.W.Misuse, Blamed);
  return {quote(S.name(Blamed.Thread)) + " " + Said.Deed,
          {Said.Advice, Blamed.Place},
          {{Blamed.Place, std::to_string(static_cast<int>(S.W.Misuse))}},
          Said.Deed};
}

} // namespace wakeproof::misuse
