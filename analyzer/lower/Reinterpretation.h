/// \file
/// Lowers what sees memory under another type than it was written with: casts
/// between an object and its first member, and copies of bytes.

#ifndef WAKEPROOF_ANALYZER_LOWER_REINTERPRETATION_H
#define WAKEPROOF_ANALYZER_LOWER_REINTERPRETATION_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

/// The expression before it was converted to a pointer to void or to bytes.
const clang::Expr *typedPointer(const clang::Expr *E);

class ReinterpretationLowering : LoweringPart {
public:
  explicit ReinterpretationLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// Yields \p Address, which is that of a \p From, as that of a \p To.
  Operand castAddress(Operand Address, clang::QualType From,
                      clang::QualType To);
  /// Lowers a call of memcpy() whose two sides do not show the same type.
  void copyBytes(const clang::CallExpr *E, llvm::ArrayRef<Operand> Args);

  bool containsPointer(clang::QualType Type);

private:
  /// The first member of \p Type, the first member of that, and so on.
  llvm::SmallVector<const clang::FieldDecl *>
  firstMembers(clang::QualType Type);
};

} // namespace wakeproof::lower

#endif
