/// \file
/// Confirms the candidates that one thread commits alone: a leak, a release or
/// a wait without the lock, a second lock, and a callback under a lock.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_SINGLETHREADFAULTS_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_SINGLETHREADFAULTS_H

#include "usage-solver/confirm/LockRuns.h"

namespace wakeproof::sites {

Confirmation confirmLeak(LockRuns &Runs, const Imbalance &Leak);
/// For an ExtraRelease or a WaitWithoutLock.
Confirmation confirmMisuse(LockRuns &Runs, const Imbalance &Misuse);
/// Whether the holder of \p Outer can get to a site of its class, and find that
/// it is the same lock. With \p Levels, callers may say so.
Confirmation confirmSelfLock(LockRuns &Runs, const Hold &Outer,
                             unsigned Levels);
/// Whether a callback from outside runs under \p Edge's lock, and hangs if it
/// calls a public function.
Confirmation confirmCallback(LockRuns &Runs, const OrderEdge &Edge);

} // namespace wakeproof::sites

#endif
