/// \file
/// The IR's operators on plain integers.

#ifndef WAKEPROOF_USAGE_SOLVER_INFER_ARITHMETIC_H
#define WAKEPROOF_USAGE_SOLVER_INFER_ARITHMETIC_H

#include "usage-solver/ir/IR.h"

#include <optional>

namespace wakeproof {

inline bool isComparison(ir::BinaryOp Is) { return Is >= ir::BinaryOp::Eq; }

/// None where the result is undefined.
std::optional<int64_t> evaluate(ir::BinaryOp Is, int64_t A, int64_t B);

int64_t wrapInteger(int64_t N, unsigned Bits, bool IsSigned);

} // namespace wakeproof

#endif
