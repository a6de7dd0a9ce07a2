/// \file
/// Gives each wait and each join a verdict.
///
/// A wait is decided alone, on its monitor. The search runs one role against
/// one sleeper, so it gives at best `bounded`. A join is as good as the waits
/// of the thread that it joins.

#ifndef WAKEPROOF_USAGE_SOLVER_SITES_WAITJUDGE_H
#define WAKEPROOF_USAGE_SOLVER_SITES_WAITJUDGE_H

#include "usage-solver/confirm/SiteLimit.h"
#include "usage-solver/monitors/Monitor.h"

namespace wakeproof::sites {

class WaitJudge {
public:
  /// Adds its findings to \p Witnesses. Unless \p SeesAllCode, another file may
  /// notify.
  WaitJudge(LockRuns &Runs, bool SeesAllCode, std::vector<Witness> &Witnesses);

  SiteLimit limitOf(const NamedOperation &Site) const;

private:
  SiteLimit judgeWait(const NamedOperation &Wait);
  SiteLimit judgeMonitor(Monitor &Waits);
  SiteLimit judgeJoin(const NamedOperation &Join) const;
  bool isNeverNotified(const NamedOperation &Wait) const;

  LockRuns &Runs;
  const TypedProject &Typed;
  const bool SeesAllCode;
  std::vector<Witness> &Witnesses;
  std::map<CodePoint, SiteLimit> Limits;
};

} // namespace wakeproof::sites

#endif
