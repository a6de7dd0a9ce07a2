/// \file
/// Lowers the atomic builtins. All of them are sequentially consistent.

#ifndef WAKEPROOF_ANALYZER_LOWER_ATOMICS_H
#define WAKEPROOF_ANALYZER_LOWER_ATOMICS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class AtomicLowering : LoweringPart {
public:
  explicit AtomicLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// \p Result is where a class result goes.
  Operand lowerAtomic(const clang::AtomicExpr *E,
                      std::optional<Operand> Result = {});
  /// \p Name is what follows `__sync_`, `__atomic_` or `__c11_atomic_`.
  Operand lowerSyncBuiltin(llvm::StringRef Name, const clang::CallExpr *E);

private:
  Operand atomicStruct(llvm::StringRef Name, const clang::AtomicExpr *E,
                       bool IsIndirect, std::optional<Operand> Result);
  Operand readModifyWrite(llvm::StringRef Name, Operand Address,
                          clang::QualType Type, Operand Value);
  Operand exchange(Operand Address, Operand Value);
  /// Returns the old value.
  Operand compareExchange(Operand Address, Operand Expected, Operand Desired);
};

} // namespace wakeproof::lower

#endif
