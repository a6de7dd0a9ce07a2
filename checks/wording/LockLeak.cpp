#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::lock_leak {

CheckInfo info() {
  return {Fault::LockLeak, "deadlock-lock-leak",
          "A path leaves a lock held for good.",
          "An early return or an exception skips the unlock, so every later "
          "attempt to take the lock blocks. Hold the lock through a guard such "
          "as std::lock_guard, or unlock it on every path."};
}

Diagnosis diagnose(const Story &S) {
  const StuckThread &Blamed = S.blamed();
  const ScheduleStep *Key = S.key();
  const std::string &Object = Key ? Key->Object : Blamed.Object;
  const std::string Lock = quote(Object);
  const unsigned Holder = Key ? Key->Thread : Blamed.Thread;
  const std::optional<unsigned> Throw =
      S.lastStep([&](const ScheduleStep &Step) {
        return Step.Thread == Holder && Step.Kind == Action::Throw &&
               is_contained(Step.Held, Object);
      });
  const std::string Leak = (Throw ? "an exception" : "a path") +
                           std::string(" in ") + quote(S.name(Holder)) +
                           " leaves ";

  Diagnosis D;
  if (Blamed.At == Obstacle::None)
    D.Message = Leak + Lock + " locked for good";
  else
    D.Message = quote(S.name(Blamed.Thread)) + " can wait for ever " +
                S.awaited(Blamed) + ": " + Leak +
                (Blamed.Object == Object ? "it" : Lock) + " locked";
  const bool IsC = StringRef(S.keyPlace().File).ends_with(".c");
  D.Advice = {"unlock " + Lock + " on every path from here" +
                  (IsC ? "" : ", best through a guard such as std::lock_guard"),
              S.keyPlace()};
  // Where the function that locks is also the last to run, its exit is known.
  const std::optional<unsigned> End = S.lastStep([&](const ScheduleStep &Step) {
    return Key && Key->Callers.empty() && Step.Thread == Holder &&
           Step.Kind == Action::End && Step.Place.File == Key->Place.File &&
           Step.Place.Line > Key->Place.Line &&
           findWord(S.lineAt(Step.Place), "return") != StringRef::npos;
  });
  if (const std::optional<unsigned> Exit = Throw ? Throw : End;
      Exit && S.W.Schedule[*Exit].Place.Line != 0)
    D.Advice = {
        "unlock " + Lock + " before this " +
            (Throw ? "exception leaves" : "return") +
            (IsC ? "" : ", best through a guard such as std::lock_guard"),
        S.W.Schedule[*Exit].Place};
  // The lock that leaks is the fault, whoever then waits for it.
  D.Parts = {Key ? partOf(*Key) : partOf(Blamed)};
  D.Causes = {{S.keyPlace(), identifierOf(Object).str()}};
  if (!S.hasEnded(Blamed.Thread))
    D.LastDeed = "goes on without unlocking " + Lock;
  return D;
}

} // namespace wakeproof::lock_leak
