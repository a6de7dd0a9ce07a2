/// \file
/// Prints each function's usage of each object in the paper's notation.
///
/// A choice `+` separates the ways through the function, and `0` is one that
/// leaves the object alone. A wait in a loop is `μa.(wait.a + ...)`.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_USAGENOTATION_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_USAGENOTATION_H

#include "usage-solver/typing/TypedProject.h"

namespace wakeproof::sites {

void printUsages(const TypedProject &Typed, llvm::raw_ostream &OS);

} // namespace wakeproof::sites

#endif
