/// \file
/// Lowers setjmp() and longjmp(). A long jump unwinds like an exception that
/// runs no cleanup and that no handler catches. It stops in the call that
/// filled its buffer, and goes back to the setjmp() there.

#ifndef WAKEPROOF_ANALYZER_LOWER_LONGJUMPS_H
#define WAKEPROOF_ANALYZER_LOWER_LONGJUMPS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class LongJumpLowering : LoweringPart {
public:
  explicit LongJumpLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// Runs \p Lower, which lowers \p Body and returns from it.
  void withTargets(const clang::Stmt *Body, Action Lower);
  /// Returns nothing unless \p E calls a form of setjmp() or longjmp().
  std::optional<Operand> lowerCall(const clang::CallExpr *E);
  /// Yields whether this thread is unwinding for a long jump.
  Operand isUnderWay();

private:
  struct Target {
    Label After;
    ir::Reg Result;
  };

  Operand stateField(llvm::StringRef Field);

  /// An object that tells this call of the function from all others.
  std::optional<Operand> Activation;
  llvm::SmallVector<Target, 1> Targets;
};

} // namespace wakeproof::lower

#endif
