/// \file
/// What a `.proc` program must satisfy beyond its grammar.

#ifndef WAKEPROOF_USAGE_SOLVER_PROC_CHECK_H
#define WAKEPROOF_USAGE_SOLVER_PROC_CHECK_H

#include "usage-solver/proc/Process.h"

namespace wakeproof::proc {

/// Reports the first unknown or duplicate name, wrong number of arguments, or
/// object that is used as a number or the other way round.
llvm::Error check(const Program &P, llvm::StringRef File);

} // namespace wakeproof::proc

#endif
