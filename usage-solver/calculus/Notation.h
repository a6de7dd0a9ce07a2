/// \file
/// Each object's usage in the paper's notation.

#ifndef WAKEPROOF_USAGE_SOLVER_CALCULUS_NOTATION_H
#define WAKEPROOF_USAGE_SOLVER_CALCULUS_NOTATION_H

#include "usage-solver/calculus/UsageGraph.h"

namespace wakeproof {

/// One line for each object, such as `x: acq.(wait.rel | acq.notify.rel)`.
void printUsages(const UsageGraph &Graph, const Catalog &Names,
                 llvm::raw_ostream &OS);

} // namespace wakeproof

#endif
