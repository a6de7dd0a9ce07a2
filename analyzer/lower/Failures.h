/// \file
/// Lets a library call fail for want of resources where the program tests for
/// that, and nowhere else.
///
/// A wrapper returns such a result untested. It has two more parameters than it
/// declares, and the second says whether its caller tests the result. The first
/// is the class that a stub of the same function would be asked to throw.

#ifndef WAKEPROOF_ANALYZER_LOWER_FAILURES_H
#define WAKEPROOF_ANALYZER_LOWER_FAILURES_H

#include "analyzer/lower/LoweringPart.h"
#include "analyzer/lower/ResultUses.h"

namespace wakeproof::lower {

class FailureLowering : LoweringPart {
public:
  using Attempt = llvm::function_ref<Operand()>;

  explicit FailureLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// Adds the parameters of a wrapper. No register may have been taken yet.
  void declareParams();
  /// Returns what the call \p E passes to a wrapper: whether it is tested.
  /// Yields 0 if the callee is no wrapper.
  Operand flagFor(const clang::CallExpr *E);
  /// Appends a flag from flagFor() to the declared arguments.
  static void passFlag(Operand Flag, Operands &Args, size_t NumDeclared);

  /// Yields the result of \p Succeed, which is the call or new-expression \p E
  /// without its arguments, or else that of a failure.
  Operand attempt(const clang::Expr *E, Attempt Succeed);
  /// May throw the class \p Name, if a handler around this place names it.
  void throwIfCaught(llvm::StringRef Name, const llvm::Twine &Source);
  /// May throw the class \p Name, as a call does that rejects its input.
  void throwOnInput(llvm::StringRef Name, const llvm::Twine &Source);

private:
  Operand isTested(const clang::Expr *E);
  Operand fails(const llvm::Twine &Source);

  std::optional<ResultUses> Uses;
  Operand CallerTests;
};

} // namespace wakeproof::lower

#endif
