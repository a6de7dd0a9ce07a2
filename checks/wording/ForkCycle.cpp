#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::fork_cycle {

CheckInfo info() {
  return {Fault::ForkCycle, "deadlock-fork-cycle",
          "A new thread shares more than one object with its parent.",
          "Threads that share at most one object at each fork cannot wait for "
          "each other in a circle. A fork that breaks this rule need not hang, "
          "but its objects cannot be checked one by one. Guard the shared data "
          "with one lock. Reported only with --strict."};
}

Diagnosis diagnose(const Story &S) {
  const ScheduleStep *Fork = S.key();
  const std::string Child = Fork && !Fork->Others.empty()
                                ? quote(S.name(Fork->Others.front()))
                                : "the thread that it starts";
  const std::string Shared =
      S.W.Data.empty() ? "several objects" : quotedListOf(S.W.Data);
  return {quote(S.name(Fork ? Fork->Thread : S.blamed().Thread)) + " and " +
              Child + " share " + Shared + ", but the fork rule allows one",
          {"let the two threads share one object only; this is no hang by "
           "itself",
           S.keyPlace()},
          {{S.keyPlace(), ""}},
          Fork ? "" : "starts a thread"};
}

} // namespace wakeproof::fork_cycle
