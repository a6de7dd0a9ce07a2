/// \file
/// What each check says about a witness. Each has a source file of its name.

#ifndef WAKEPROOF_CHECKS_WORDING_DIAGNOSIS_H
#define WAKEPROOF_CHECKS_WORDING_DIAGNOSIS_H

#include "checks/Check.h"
#include "checks/Finding.h"
#include "checks/wording/Story.h"

namespace wakeproof {

/// Two findings of one check that share a CauseKey have one cause.
struct CauseKey {
  SourcePlace Place;
  std::string Detail;

  auto operator<=>(const CauseKey &) const = default;
};

struct Diagnosis {
  std::string Message;
  Note Advice;
  std::vector<CauseKey> Causes;
  /// What the blamed thread does last, if it is not blocked.
  std::string LastDeed;
  /// Empty if the blamed thread's statement is the only one.
  std::vector<FaultPart> Parts;
};

namespace lost_wakeup {
CheckInfo info();
Diagnosis diagnose(const Story &S);
} // namespace lost_wakeup

namespace lock_cycle {
CheckInfo info();
Diagnosis diagnose(const Story &S);
} // namespace lock_cycle

namespace self_lock {
CheckInfo info();
Diagnosis diagnose(const Story &S);
} // namespace self_lock

namespace lock_leak {
CheckInfo info();
Diagnosis diagnose(const Story &S);
} // namespace lock_leak

namespace livelock {
CheckInfo info();
Diagnosis diagnose(const Story &S);
} // namespace livelock

namespace misuse {
CheckInfo info();
Diagnosis diagnose(const Story &S);
} // namespace misuse

namespace starvation {
CheckInfo info();
Diagnosis diagnose(const Story &S);
} // namespace starvation

namespace fork_cycle {
CheckInfo info();
Diagnosis diagnose(const Story &S);
} // namespace fork_cycle

namespace callback_under_lock {
CheckInfo info();
Diagnosis diagnose(const Story &S);
} // namespace callback_under_lock

Diagnosis diagnose(const Story &S);

FaultPart partOf(const StuckThread &Stuck);
FaultPart partOf(const ScheduleStep &Step);

/// \p W without the stuck threads that have no part in its fault, such as
/// workers that wait for work.
Witness withoutIdleThreads(Witness W);

std::vector<BlockedThread> blockedThreads(const Story &S);

/// Words all of a finding but its entry, blocked threads, fingerprint and
/// repair.
Finding describe(const Story &S, const Diagnosis &D);

} // namespace wakeproof

#endif
