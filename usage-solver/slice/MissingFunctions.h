/// \file
/// Lists the functions that an entry calls and that have neither a body nor a
/// model. Such a function may hang by itself, whatever it is given.
///
/// Invariant: the C and C++ libraries, and functions whose annotations say what
/// they lock, are never listed.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_MISSING_FUNCTIONS_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_MISSING_FUNCTIONS_H

#include "usage-solver/slice/ControlFlow.h"

namespace wakeproof {

struct MissingFunction {
  llvm::StringRef Name;
  /// The first call of it.
  SourcePlace Place;
};

/// Each name once, in the order in which the call graph met them.
std::vector<MissingFunction> findMissingFunctions(const CallGraph &Graph,
                                                  ControlFlow &Flow);

/// As in "'a', 'b' and 'c'".
std::string listNames(llvm::ArrayRef<MissingFunction> Functions);

} // namespace wakeproof

#endif
