/// \file
/// The IR's operators on floating-point numbers.

#ifndef WAKEPROOF_USAGE_SOLVER_INFER_REALS_H
#define WAKEPROOF_USAGE_SOLVER_INFER_REALS_H

#include "usage-solver/ir/IR.h"

#include <optional>

namespace wakeproof {

/// None where the result is undefined, or not a number.
std::optional<int64_t> evaluate(ir::RealOp Is, int64_t A, int64_t B);

} // namespace wakeproof

#endif
