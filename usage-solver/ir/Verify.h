/// \file
/// Checks what the solver takes for granted about a module.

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
