/// \file
/// The IR's operators on plain numbers. The lowering folds constants with them
/// and the interpreter computes with them, so the two cannot disagree.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_ARITHMETIC_H
#define WAKEPROOF_USAGE_SOLVER_IR_ARITHMETIC_H

#include "usage-solver/ir/IR.h"

#include <optional>

namespace wakeproof::ir {

inline bool isComparison(BinaryOp Operator) { return Operator >= BinaryOp::Eq; }

/// None where the result is undefined.
std::optional<int64_t> evaluate(BinaryOp Operator, int64_t A, int64_t B);
/// None also where it is not a number.
std::optional<int64_t> evaluate(RealOp Operator, int64_t A, int64_t B);

int64_t wrapInteger(int64_t N, unsigned Bits, bool IsSigned);

} // namespace wakeproof::ir

#endif
