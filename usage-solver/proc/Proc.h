/// \file
/// The entry point for `.proc` files, which hold the calculus of usages as
/// text. It parses, checks and lowers one.
///
/// Invariant: the module has one entry, of kind Process.

#ifndef WAKEPROOF_USAGE_SOLVER_PROC_PROC_H
#define WAKEPROOF_USAGE_SOLVER_PROC_PROC_H

#include "usage-solver/ir/IR.h"

#include "llvm/Support/Error.h"

namespace wakeproof {

/// Decodes, parses, checks and lowers a file. The module has one entry, a
/// process called "main". An error reads `File:line:column: error: ...`, or
/// `File: error: ...` if the bytes are not text.
llvm::Expected<ir::Module> parseProc(llvm::StringRef Bytes,
                                     llvm::StringRef File);

} // namespace wakeproof

#endif
