#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

using namespace llvm;

namespace wakeproof::callback_under_lock {

CheckInfo info() {
  return {Fault::CallbackUnderLock, "deadlock-callback-under-lock",
          "A callback from outside runs under a lock.",
          "The project calls a function that its user supplies while it holds "
          "a lock. If that function calls back into the project, it can take "
          "the same lock and hang. Copy what the callback needs, release the "
          "lock, and then call it. This check is off by default."};
}

Diagnosis diagnose(const Story &S) {
  const StuckThread &Blamed = S.blamed();
  const std::string Lock = quote(Blamed.Object);
  const std::string Method =
      S.W.Data.empty() ? "back in" : quote(S.W.Data.front());
  return {quote(S.name(Blamed.Thread)) + " runs a callback while it holds " +
              Lock + ": the callback hangs if it calls " + Method,
          {"release " + Lock + " before this call, or say in the interface " +
               "that the callback must not call " + Method,
           S.keyPlace()},
          {{S.keyPlace(), identifierOf(Blamed.Object).str()}},
          /*LastDeed=*/"",
          {partOf(Blamed), {S.keyPlace()}}};
}

} // namespace wakeproof::callback_under_lock
