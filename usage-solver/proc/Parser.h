/// \file
/// Reads the text of a `.proc` file by recursive descent.
///
/// Invariant: nesting is limited, so that no walk over the tree overflows the
/// stack.

#ifndef WAKEPROOF_USAGE_SOLVER_PROC_PARSER_H
#define WAKEPROOF_USAGE_SOLVER_PROC_PARSER_H

#include "usage-solver/proc/Process.h"

namespace wakeproof::proc {

constexpr unsigned Version = 1;

/// How deep forks, branches, parentheses and operators may nest. Every pass
/// over the tree recurses this deep.
constexpr unsigned MaxNesting = 256;

/// Takes valid UTF-8, and reports the first error.
llvm::Expected<Program> parseProgram(llvm::StringRef Text,
                                     llvm::StringRef File);

} // namespace wakeproof::proc

#endif
