/// \file
/// Checks the fork rule of Laneve and Padovani's type system: a new thread and
/// its parent have at most one live object in common. The threads and objects
/// then form a forest, so no cycle of waits can span several objects.
///
/// Invariant: breaking the rule is no hang in itself, so it is reported only
/// under SolverOptions::Strict.

#ifndef WAKEPROOF_USAGE_SOLVER_CALCULUS_FORKRULE_H
#define WAKEPROOF_USAGE_SOLVER_CALCULUS_FORKRULE_H

#include "usage-solver/calculus/UsageGraph.h"

namespace wakeproof {

/// One for each fork in the source that breaks the rule. A thread's live
/// objects include those of the threads that it has yet to fork. The end of the
/// new thread counts as an object if the parent joins it while others may need
/// the parent.
std::vector<Witness> checkForkRule(Exploration &Run);

} // namespace wakeproof

#endif
