/// \file
/// Lowers inline assembly, one instruction at a time. Code that runs straight
/// through only changes its operands, to values that are not followed. Code
/// that may jump, block or synchronize is unsupported.

#ifndef WAKEPROOF_ANALYZER_LOWER_ASSEMBLY_H
#define WAKEPROOF_ANALYZER_LOWER_ASSEMBLY_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

void lowerAssembly(FunctionLowering &F, const clang::AsmStmt *S);

} // namespace wakeproof::lower

#endif
