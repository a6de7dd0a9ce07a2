/// \file
/// Lowers calls: direct, virtual and through pointers. CallFrame.h gives the
/// order of the arguments.

#ifndef WAKEPROOF_ANALYZER_LOWER_CALLS_H
#define WAKEPROOF_ANALYZER_LOWER_CALLS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class CallLowering : LoweringPart {
public:
  explicit CallLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// \p Result is where a class result goes.
  Operand call(const clang::CallExpr *E, std::optional<Operand> Result = {});
  /// \p Callee, which may be null, gives temporaries their names.
  Operands arguments(llvm::ArrayRef<const clang::Expr *> Args,
                     const clang::FunctionDecl *Callee);
  /// Like arguments(), where the language leaves their order open. Both
  /// directions are tried if several of them synchronize.
  Operands unorderedArguments(llvm::ArrayRef<const clang::Expr *> Args,
                              const clang::FunctionDecl *Callee);

  /// \p Type is the callee's, and tells whether it can throw. It may be null.
  Operand invoke(Operand Callee, llvm::ArrayRef<Operand> Args,
                 clang::QualType Type = {});
  /// \p IsTested is the flag for a wrapper; see Failures.h.
  Operand callDirect(const clang::FunctionDecl *Function, Operands Args,
                     bool AsBase = false, Operand IsTested = integer(0));
  /// Like callRuntime(), for a function that may throw.
  Operand invokeRuntime(llvm::StringRef Name, llvm::ArrayRef<Operand> Args);
  /// Calls the models' function of that name.
  Operand callRuntime(llvm::StringRef Name, llvm::ArrayRef<Operand> Args);
  /// \p Static is the class that the call knows the object to have.
  Operand virtualCallee(Operand Object, const clang::CXXRecordDecl *Static,
                        const clang::CXXMethodDecl *Method);

  /// Whether the compiler's copy or construction is all that there is to it.
  bool isTrivial(const clang::FunctionDecl *Function) const;

private:
  Operand argument(const clang::Expr *Arg, size_t Index,
                   const clang::FunctionDecl *Callee);
  Operand callMethod(const clang::CXXMethodDecl *Method,
                     const clang::Expr *Object, bool IsQualified,
                     llvm::ArrayRef<const clang::Expr *> Args,
                     std::optional<Operand> Result, bool ArgumentsFirst,
                     Operand IsTested);
};

} // namespace wakeproof::lower

#endif
