/// \file
/// Lowers the calls that become instructions in place: the compiler's builtins,
/// the C functions whose meaning depends on the types at the call, and the
/// intrinsics of the models.

#ifndef WAKEPROOF_ANALYZER_LOWER_BUILTINS_H
#define WAKEPROOF_ANALYZER_LOWER_BUILTINS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class BuiltinLowering : LoweringPart {
public:
  explicit BuiltinLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// Returns nothing if the call is an ordinary one.
  std::optional<Operand> lowerBuiltin(const clang::FunctionDecl *Function,
                                      const clang::CallExpr *E);
  /// \p Name is what follows `__wakeproof_ir_`.
  Operand lowerIntrinsic(llvm::StringRef Name, const clang::CallExpr *E);

private:
  std::optional<Operand> memoryBuiltin(llvm::StringRef Name,
                                       const clang::CallExpr *E);
  Operand fillOrCopy(llvm::StringRef Name, const clang::CallExpr *E);
  /// Returns nothing unless the call shows the type of the elements.
  std::optional<Operand> sortOrSearch(llvm::StringRef Name,
                                      const clang::CallExpr *E);
  /// Returns nothing unless the intrinsic asks about the program's types or
  /// features.
  std::optional<Operand> answerQuery(llvm::StringRef Name,
                                     const clang::CallExpr *E);
  Operand checkedArithmetic(BinaryOp Is, const clang::CallExpr *E);
};

} // namespace wakeproof::lower

#endif
