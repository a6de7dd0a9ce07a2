/// \file
/// Turns a checked `.proc` program into IR, by syntax-directed translation.
///
/// Invariant: each call of a definition stands in tail position, so the
/// interpreter may replace the caller's frame.

#ifndef WAKEPROOF_USAGE_SOLVER_PROC_LOWER_H
#define WAKEPROOF_USAGE_SOLVER_PROC_LOWER_H

#include "usage-solver/ir/IR.h"
#include "usage-solver/proc/Process.h"

namespace wakeproof::proc {

/// Takes a program that has passed check(). Every Call is directly followed by
/// a Return with no operand, so that the solver can reuse the frame.
ir::Module lower(const Program &P, llvm::StringRef File);

} // namespace wakeproof::proc

#endif
