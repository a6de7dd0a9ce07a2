/// \file
/// Prints each object's usage in the notation of Laneve and Padovani. The usage
/// graph is projected onto the object, and equal usages are merged by partition
/// refinement.
///
/// Invariant: printing ends. A cycle becomes a recursion variable, and a term
/// that is too long is cut short.

#ifndef WAKEPROOF_USAGE_SOLVER_CALCULUS_NOTATION_H
#define WAKEPROOF_USAGE_SOLVER_CALCULUS_NOTATION_H

#include "usage-solver/calculus/UsageGraph.h"

namespace wakeproof {

/// One line for each object, such as `x: acq.(wait.rel | acq.notify.rel)`.
void printUsages(const UsageGraph &Graph, const Catalog &Names,
                 llvm::raw_ostream &OS);

} // namespace wakeproof

#endif
