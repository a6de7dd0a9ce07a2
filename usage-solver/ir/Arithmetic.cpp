#include "usage-solver/ir/Arithmetic.h"

#include "llvm/Support/MathExtras.h"

#include <bit>
#include <cmath>

namespace wakeproof::ir {

std::optional<int64_t> evaluate(BinaryOp Operator, int64_t A, int64_t B) {
  const uint64_t UA = A;
  const uint64_t UB = B;
  if (Operator >= BinaryOp::Div && Operator <= BinaryOp::URem &&
      (B == 0 || (A == INT64_MIN && B == -1)))
    return std::nullopt;
  if (Operator >= BinaryOp::Shl && Operator <= BinaryOp::UShr && UB >= 64)
    return std::nullopt;
  switch (Operator) {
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

static double realOf(int64_t Word) {
  const auto Magnitude =
      std::bit_cast<double>(Word < 0 ? -uint64_t(Word) : Word);
  return Word < 0 ? -Magnitude : Magnitude;
}

static std::optional<int64_t> wordOf(double Real) {
  if (std::isnan(Real))
    return std::nullopt;
  const auto Magnitude = std::bit_cast<int64_t>(std::fabs(Real));
  return Real < 0 ? -Magnitude : Magnitude;
}

std::optional<int64_t> evaluate(RealOp Operator, int64_t A, int64_t B) {
  switch (Operator) {
  case RealOp::Add:
    return wordOf(realOf(A) + realOf(B));
  case RealOp::Sub:
    return wordOf(realOf(A) - realOf(B));
  case RealOp::Mul:
    return wordOf(realOf(A) * realOf(B));
  case RealOp::Div:
    // The word of a zero has no sign.
    return B == 0 ? std::nullopt : wordOf(realOf(A) / realOf(B));
  case RealOp::ToSingle:
    return wordOf(static_cast<float>(realOf(A)));
  case RealOp::FromSigned:
    return wordOf(static_cast<double>(A));
  case RealOp::FromUnsigned:
    return wordOf(static_cast<double>(static_cast<uint64_t>(A)));
  case RealOp::ToInteger:
    if (std::fabs(realOf(A)) < 0x1p63)
      return static_cast<int64_t>(realOf(A));
    if (A > 0 && realOf(A) < 0x1p64)
      return static_cast<uint64_t>(realOf(A));
    break;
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

} // namespace wakeproof::ir
