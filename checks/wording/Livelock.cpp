#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::livelock {

CheckInfo info() {
  return {Fault::Livelock, "deadlock-livelock",
          "A thread polls or spins, and no schedule lets it out.",
          "The loop has an exit, but the threads that could open it have "
          "ended, are blocked, or wait for the spinning thread. Make sure that "
          "what the loop tests changes on every path, and hold nothing in the "
          "loop that the other thread needs."};
}

Diagnosis diagnose(const Story &S) {
  const StuckThread &Blamed = S.blamed();
  std::vector<std::string> Tested = S.W.Data;
  if (Tested.empty() && !Blamed.Object.empty())
    Tested.push_back(Blamed.Object);
  const std::string State = S.finalState(Tested);
  const std::string Names = quotedListOf(Tested);

  Diagnosis D;
  D.Message = quote(S.name(Blamed.Thread)) + " can spin for ever: " +
              (State.empty() ? Names + " never lets it out"
                             : State + ", and no thread lets it out");
  D.Advice = {"make sure that another thread can change " + Names +
                  " on every path, or give the loop another way out",
              Blamed.Place};
  if (Tested.empty()) {
    D.Message = quote(S.name(Blamed.Thread)) +
                " can loop for ever: no schedule leads out of this loop";
    D.Advice.Text = "give the loop an exit, such as a stop flag that is set "
                    "before anyone waits for the thread";
  }
  for (const StuckThread &Other : drop_begin(S.W.Stuck))
    if (Other.At == Obstacle::Lock && is_contained(Blamed.Held, Other.Object))
      D.Advice.Text = "release " + quote(Other.Object) +
                      " while polling: " + S.name(Other.Thread) + " needs it";
  if (S.W.Because == Cause::NeverYields) {
    D.Message = quote(S.name(Blamed.Thread)) +
                " can spin for ever: under this scheduler, a thread that is "
                "ready never gets its turn";
    D.Advice.Text = "yield or block in this loop, or among fair threads "
                    "cooperate, so that the others can run";
  }
  D.Causes = {{Blamed.Place, ""}};
  return D;
}

} // namespace wakeproof::livelock
