/// \file
/// Makes up bodies for functions that have none.
///
/// A library function is benign: it writes only what its arguments directly
/// point to. Any other is unseen, and may do anything with what it is given.

#ifndef WAKEPROOF_ANALYZER_LOWER_STUBS_H
#define WAKEPROOF_ANALYZER_LOWER_STUBS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class StubLowering : LoweringPart {
public:
  explicit StubLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// Emits the whole body of the current function.
  void lowerStub();
  /// Emits the writes of a library function that only its call can know of,
  /// from the types of its pointer arguments.
  void overwriteArguments(const clang::CallExpr *E,
                          llvm::ArrayRef<Operand> Args);
  /// Returns nothing unless \p E names a variable of the C library, such as
  /// stdin or optarg.
  std::optional<Operand> readLibraryVariable(const clang::Expr *E);

private:
  /// Returns false if no thread-safety attribute says what the function does.
  bool lowerLockAttributes();
  void lowerBenignStub(bool IsInput);
  void lowerUnseenStub();
  void returnUnknown(bool IsInput, bool IsBenign);
  void overwrite(Operand Address, clang::QualType Type, bool IsInput,
                 llvm::StringRef Source);
};

} // namespace wakeproof::lower

#endif
