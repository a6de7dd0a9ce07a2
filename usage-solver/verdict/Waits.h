/// \file
/// Measures coverage: which waits an entry has, and which of them a search has
/// reached.
///
/// Invariant: a wait stands where the user's code calls the library or a
/// wrapper of it, and never inside the library.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_WAITS_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_WAITS_H

#include "usage-solver/interpreter/TransitionCache.h"

namespace wakeproof {

/// The waits at which some of \p States stand.
std::vector<SourcePlace> waitsAmong(const TransitionCache &Transitions,
                                    llvm::ArrayRef<StateId> States);
std::vector<SourcePlace> waitsIn(const Program &P);

} // namespace wakeproof

#endif
