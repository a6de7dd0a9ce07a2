/// \file
/// Lowers the built-in operators. Integers are 64 bits wide, and are cut back
/// where the language defines that they wrap.

#ifndef WAKEPROOF_ANALYZER_LOWER_OPERATORS_H
#define WAKEPROOF_ANALYZER_LOWER_OPERATORS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

/// Whether \p E casts `bytes - size` to a class, other than with offsetof.
bool stepsBackToHeader(const clang::CastExpr *E);

class OperatorLowering : LoweringPart {
public:
  explicit OperatorLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// The place that was written, and its values before and after.
  struct Update {
    Operand Address, Old, New;
  };

  Operand unary(const clang::UnaryOperator *E);
  Operand binary(const clang::BinaryOperator *E);
  Update assign(const clang::BinaryOperator *E);
  Update increment(const clang::UnaryOperator *E);
  /// Lowers a condition to jumps, with short circuits.
  void branchOn(const clang::Expr *E, Label Then, Label Else);

  /// \p Type is that of the result.
  Operand arithmetic(clang::BinaryOperatorKind Kind, Operand Left,
                     Operand Right, clang::QualType Type);
  /// \p Type is that of the operands.
  Operand compare(clang::BinaryOperatorKind Kind, Operand Left, Operand Right,
                  clang::QualType Type);
  /// Cuts \p Value to the width of \p Type, if that is unsigned.
  Operand wrapAround(Operand Value, clang::QualType Type);
  /// Cuts \p Value to the width of \p Field, if that is a bit-field.
  Operand fitBitField(Operand Value, const clang::FieldDecl *Field);

private:
  /// Lowers `pointer - offsetof(...)`. Returns nothing for other expressions.
  std::optional<Operand> lowerContainerOf(const clang::BinaryOperator *E);
  Update modify(const clang::Expr *Target,
                llvm::function_ref<Operand(Operand)> Compute);
};

} // namespace wakeproof::lower

#endif
