#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::self_lock {

CheckInfo info() {
  return {Fault::SelfLock, "deadlock-self-lock",
          "A thread takes a lock that it already holds.",
          "A lock that is not recursive blocks its own holder. This often "
          "happens when a method that holds the lock calls a public method or "
          "a callback. Release the lock before the call, or move the work into "
          "a helper that expects the lock to be held."};
}

Diagnosis diagnose(const Story &S) {
  const StuckThread &Blamed = S.blamed();
  const std::string Thread = quote(S.name(Blamed.Thread));
  const std::string Lock = quote(Blamed.Object);
  Diagnosis D;
  D.Causes = {{S.keyPlace(), identifierOf(Blamed.Object).str()}};
  D.Parts = {partOf(Blamed)};
  if (S.key())
    D.Parts.push_back(partOf(*S.key()));
  if (Blamed.At == Obstacle::Once) {
    D.Message = Thread + " can wait for ever for the one-time initialization " +
                "of " + Lock + ", which it is running itself";
    D.Advice = {"keep the initializer of " + Lock + " from reaching this again",
                Blamed.Place};
    return D;
  }
  if (Blamed.At != Obstacle::Lock) {
    D.Message = Thread + " can wait for ever " + S.awaited(Blamed) +
                ", which depends on " + Thread + " itself";
    D.Advice = {"release what the thread holds before this wait, or let "
                "another thread wait here",
                Blamed.Place};
    return D;
  }
  D.Message = Thread + " locks " + Lock + " while it already holds it";
  if (S.key() && S.key()->Kind == Action::LockShared)
    D.Advice = {"a shared lock cannot be upgraded: release it first, or take " +
                    Lock + " exclusively here",
                S.keyPlace()};
  else
    D.Advice = {"release " + Lock +
                    " before it is taken again, or move the inner work into a "
                    "function that expects it to be held",
                S.keyPlace()};
  return D;
}

} // namespace wakeproof::self_lock
