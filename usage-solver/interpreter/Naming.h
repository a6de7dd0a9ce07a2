/// \file
/// Gives the names that the source uses to the objects and threads that the
/// catalog has numbered. An object is named by its access path, and a thread by
/// the function that it runs.
///
/// Invariant: naming changes nothing in the catalog.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_NAMING_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_NAMING_H

#include "usage-solver/interpreter/Edge.h"

namespace wakeproof {

enum class Detail : uint8_t {
  Short,     ///< `mutex_`
  Qualified, ///< `pool.mutex_`
  Unique,    ///< `Node#2.mutex_`
  Internal,  ///< With the fields of models and the solver's own cells.
};

/// What an object is called that the source does not name.
constexpr llvm::StringLiteral Unnamed = "object";

std::string nameOf(const Catalog &Names, CellId C, Detail How);
std::string describe(const Catalog &Names, Value V);
/// As in `acq(x)`.
std::string describe(const Catalog &Names, Act A);
/// The paper's word for the prefix.
llvm::StringRef prefixOf(Act::Sort Kind);
/// After the function that a thread starting at \p First runs.
/// A lambda has no name, so \p Handle, the variable of its thread, stands in.
std::string threadName(const Program &P, Site First,
                       llvm::StringRef Handle = "");

} // namespace wakeproof

#endif
