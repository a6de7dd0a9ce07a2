#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::starvation {

CheckInfo info() {
  return {Fault::Starvation, "deadlock-starvation",
          "An endless run that the chosen fairness allows never lets a thread "
          "on.",
          "Some schedule would let the thread on, but the scheduler need never "
          "pick it. Serve waiting threads in order, for example with tickets, "
          "or block instead of polling. Reported only with --fairness."};
}

Diagnosis diagnose(const Story &S) {
  const StuckThread &Blamed = S.blamed();
  const std::string Plight = S.plight(Blamed);
  return {quote(S.name(Blamed.Thread)) + " can starve: it " +
              (Plight.empty() ? "never gets on" : Plight) +
              " while the same steps repeat for ever",
          {Blamed.At == Obstacle::Loop
               ? "block instead of polling, or let the threads take turns"
               : "serve waiting threads in order, for example with tickets",
           Blamed.Place},
          {{Blamed.Place, ""}},
          "never gets on"};
}

} // namespace wakeproof::starvation
