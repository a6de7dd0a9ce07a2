/// \file
/// Checks what the solver takes for granted about a module: that each
/// instruction is well formed, and that each index is in range. A module that
/// is read from a summary or from text has passed this check. It says nothing
/// of the values that the code computes.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_VERIFY_H
#define WAKEPROOF_USAGE_SOLVER_IR_VERIFY_H

#include "usage-solver/ir/IR.h"

#include "llvm/Support/Error.h"

namespace wakeproof::ir {

/// The most registers that a function may have.
constexpr uint32_t MaxRegs = 1U << 22;

/// Reports the first bad operand count, register, label, symbol or mode, name
/// that is defined twice, or function that can run past its end. A name may
/// lack a definition, since another module may hold it.
llvm::Error verify(const Module &M);

} // namespace wakeproof::ir

#endif
