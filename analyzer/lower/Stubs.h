/// \file
/// Makes up bodies for functions that have none.
///
/// A library function is benign: it writes only what its arguments directly
/// point to. Any other is unseen, and may do anything with what it is given.

#ifndef WAKEPROOF_ANALYZER_LOWER_STUBS_H
#define WAKEPROOF_ANALYZER_LOWER_STUBS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

/// Whether a variable of the C library is a number or a text.
bool holdsLibraryInput(const clang::VarDecl *Variable);

class StubLowering : LoweringPart {
public:
  explicit StubLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// Emits the whole body of the current function.
  void lowerStub();
  /// Emits the writes of a library function that only its call can know of,
  /// from the types of its pointer arguments.
  void overwriteArguments(const clang::CallExpr *E,
                          llvm::ArrayRef<Operand> Args);
  /// Yields the result of a form of scanf(), which assigns at most as many
  /// items as it has arguments. Returns nothing for any other call.
  std::optional<Operand> countOfScanned(const clang::CallExpr *E);
  /// Returns nothing unless \p E names a stream of the C library, such as
  /// stdin.
  std::optional<Operand> readStandardStream(const clang::Expr *E);
  /// Yields a new input for a variable of the C library, such as optarg.
  Operand libraryValue(const clang::VarDecl *Variable);

private:
  /// Returns false if no thread-safety attribute says what the function does.
  bool lowerLockAttributes();
  /// Returns false unless the function makes or destroys a QObject.
  bool lowerQObject();
  /// Emits what a C function does besides writing through its arguments.
  void lowerPosixEffects(llvm::StringRef Name);
  /// Yields an input that the C function may really return.
  Operand possibleResult();
  void lowerBenignStub(bool IsInput);
  void lowerUnseenStub();
  void returnUnknown(bool IsInput, bool IsBenign);
  void overwrite(Operand Address, clang::QualType Type, bool IsInput,
                 llvm::StringRef Source);
};

} // namespace wakeproof::lower

#endif
