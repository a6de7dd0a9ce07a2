/// \file
/// Lowers expressions to the address of what they denote.

#ifndef WAKEPROOF_ANALYZER_LOWER_ADDRESSES_H
#define WAKEPROOF_ANALYZER_LOWER_ADDRESSES_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class AddressLowering : LoweringPart {
public:
  explicit AddressLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// A prvalue is given a temporary.
  Operand address(const clang::Expr *E);
  Operand addressOfMember(const clang::MemberExpr *E);
  /// Yields the address of the object before `.`, `->`, `.*` or `->*`.
  Operand objectOf(const clang::Expr *Base);
  /// Builds \p E in a new object, which dies with the full-expression.
  Operand temporary(const clang::Expr *E, const llvm::Twine &Name = "");

private:
  Operand addressOfDecl(const clang::ValueDecl *D);
  Operand addressOfCast(const clang::CastExpr *E);
  Operand addressOfTypeInfo(const clang::CXXTypeidExpr *E);
  Operand materialize(const clang::MaterializeTemporaryExpr *E);
};

} // namespace wakeproof::lower

#endif
