/// \file
/// Lowers throw and try. Exceptions are plain data. Each thread has a stack of
/// those that are unwinding it, since a destructor can throw and catch another
/// meanwhile, and a pointer to the one being handled.

#ifndef WAKEPROOF_ANALYZER_LOWER_EXCEPTIONS_H
#define WAKEPROOF_ANALYZER_LOWER_EXCEPTIONS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class ExceptionLowering : LoweringPart {
public:
  explicit ExceptionLowering(FunctionLowering &F) : LoweringPart(F) {}

  void lowerThrow(const clang::CXXThrowExpr *E);
  /// With \p Rethrows, a handler that reaches its end throws again.
  void lowerTry(const clang::CXXTryStmt *Try, Action Body, bool Rethrows);
  /// Runs \p Lower, and swallows whatever it throws.
  void catchAll(Action Lower);

  /// Makes an exception of a class such as "std::bad_cast".
  Operand makeStandard(llvm::StringRef Name);
  void raise(Operand Exception);
  Operand loadHandled();
  Operand loadUncaughtCount();

  /// Chooses a class that a call with no body may throw here: one that the
  /// innermost try catches. Returns nothing outside a try.
  std::optional<Operand> chooseExpected();
  /// May throw an exception of that class, unless \p Class is 0.
  void raiseIfExpected(Operand Class);

private:
  void lowerHandler(const clang::CXXCatchStmt *Handler, Operand Exception,
                    bool Rethrows);
  Operand markAsException(Operand Object, clang::QualType Type);
  /// Returns the address of a field of this thread's exception state.
  Operand stateField(llvm::StringRef Field);
  void stopUnwinding();
};

} // namespace wakeproof::lower

#endif
