#include "usage-solver/infer/Arithmetic.h"

#include "llvm/Support/MathExtras.h"

namespace wakeproof {

using ir::BinaryOp;

std::optional<int64_t> evaluate(BinaryOp Is, int64_t A, int64_t B) {
  const uint64_t UA = A;
  const uint64_t UB = B;
  if (Is >= BinaryOp::Div && Is <= BinaryOp::URem &&
      (B == 0 || (A == INT64_MIN && B == -1)))
    return std::nullopt;
  if (Is >= BinaryOp::Shl && Is <= BinaryOp::UShr && UB >= 64)
    return std::nullopt;
  switch (Is) {
  case BinaryOp::Add:
    return UA + UB;
  case BinaryOp::Sub:
    return UA - UB;
  case BinaryOp::Mul:
    return UA * UB;
  case BinaryOp::Div:
    return A / B;
  case BinaryOp::UDiv:
    return UA / UB;
  case BinaryOp::Rem:
    return A % B;
  case BinaryOp::URem:
    return UA % UB;
  case BinaryOp::And:
    return A & B;
  case BinaryOp::Or:
    return A | B;
  case BinaryOp::Xor:
    return A ^ B;
  case BinaryOp::Shl:
    return UA << UB;
  case BinaryOp::Shr:
    return A >> B;
  case BinaryOp::UShr:
    return UA >> UB;
  case BinaryOp::Eq:
    return A == B;
  case BinaryOp::Ne:
    return A != B;
  case BinaryOp::Lt:
    return A < B;
  case BinaryOp::Le:
    return A <= B;
  case BinaryOp::ULt:
    return UA < UB;
  case BinaryOp::ULe:
    return UA <= UB;
  }
  return std::nullopt;
}

int64_t wrapInteger(int64_t N, unsigned Bits, bool IsSigned) {
  if (Bits == 0 || Bits >= 64)
    return N;
  return IsSigned
             ? llvm::SignExtend64(N, Bits)
             : static_cast<int64_t>(N & llvm::maskTrailingOnes<uint64_t>(Bits));
}

} // namespace wakeproof
