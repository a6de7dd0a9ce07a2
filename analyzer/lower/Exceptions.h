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
  /// With \p IsHandler, that counts as catching for mayBeCaught().
  void catchAll(Action Lower, bool IsHandler = true);
  /// Yields whether this thread is inside a try block. An exception that is not
  /// would end the program at once, and hang nobody.
  Operand mayBeCaught();
  /// Whether the innermost try of this function catches the standard class.
  bool isCaughtHere(llvm::StringRef Name);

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
  /// Lowers a try block.
  void countAsHandler(Action Lower);
  void stopUnwinding();
};

} // namespace wakeproof::lower

#endif
