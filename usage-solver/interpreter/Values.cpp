#include "usage-solver/interpreter/Values.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/ir/Arithmetic.h"

namespace wakeproof::step {

using namespace ir;

/// A clock's Data. A point in time lies after 0 and before the greatest number,
/// both of which programs use for "never". Nothing is known of a span, except
/// that a measured one keeps a range as an input does.
enum ClockKind : uint8_t { PointInTime, TimeSpan, MeasuredSpan };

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

Value Values::binary(BinaryOp Operator, Value A, Value B) {
  A = Mem.settled(A);
  B = Mem.settled(B);
  if (A.Kind == Value::Integer && B.Kind == Value::Integer) {
    const std::optional<int64_t> N = evaluate(Operator, A.Data, B.Data);
    return N ? Value::integer(*N) : Tx.lost();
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

Value Values::onInputs(BinaryOp Operator, Value A, Value B) {
  if (A.Kind == B.Kind) {
    if (A.Root == B.Root && A.IsPrivate == B.IsPrivate &&
        (Operator == BinaryOp::Sub ||
         (isComparison(Operator) && (Operator < BinaryOp::ULt || A == B))))
      return binary(Operator, Value::integer(A.Data), Value::integer(B.Data));
    const Range RA = Mem.rangeOf(A);
    const Range RB = Mem.rangeOf(B);
    if (isComparison(Operator) && (RA.High < RB.Low || RB.High < RA.Low) &&
        (Operator < BinaryOp::ULt || (RA.Low >= 0 && RB.Low >= 0)))
      return binary(Operator, Value::integer(RA.Low), Value::integer(RB.Low));
    if (hasAtMost(RA.Low, RA.High, budget::FewValues))
      return binary(Operator, In.sample(A), B);
    return binary(Operator, A, In.sample(B));
  }
  const bool IsInputLeft = A.Kind == Value::Input;
  Value Input = IsInputLeft ? A : B;
  const int64_t Constant = IsInputLeft ? B.Data : A.Data;
  if (isComparison(Operator))
    return Value::integer(In.split(Operator, Input, Constant, IsInputLeft));
  if (Operator == BinaryOp::Add || (Operator == BinaryOp::Sub && IsInputLeft)) {
    Input.Data = evaluate(Operator, Input.Data, Constant).value_or(0);
    return Input;
  }
  if (Constant == 1 &&
      (Operator == BinaryOp::Mul || (Operator == BinaryOp::Div && IsInputLeft)))
    return Input;
  const bool Commutes = llvm::is_contained(
      {BinaryOp::Mul, BinaryOp::And, BinaryOp::Or, BinaryOp::Xor}, Operator);
  if (IsInputLeft || Commutes || Operator == BinaryOp::Sub)
    return In.derive(
        Input, {IsInputLeft || Commutes ? Derivation::Left : Derivation::Right,
                Operator, Constant});
  return binary(Operator, A, In.sample(B));
}

Value Values::onClocks(BinaryOp Operator, Value A, Value B) {
  if (isPointInTime(A) && A == B &&
      (isComparison(Operator) || Operator == BinaryOp::Sub))
    return binary(Operator, Value(), Value());
  if (!isComparison(Operator)) {
    const bool Scales = Operator == BinaryOp::Mul || Operator == BinaryOp::Div;
    if (B == Value::integer(Scales) && (Scales || Operator == BinaryOp::Add))
      return A;
    if (staysPointInTime(Operator, A, B))
      return Mem.pointInTime();
    const Value Span = Mem.newInput({INT64_MIN, INT64_MAX});
    // Where it was computed must not tell two states apart.
    T.Objects.back().Origin = 0;
    return {Value::Clock, Span.IsPrivate, Span.Root, MeasuredSpan};
  }
  if (const std::optional<Value> Known = compareWithNever(Operator, A, B))
    return *Known;
  // Two stored times may have been compared before, as the keys of a map are,
  // so a free choice could contradict that.
  if (isPointInTime(A) && isPointInTime(B) && !A.IsPrivate && !B.IsPrivate)
    return Tx.lost();
  Result.TestsClock = true;
  // Two tests of one span must agree.
  const bool IsLeft = B.Kind == Value::Integer;
  if (const Value Span = IsLeft ? A : B;
      (IsLeft || A.Kind == Value::Integer) && Span.Data == MeasuredSpan)
    return Value::integer(In.split(Operator,
                                   {Value::Input, Span.IsPrivate, Span.Root, 0},
                                   IsLeft ? B.Data : A.Data, IsLeft));
  return Value::integer(Tx.choose(2));
}

/// Computes with an address as an integer. Programs keep flags in its low bits,
/// and round raw storage up to an alignment.
Value Values::onAddressBits(BinaryOp Operator, Value Address, int64_t N) {
  constexpr int64_t Aligned = 16;
  const Key Last = Names.last(Address.Data);
  const bool IsTagged = Address.Data != 0 && Last.Kind == Key::Tag;
  const int64_t Before = IsTagged ? Last.Which : 0;
  if (IsTagged)
    Address.Data = Names.parent(Address.Data);
  const std::optional<int64_t> After = evaluate(Operator, Before, N);
  const bool IsElement = Names.splitIndex(Address.Data).second != 0;
  if (!After || N < -budget::AddressTag || N > budget::AddressTag)
    return Tx.lost();

  int64_t Tag = *After;
  if (Operator == BinaryOp::And && N >= 0)
    return N < Aligned && !IsElement ? Value::integer(Tag) : Tx.lost();
  if (Operator == BinaryOp::URem || Operator == BinaryOp::Rem)
    return Aligned % N == 0 && !IsElement ? Value::integer(Tag) : Tx.lost();
  // Rounding down is followed by adding the alignment.
  if (Operator == BinaryOp::And && N <= -Aligned && !IsTagged)
    Tag = N;
  else if (!llvm::is_contained({BinaryOp::Add, BinaryOp::Sub, BinaryOp::And,
                                BinaryOp::Or, BinaryOp::Xor},
                               Operator))
    return Tx.lost();
  if (std::abs(Tag) > budget::AddressTag)
    return Tx.lost();
  if (Tag != 0)
    Address.Data = Names.extend(Address.Data, {Key::Tag, Tag});
  return Address;
}

Value Values::real(const Statement &S) {
  const Value A = Mem.settled(Mem.arg(0));
  const Value B = S.Args.size() > 1 ? Mem.settled(Mem.arg(1)) : Value();
  if (A.Kind == Value::Lost || B.Kind == Value::Lost)
    return A.Kind == Value::Lost ? A : B;
  if (A.Kind == Value::Clock || B.Kind == Value::Clock)
    return Value::of(Value::Clock, TimeSpan);
  if (A.Kind != Value::Integer || B.Kind != Value::Integer)
    return Tx.lost();
  const std::optional<int64_t> N = evaluate(S.mode<RealOp>(), A.Data, B.Data);
  return N ? Value::integer(*N) : Tx.lost();
}

Value Values::onReferences(BinaryOp Operator, Value A, Value B) {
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
    if (Operator == BinaryOp::Sub && Mem.isFolded(A))
      Mem.refuseFolded();
    if (A.Kind == Value::Address) {
      const auto [ArrayA, IndexA] = Names.splitIndex(A.Data);
      const auto [ArrayB, IndexB] = Names.splitIndex(B.Data);
      if (ArrayA == ArrayB)
        return Compare(IndexA, IndexB);
    }
  }
  if (!isComparison(Operator) || A.Kind == Value::Input ||
      B.Kind == Value::Input)
    return Tx.lost();
  // Two threads of one group have the same handle.
  if (A == B && A.Kind == Value::Handle &&
      Names.group(A.Data).KnownBy != Identity::Named)
    Tx.relearn(A.Data);
  if (Operator == BinaryOp::Eq || Operator == BinaryOp::Ne)
    return Compare(0, A != B);
  // All threads must see the same order.
  A = Mem.publish(A);
  B = Mem.publish(B);
  if (A.Kind == Value::Address && B.Kind == Value::Address && A.Root == B.Root)
    return Compare(Names.keys(B.Data) < Names.keys(A.Data),
                   Names.keys(A.Data) < Names.keys(B.Data));
  if (A.Kind == Value::Address && B.Kind == Value::Address &&
      descends(A.Root, B.Root))
    std::swap(A, B);
  return Compare(B < A, A < B);
}

bool Values::descends(RootId A, RootId B) {
  const int64_t Pair = (int64_t{std::max(A, B)} << 32) | std::min(A, B);
  if (Mem.flag(FirstThread, Hidden::AddressOrder) == 0) {
    Mem.setFlag(FirstThread, Hidden::AddressOrder, 1 + Tx.choose(2));
    Mem.setFlag(FirstThread, Hidden::OrderedPair, Pair);
  }
  if (Mem.flag(FirstThread, Hidden::OrderedPair) != Pair)
    Tx.limit(Verdict::Bounded,
             "objects are tried in only two orders of their addresses");
  return Mem.flag(FirstThread, Hidden::AddressOrder) == 2;
}

Value Values::wrap(Value V, unsigned Bits, bool IsSigned) {
  V = Mem.settled(V);
  if (V.Kind == Value::Integer)
    return Value::integer(wrapInteger(V.Data, Bits, IsSigned));
  if (V.Kind != Value::Input || Bits >= 64)
    return V;
  const Range R = Mem.rangeOf(V);
  if (wrapInteger(R.Low, Bits, IsSigned) == R.Low &&
      wrapInteger(R.High, Bits, IsSigned) == R.High)
    return V;
  return In.derive(V,
                   {IsSigned ? Derivation::SignExtend : Derivation::ZeroExtend,
                    BinaryOp::Add, Bits});
}

Value Values::queryClass(const Statement &S) {
  const Value Dynamic = Mem.arg(0);
  if (Dynamic.Kind != Value::Class)
    return S.Opcode == Op::IsA && Dynamic.isZero() ? Value() : Tx.lost();
  if (S.Opcode == Op::Lookup) {
    const Symbol Method = P.View->slot(Dynamic.Data, S.Name);
    return Method ? Value::of(Value::Function, Method) : Tx.lost();
  }
  const Class *Known = P.View->classNamed(Dynamic.Data);
  return Value::integer(
      Dynamic == Mem.arg(1) ||
      (Known && llvm::is_contained(Known->Bases, Mem.arg(1).Data)));
}

} // namespace wakeproof::step
