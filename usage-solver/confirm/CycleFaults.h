/// \file
/// Confirms the candidates in which threads wait for each other: a cycle of
/// locks, and a join or a wait under a lock that the other side needs.
///
/// Each thread runs in turn up to the operation that blocks it, all in one
/// memory. No thread passes a wait on its way, since that would need the help
/// of a thread that the witness does not show.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_CYCLEFAULTS_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_CYCLEFAULTS_H

#include "usage-solver/confirm/LockRuns.h"

namespace wakeproof::sites {

/// Whether a thread can hold \p Edge's outer lock and get to a site of \p
/// Inner.
SearchResult confirmEdge(LockRuns &Runs, const OrderEdge &Edge, ClassId Inner);
/// Each edge's inner lock is the next one's outer lock.
Confirmation confirmCycle(LockRuns &Runs,
                          llvm::ArrayRef<const OrderEdge *> Cycle);
Confirmation confirmJoinUnderLock(LockRuns &Runs, const OrderEdge &Edge);
Confirmation confirmWaitUnderLock(LockRuns &Runs, const OrderEdge &Edge);

} // namespace wakeproof::sites

#endif
