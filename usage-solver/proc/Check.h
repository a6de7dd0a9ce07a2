/// \file
/// The static semantics of a `.proc` program: scopes, arities, and whether each
/// name is a number, an object or a thread. Those sorts are inferred by
/// unification.
///
/// Invariant: a program that passes can be lowered without further errors.

#ifndef WAKEPROOF_USAGE_SOLVER_PROC_CHECK_H
#define WAKEPROOF_USAGE_SOLVER_PROC_CHECK_H

#include "usage-solver/proc/Process.h"

namespace wakeproof::proc {

/// Reports the first unknown or duplicate name, wrong number of arguments, or
/// object that is used as a number or the other way round.
llvm::Error check(const Program &P, llvm::StringRef File);

} // namespace wakeproof::proc

#endif
