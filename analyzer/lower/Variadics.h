/// \file
/// Lowers variadic functions: the program's own, and sprintf.

#ifndef WAKEPROOF_ANALYZER_LOWER_VARIADICS_H
#define WAKEPROOF_ANALYZER_LOWER_VARIADICS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

/// How many variadic arguments are followed.
constexpr unsigned VariadicParams = 12;

class VariadicLowering : LoweringPart {
public:
  explicit VariadicLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// Adds parameters for the variadic arguments. It must be called before
  /// anything takes a register.
  void declareParams(const clang::Stmt *Body);
  /// Lowers va_start or va_copy.
  void startArguments(const clang::CallExpr *E, bool IsCopy);
  Operand nextArgument(const clang::VAArgExpr *E);
  /// Lowers sprintf or snprintf, if the format is a simple one.
  std::optional<Operand> printToBuffer(const clang::CallExpr *E, bool HasSize);
};

} // namespace wakeproof::lower

#endif
