/// \file
/// What the parts of a FunctionLowering have in common.

#ifndef WAKEPROOF_ANALYZER_LOWER_LOWERINGPART_H
#define WAKEPROOF_ANALYZER_LOWER_LOWERINGPART_H

#include "analyzer/lower/UnitLowering.h"

#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

namespace wakeproof::lower {

class FunctionLowering;

/// Emits some code when it is called.
using Action = llvm::function_ref<void()>;
using Operands = llvm::SmallVector<Operand, 4>;

/// A part lowers one group of constructs, and owns the state that they need.
/// The constructs of C++ nest freely, so a part reaches the others through F.
class LoweringPart {
public:
  LoweringPart(const LoweringPart &) = delete;
  LoweringPart &operator=(const LoweringPart &) = delete;

protected:
  explicit LoweringPart(FunctionLowering &F);

  FunctionLowering &F;
  UnitLowering &Unit;
  clang::ASTContext &Context;
  Emitter &Code;
};

} // namespace wakeproof::lower

#endif
