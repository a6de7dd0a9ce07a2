/// \file
/// Emits the code that sets up, reaches and destroys variables of static and
/// thread storage duration. UnitLowering adds the variables themselves.

#ifndef WAKEPROOF_ANALYZER_LOWER_GLOBALS_H
#define WAKEPROOF_ANALYZER_LOWER_GLOBALS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class GlobalVariables : LoweringPart {
public:
  explicit GlobalVariables(FunctionLowering &F) : LoweringPart(F) {}

  /// Runs the initializer here.
  void initialize(const clang::VarDecl *Definition);
  /// Sets up a static local or a thread-local variable on the first pass.
  void initializeOnce(const clang::VarDecl *Definition);
  /// Registers the destructor of an object that lives as long as \p Owner.
  void destroyAtExit(Operand Address, clang::QualType Type,
                     const clang::VarDecl *Owner);
  /// Sets up a thread-local variable first, if it needs that.
  Operand addressOf(const clang::VarDecl *Variable);
};

} // namespace wakeproof::lower

#endif
