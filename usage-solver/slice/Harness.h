/// \file
/// Builds the first function of an entry, its test harness. That initializes
/// the globals, and then runs main or a synthesized client.
///
/// Invariant: a harness is marked as library code, so no message points into
/// it.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_HARNESS_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_HARNESS_H

#include "usage-solver/slice/ModuleView.h"

namespace wakeproof {

/// For an entry of kind Main or Process.
ir::Symbol addProgramHarness(ModuleView &View, const ir::Entry &E);

/// A function of (threads, calls). It constructs an instance, calls each of \p
/// SetUp once, lets each thread make up to that many calls of \p Methods, joins
/// them, and keeps or destroys it.
ir::Symbol addClientHarness(ModuleView &View, const ir::Entry &E,
                            llvm::ArrayRef<ir::Symbol> Methods,
                            llvm::ArrayRef<ir::Symbol> SetUp = {});

} // namespace wakeproof

#endif
