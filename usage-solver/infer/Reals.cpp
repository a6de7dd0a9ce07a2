#include "usage-solver/infer/Reals.h"

#include <bit>
#include <cmath>

namespace wakeproof {

using ir::RealOp;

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

std::optional<int64_t> evaluate(RealOp Is, int64_t A, int64_t B) {
  switch (Is) {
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
    break;
  }
  return std::nullopt;
}

} // namespace wakeproof
