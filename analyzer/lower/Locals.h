/// \file
/// Gives parameters, local variables and captures their addresses. A reference
/// has the address of what it refers to.

#ifndef WAKEPROOF_ANALYZER_LOWER_LOCALS_H
#define WAKEPROOF_ANALYZER_LOWER_LOCALS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class LocalVariables : LoweringPart {
public:
  explicit LocalVariables(FunctionLowering &F) : LoweringPart(F) {}

  /// Also finds a lambda's captures, and its `this`.
  void bindParameters();
  /// Allocates the variables in \p S whose declaration a jump can pass.
  void allocateBypassed(const clang::Stmt *S);
  /// Lowers a declaration in a block, whatever its storage is.
  void declare(const clang::VarDecl *Variable);
  /// Lowers the declaration of an automatic variable.
  void declareLocal(const clang::VarDecl *Variable);
  void bind(const clang::ValueDecl *D, Operand Address) {
    Addresses[D] = Address;
  }
  /// Returns nothing if \p D is neither bound nor captured.
  std::optional<Operand> addressOf(const clang::ValueDecl *D);

private:
  /// Gives a scalar without an initializer any value, if it may be read so.
  void leaveUnset(const clang::VarDecl *Variable, Operand Address);

  std::optional<llvm::DenseSet<const clang::VarDecl *>> Unset;
  llvm::DenseMap<const clang::ValueDecl *, Operand> Addresses;
  llvm::DenseMap<const clang::ValueDecl *, clang::FieldDecl *> Captures;
  /// The variables that allocateBypassed() has given an address.
  llvm::DenseSet<const clang::VarDecl *> Bypassed;
};

} // namespace wakeproof::lower

#endif
