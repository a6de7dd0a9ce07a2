#include "usage-solver/Budgets.h"
#include "usage-solver/interpreter/Step.h"
#include "usage-solver/ir/Arithmetic.h"

namespace wakeproof {

using namespace ir;

/// A clock's Data. A point in time lies after 0 and before the greatest number,
/// both of which programs use for "never". Nothing is known of a span.
enum ClockKind : uint8_t { PointInTime, TimeSpan };

static bool isPointInTime(Value V) {
  return V.Kind == Value::Clock && V.Data == PointInTime;
}

static std::optional<Value> compareWithNever(BinaryOp Operator, Value A,
                                             Value B) {
  const bool IsLeft = isPointInTime(A);
  const Value Other = IsLeft ? B : A;
  if (!isPointInTime(IsLeft ? A : B) || Other.Kind != Value::Integer ||
      (Other.Data > 0 && Other.Data != INT64_MAX))
    return std::nullopt;
  return Value::integer(evaluate(Operator, IsLeft ? 1 : Other.Data,
                                 IsLeft ? Other.Data : 1) == 1);
}

/// Whether a point in time is moved ahead, or put into another unit.
static bool staysPointInTime(BinaryOp Operator, Value A, Value B) {
  constexpr int64_t NanosecondsPerSecond = 1'000'000'000;
  if ((Operator == BinaryOp::Add || Operator == BinaryOp::Mul) &&
      isPointInTime(B))
    std::swap(A, B);
  if (!isPointInTime(A))
    return false;
  if (B.Kind != Value::Integer)
    return Operator == BinaryOp::Add && B.Kind == Value::Input;
  if (Operator == BinaryOp::Add)
    return B.Data >= 0;
  return (Operator == BinaryOp::Mul || Operator == BinaryOp::Div ||
          Operator == BinaryOp::UDiv) &&
         B.Data > 0 && B.Data <= NanosecondsPerSecond;
}

Value Step::binary(BinaryOp Operator, Value A, Value B) {
  A = settled(A);
  B = settled(B);
  if (A.Kind == Value::Integer && B.Kind == Value::Integer) {
    const std::optional<int64_t> N = evaluate(Operator, A.Data, B.Data);
    return N ? Value::integer(*N) : lost();
  }
  if (A.Kind == Value::Lost || B.Kind == Value::Lost)
    return A.Kind == Value::Lost ? A : B;
  if (A.Kind == Value::Clock || B.Kind == Value::Clock)
    return onClocks(Operator, T.current(A), T.current(B));
  if (A.Kind == Value::Address && B.Kind == Value::Integer &&
      !isComparison(Operator))
    return onAddressBits(Operator, A, B.Data);
  if (B.Kind == Value::Address && A.Kind == Value::Integer &&
      llvm::is_contained({BinaryOp::Add, BinaryOp::And, BinaryOp::Or},
                         Operator))
    return onAddressBits(Operator, B, A.Data);
  if (A.isReference() || B.isReference())
    return onReferences(Operator, A, B);
  return onInputs(Operator, A, B);
}

Value Step::pointInTime() {
  Value Time = allocate();
  Time.Kind = Value::Clock;
  // Where it was read must not tell two states apart.
  T.Objects.back().Origin = 0;
  return Time;
}

Value Step::onClocks(BinaryOp Operator, Value A, Value B) {
  if (isPointInTime(A) && A == B &&
      (isComparison(Operator) || Operator == BinaryOp::Sub))
    return binary(Operator, Value(), Value());
  if (!isComparison(Operator)) {
    const bool Scales = Operator == BinaryOp::Mul || Operator == BinaryOp::Div;
    if (B == Value::integer(Scales) && (Scales || Operator == BinaryOp::Add))
      return A;
    return staysPointInTime(Operator, A, B) ? pointInTime()
                                            : Value::of(Value::Clock, TimeSpan);
  }
  if (const std::optional<Value> Known = compareWithNever(Operator, A, B))
    return *Known;
  // Two that are both on record may have been compared before, as keys are.
  if (isPointInTime(A) && isPointInTime(B) && !A.IsPrivate && !B.IsPrivate)
    return lost();
  return Value::integer(choose(2));
}

/// Programs keep flags in the low bits of an address, and round raw storage up
/// to an alignment.
Value Step::onAddressBits(BinaryOp Operator, Value Address, int64_t N) {
  constexpr int64_t Aligned = 16;
  const Key Last = Names.last(Address.Data);
  const bool IsTagged = Address.Data != 0 && Last.Kind == Key::Tag;
  const int64_t Before = IsTagged ? Last.Which : 0;
  if (IsTagged)
    Address.Data = Names.parent(Address.Data);
  const std::optional<int64_t> After = evaluate(Operator, Before, N);
  const bool IsElement = Names.splitIndex(Address.Data).second != 0;
  if (!After || N < -budget::AddressTag || N > budget::AddressTag)
    return lost();

  int64_t Tag = *After;
  if (Operator == BinaryOp::And && N >= 0)
    return N < Aligned && !IsElement ? Value::integer(Tag) : lost();
  if (Operator == BinaryOp::URem || Operator == BinaryOp::Rem)
    return Aligned % N == 0 && !IsElement ? Value::integer(Tag) : lost();
  // Rounding down is followed by adding the alignment.
  if (Operator == BinaryOp::And && N <= -Aligned && !IsTagged)
    Tag = N;
  else if (!llvm::is_contained({BinaryOp::Add, BinaryOp::Sub, BinaryOp::And,
                                BinaryOp::Or, BinaryOp::Xor},
                               Operator))
    return lost();
  if (std::abs(Tag) > budget::AddressTag)
    return lost();
  if (Tag != 0)
    Address.Data = Names.extend(Address.Data, {Key::Tag, Tag});
  return Address;
}

Value Step::real(const Statement &S) {
  const Value A = settled(arg(0));
  const Value B = S.Args.size() > 1 ? settled(arg(1)) : Value();
  if (A.Kind == Value::Lost || B.Kind == Value::Lost)
    return A.Kind == Value::Lost ? A : B;
  if (A.Kind == Value::Clock || B.Kind == Value::Clock)
    return Value::of(Value::Clock, TimeSpan);
  if (A.Kind != Value::Integer || B.Kind != Value::Integer)
    return lost();
  const std::optional<int64_t> N = evaluate(S.mode<RealOp>(), A.Data, B.Data);
  return N ? Value::integer(*N) : lost();
}

Value Step::onReferences(BinaryOp Operator, Value A, Value B) {
  auto Compare = [&](int64_t Left, int64_t Right) {
    // Indices may be negative, but the addresses that they stand for are not.
    const int64_t Least = std::min(Left, Right);
    return binary(Operator, Value::integer(Left - Least),
                  Value::integer(Right - Least));
  };
  if (A.Kind == B.Kind && A.Root == B.Root && A.IsPrivate == B.IsPrivate &&
      (isComparison(Operator) || Operator == BinaryOp::Sub)) {
    if (A.Kind == Value::Literal)
      return Compare(A.Data, B.Data);
    if (Operator == BinaryOp::Sub && isFolded(A))
      refuseFolded();
    if (A.Kind == Value::Address) {
      const auto [ArrayA, IndexA] = Names.splitIndex(A.Data);
      const auto [ArrayB, IndexB] = Names.splitIndex(B.Data);
      if (ArrayA == ArrayB)
        return Compare(IndexA, IndexB);
    }
  }
  if (!isComparison(Operator) || A.Kind == Value::Input ||
      B.Kind == Value::Input)
    return lost();
  // Two threads of one group have the same handle.
  if (A == B && A.Kind == Value::Handle &&
      Names.group(A.Data).KnownBy != Identity::Named)
    relearn(A.Data);
  if (Operator == BinaryOp::Eq || Operator == BinaryOp::Ne)
    return Compare(0, A != B);
  // Any order will do, as long as all threads see the same one.
  A = publish(A);
  B = publish(B);
  if (A.Kind == Value::Address && B.Kind == Value::Address && A.Root == B.Root)
    return Compare(Names.keys(B.Data) < Names.keys(A.Data),
                   Names.keys(A.Data) < Names.keys(B.Data));
  return Compare(B < A, A < B);
}

Value Step::wrap(Value V, unsigned Bits, bool IsSigned) {
  V = settled(V);
  if (V.Kind == Value::Integer)
    return Value::integer(wrapInteger(V.Data, Bits, IsSigned));
  if (V.Kind != Value::Input || Bits >= 64)
    return V;
  const Range R = rangeOf(V);
  if (wrapInteger(R.Low, Bits, IsSigned) == R.Low &&
      wrapInteger(R.High, Bits, IsSigned) == R.High)
    return V;
  return derive(V, {IsSigned ? Derivation::SignExtend : Derivation::ZeroExtend,
                    BinaryOp::Add, Bits});
}

Value Step::askClass(const Statement &S) {
  const Value Dynamic = arg(0);
  if (Dynamic.Kind != Value::Class)
    return S.Opcode == Op::IsA && Dynamic.isZero() ? Value() : lost();
  if (S.Opcode == Op::Lookup) {
    const Symbol Method = P.View->slot(Dynamic.Data, S.Name);
    return Method ? Value::of(Value::Function, Method) : lost();
  }
  const Class *Known = P.View->classNamed(Dynamic.Data);
  return Value::integer(
      Dynamic == arg(1) ||
      (Known && llvm::is_contained(Known->Bases, arg(1).Data)));
}

} // namespace wakeproof
