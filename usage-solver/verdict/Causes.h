/// \file
/// Explains a lost wake-up. It scans the replayed schedule backward from the
/// wait, for the last write to what the predicate reads and for the last
/// notification.
///
/// Invariant: the cause only affects the wording. That the thread is stuck has
/// been decided before.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_CAUSES_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_CAUSES_H

#include "usage-solver/verdict/Replay.h"
#include "usage-solver/verdict/WaitForGraph.h"

namespace wakeproof {

struct Explanation {
  Cause Because = Cause::None;
  /// A line of the replay.
  std::optional<unsigned> KeyStep;
  llvm::SmallSetVector<CellId, 4> Data;
};

/// Why thread \p Who of \p History, which is \p W, is not woken.
Explanation explainLostWakeup(const Exploration &Run, const Replay &History,
                              unsigned Who, const Waiter &W);

} // namespace wakeproof

#endif
