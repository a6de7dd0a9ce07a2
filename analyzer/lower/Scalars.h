/// \file
/// Lowers expressions of scalar type, and the forms that all types share.

#ifndef WAKEPROOF_ANALYZER_LOWER_SCALARS_H
#define WAKEPROOF_ANALYZER_LOWER_SCALARS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

/// The expression that \p E merely wraps, or null.
const clang::Expr *wrappedExpression(const clang::Expr *E);
/// Whether the IR computes with this floating-point type.
bool isFollowedReal(clang::QualType Type);

class ScalarLowering : LoweringPart {
public:
  explicit ScalarLowering(FunctionLowering &F) : LoweringPart(F) {}

  Operand value(const clang::Expr *E);
  /// Yields the address of a glvalue or of a class value, else the value.
  Operand evaluate(const clang::Expr *E);
  void discard(const clang::Expr *E);
  /// Returns the value of a constant integer expression, and emits nothing.
  std::optional<Operand> fold(const clang::Expr *E);
  /// Lowers the forms that yield one of their operands, whatever its type is,
  /// by calling \p Part. Returns nothing for other expressions.
  std::optional<Operand>
  forwardToOperand(const clang::Expr *E,
                   llvm::function_ref<Operand(const clang::Expr *)> Part);
  Operand placeholder(const clang::OpaqueValueExpr *E);
  Operand dynamicCast(const clang::CXXDynamicCastExpr *E);

  Operand convert(Operand Value, clang::QualType From, clang::QualType To);
  /// Yields any value of an arithmetic or enumeration type.
  Operand input(clang::QualType Type, const llvm::Twine &Source);
  /// \p Type is that of the result.
  Operand real(ir::RealOp Is, llvm::ArrayRef<Operand> Args,
               clang::QualType Type);

private:
  std::optional<Operand> lowerRealConstant(const clang::Expr *E);
  Operand read(const clang::Expr *E);
  Operand castValue(const clang::CastExpr *E);
  Operand
  lowerConditional(const clang::AbstractConditionalOperator *E,
                   llvm::function_ref<Operand(const clang::Expr *)> Part);
};

} // namespace wakeproof::lower

#endif
