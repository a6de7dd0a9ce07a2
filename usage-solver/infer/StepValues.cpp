#include "usage-solver/infer/Arithmetic.h"
#include "usage-solver/infer/Reals.h"
#include "usage-solver/infer/Step.h"

#include <utility>

namespace wakeproof {

using namespace ir;

/// Longer texts are not followed, so that one that keeps growing settles.
static constexpr size_t MaxTextSize = 256;
/// Gives 0 for a definite text or number, 1 for an input, and else 2.
static constexpr auto SourceOfValue = static_cast<TextOp>(10);

/// A clock's Data. A point in time lies after 0 and before the greatest number,
/// both of which programs use for "never". Nothing is known of a span.
enum ClockKind : uint8_t { PointInTime, TimeSpan };

static bool isPointInTime(Value V) {
  return V.Is == Value::Clock && V.Data == PointInTime;
}

static std::optional<Value> compareWithNever(BinaryOp Is, Value A, Value B) {
  const bool IsLeft = isPointInTime(A);
  const Value Other = IsLeft ? B : A;
  if (!isPointInTime(IsLeft ? A : B) || Other.Is != Value::Integer ||
      (Other.Data > 0 && Other.Data != INT64_MAX))
    return std::nullopt;
  return Value::integer(
      evaluate(Is, IsLeft ? 1 : Other.Data, IsLeft ? Other.Data : 1) == 1);
}

/// Whether a point in time is moved ahead, or put into another unit.
static bool staysPointInTime(BinaryOp Is, Value A, Value B) {
  constexpr int64_t NanosecondsPerSecond = 1'000'000'000;
  if ((Is == BinaryOp::Add || Is == BinaryOp::Mul) && isPointInTime(B))
    std::swap(A, B);
  if (!isPointInTime(A))
    return false;
  if (B.Is != Value::Integer)
    return Is == BinaryOp::Add && B.Is == Value::Input;
  if (Is == BinaryOp::Add)
    return B.Data >= 0;
  return (Is == BinaryOp::Mul || Is == BinaryOp::Div || Is == BinaryOp::UDiv) &&
         B.Data > 0 && B.Data <= NanosecondsPerSecond;
}

Value Step::binary(BinaryOp Is, Value A, Value B) {
  A = settled(A);
  B = settled(B);
  if (A.Is == Value::Integer && B.Is == Value::Integer) {
    const std::optional<int64_t> N = evaluate(Is, A.Data, B.Data);
    return N ? Value::integer(*N) : lost();
  }
  if (A.Is == Value::Lost || B.Is == Value::Lost)
    return A.Is == Value::Lost ? A : B;
  if (A.Is == Value::Clock || B.Is == Value::Clock)
    return onClocks(Is, T.current(A), T.current(B));
  if (A.Is == Value::Address && B.Is == Value::Integer && !isComparison(Is))
    return onAddressBits(Is, A, B.Data);
  if (B.Is == Value::Address && A.Is == Value::Integer &&
      llvm::is_contained({BinaryOp::Add, BinaryOp::And, BinaryOp::Or}, Is))
    return onAddressBits(Is, B, A.Data);
  if (A.isReference() || B.isReference())
    return onReferences(Is, A, B);
  return onInputs(Is, A, B);
}

Value Step::pointInTime() {
  Value Time = allocate();
  Time.Is = Value::Clock;
  // Where it was read must not tell two states apart.
  T.Objects.back().Origin = 0;
  return Time;
}

Value Step::onClocks(BinaryOp Is, Value A, Value B) {
  if (isPointInTime(A) && A == B && (isComparison(Is) || Is == BinaryOp::Sub))
    return binary(Is, Value(), Value());
  if (!isComparison(Is)) {
    const bool Scales = Is == BinaryOp::Mul || Is == BinaryOp::Div;
    if (B == Value::integer(Scales) && (Scales || Is == BinaryOp::Add))
      return A;
    return staysPointInTime(Is, A, B) ? pointInTime()
                                      : Value::of(Value::Clock, TimeSpan);
  }
  if (const std::optional<Value> Known = compareWithNever(Is, A, B))
    return *Known;
  // Two that are both on record may have been compared before, as keys are.
  if (isPointInTime(A) && isPointInTime(B) && !A.IsPrivate && !B.IsPrivate)
    return lost();
  return Value::integer(choose(2));
}

/// Programs keep flags in the low bits of an address, and round raw storage up
/// to an alignment.
Value Step::onAddressBits(BinaryOp Is, Value Address, int64_t N) {
  constexpr int64_t Aligned = 16;
  constexpr int64_t MaxTag = 4096;
  const Key Last = Names.last(Address.Data);
  const bool IsTagged = Address.Data != 0 && Last.Is == Key::Tag;
  const int64_t Before = IsTagged ? Last.Which : 0;
  if (IsTagged)
    Address.Data = Names.parent(Address.Data);
  const std::optional<int64_t> After = evaluate(Is, Before, N);
  const bool IsElement = Names.splitIndex(Address.Data).second != 0;
  if (!After || N < -MaxTag || N > MaxTag)
    return lost();

  int64_t Tag = *After;
  if (Is == BinaryOp::And && N >= 0)
    return N < Aligned && !IsElement ? Value::integer(Tag) : lost();
  if (Is == BinaryOp::URem || Is == BinaryOp::Rem)
    return Aligned % N == 0 && !IsElement ? Value::integer(Tag) : lost();
  // Rounding down is followed by adding the alignment.
  if (Is == BinaryOp::And && N <= -Aligned && !IsTagged)
    Tag = N;
  else if (!llvm::is_contained({BinaryOp::Add, BinaryOp::Sub, BinaryOp::And,
                                BinaryOp::Or, BinaryOp::Xor},
                               Is))
    return lost();
  if (std::abs(Tag) > MaxTag)
    return lost();
  if (Tag != 0)
    Address.Data = Names.extend(Address.Data, {Key::Tag, Tag});
  return Address;
}

Value Step::real(const Statement &S) {
  const Value A = settled(arg(0));
  const Value B = S.Args.size() > 1 ? settled(arg(1)) : Value();
  if (A.Is == Value::Lost || B.Is == Value::Lost)
    return A.Is == Value::Lost ? A : B;
  if (A.Is == Value::Clock || B.Is == Value::Clock)
    return Value::of(Value::Clock, TimeSpan);
  if (A.Is != Value::Integer || B.Is != Value::Integer)
    return lost();
  const std::optional<int64_t> N = evaluate(S.mode<RealOp>(), A.Data, B.Data);
  return N ? Value::integer(*N) : lost();
}

Value Step::onReferences(BinaryOp Is, Value A, Value B) {
  auto Compare = [&](int64_t Left, int64_t Right) {
    // Indices may be negative, but the addresses that they stand for are not.
    const int64_t Least = std::min(Left, Right);
    return binary(Is, Value::integer(Left - Least),
                  Value::integer(Right - Least));
  };
  if (A.Is == B.Is && A.Root == B.Root && A.IsPrivate == B.IsPrivate &&
      (isComparison(Is) || Is == BinaryOp::Sub)) {
    if (A.Is == Value::Literal)
      return Compare(A.Data, B.Data);
    if (Is == BinaryOp::Sub && isFolded(A))
      refuseFolded();
    if (A.Is == Value::Address) {
      const auto [ArrayA, IndexA] = Names.splitIndex(A.Data);
      const auto [ArrayB, IndexB] = Names.splitIndex(B.Data);
      if (ArrayA == ArrayB)
        return Compare(IndexA, IndexB);
    }
  }
  if (!isComparison(Is) || A.Is == Value::Input || B.Is == Value::Input)
    return lost();
  // Two threads of one group have the same handle.
  if (A == B && A.Is == Value::Handle &&
      Names.group(A.Data).KnownBy != Identity::Named)
    relearn(A.Data);
  if (Is == BinaryOp::Eq || Is == BinaryOp::Ne)
    return Compare(0, A != B);
  // Any order will do, as long as all threads see the same one.
  A = publish(A);
  B = publish(B);
  if (A.Is == Value::Address && B.Is == Value::Address && A.Root == B.Root)
    return Compare(Names.keys(B.Data) < Names.keys(A.Data),
                   Names.keys(A.Data) < Names.keys(B.Data));
  return Compare(B < A, A < B);
}

Value Step::wrap(Value V, unsigned Bits, bool IsSigned) {
  V = settled(V);
  if (V.Is == Value::Integer)
    return Value::integer(wrapInteger(V.Data, Bits, IsSigned));
  if (V.Is != Value::Input || Bits >= 64)
    return V;
  const Range R = rangeOf(V);
  if (wrapInteger(R.Low, Bits, IsSigned) == R.Low &&
      wrapInteger(R.High, Bits, IsSigned) == R.High)
    return V;
  return viewOf(
      V, {IsSigned ? View::SignExtend : View::ZeroExtend, BinaryOp::Add, Bits});
}

Value Step::text(const Statement &S) {
  const auto Is = S.mode<TextOp>();
  llvm::SmallVector<Value, 3> Args;
  for (const Operand Arg : S.Args)
    Args.push_back(settled(operand(Arg)));
  const Value A = Args[0];
  if (Is == SourceOfValue)
    return Value::integer(A.Is == Value::Integer ? 0
                          : A.Is == Value::Input ? 1
                                                 : 2);
  if (Is == TextOp::FromChars && A.Is == Value::Address) {
    const Value Count = Args.size() == 1 ? Value::integer(-1) : sample(Args[1]);
    std::string Chars;
    while (Count.Is == Value::Integer && Chars.size() <= MaxTextSize) {
      if (std::cmp_equal(Chars.size(), Count.Data))
        return Value::integer(Names.text(Chars));
      const Value Cell = offset(A, Value::integer(Chars.size()));
      // If they race, the characters are still read in one step.
      if ((Chars.empty() || !isRacy(Cell)) && !mayAccess(Cell, false))
        break;
      const Value Char =
          settled(S.MayBeSmudged ? readSmudged(Cell, get(Cell)) : get(Cell));
      if (S.IsExposed ||
          (Char.Is != Value::Integer && Char.Is != Value::StoredZero))
        break;
      if (Char.Data == 0 && Args.size() == 1)
        return Value::integer(Names.text(Chars));
      Chars.push_back(static_cast<char>(Char.Data));
    }
    return lost();
  }
  // A text that is input doubles as the address of its characters.
  if (Is == TextOp::FromChars && arg(0).Is == Value::Input) {
    const Value Count = Args.size() == 1 ? Value() : arg(1);
    if (Args.size() == 1 || A.isZero() ||
        (Count.Is == Value::Input && Count.Data == 0 &&
         get(Count, Hidden::Parent) == arg(0)))
      return A;
  }
  if (A.Is == Value::Input) {
    if (Is == TextOp::ToChars)
      return A;
    if (Is == TextOp::Size)
      return split(BinaryOp::Eq, A, 0, true) ? Value()
                                             : viewOf(A, {View::Length});
  }
  // What is looked for in an input is a value worth trying.
  if (Is == TextOp::Find && A.Is == Value::Input &&
      Args[1].Is == Value::Integer &&
      split(BinaryOp::Eq, A, Args[1].Data, true))
    Args[0] = Args[1];
  if (Is == TextOp::Concat && (A.isZero() || Args[1].isZero()))
    return A.isZero() ? Args[1] : A;
  if (Is == TextOp::Compare &&
      (A.Is == Value::Input || Args[1].Is == Value::Input)) {
    // Nothing is known of the order of an input, so that of the numbers will
    // do.
    const Value Less = binary(BinaryOp::Lt, A, Args[1]);
    if (Less.Is != Value::Integer)
      return Less;
    return Less.Data ? Value::integer(-1) : binary(BinaryOp::Ne, A, Args[1]);
  }
  for (auto [Position, Arg] : llvm::enumerate(Args)) {
    const bool IsText =
        Position == 0
            ? Is != TextOp::FromInteger && Is != TextOp::Repeat
            : Position == 1 && (Is == TextOp::Concat || Is == TextOp::Find);
    Arg = sample(Arg, IsText);
    if (Arg.Is == Value::Lost)
      return Arg;
    if (Arg.Is != (Is == TextOp::FromChars && Position == 0 ? Value::Literal
                                                            : Value::Integer))
      return lost();
  }
  return onTexts(Is, Args);
}

Value Step::onTexts(TextOp Is, llvm::ArrayRef<Value> Args) {
  bool IsKnown = true;
  auto Number = [&](unsigned Position) -> uint64_t {
    return Position < Args.size() ? Args[Position].Data : -1;
  };
  auto TextOf = [&](uint64_t Id) {
    IsKnown &= Id < Names.texts().size();
    return IsKnown ? Names.texts()[Id].str() : std::string();
  };
  auto Text = [&](unsigned Position) { return TextOf(Number(Position)); };
  auto Make = [&](llvm::StringRef Result) {
    IsKnown &= Result.size() <= MaxTextSize;
    return Value::integer(IsKnown ? Names.text(Result) : 0);
  };
  auto Compute = [&]() -> Value {
    switch (Is) {
    case TextOp::FromChars:
      return Make(llvm::StringRef(TextOf(Args[0].Root))
                      .substr(Args[0].Data, Number(1)));
    case TextOp::ToChars:
      Text(0);
      return {Value::Literal, false, static_cast<uint32_t>(Number(0)), 0};
    case TextOp::FromInteger:
      return Make(std::to_string(Args[0].Data));
    case TextOp::Repeat:
      return Make(std::string(std::min(Number(0), MaxTextSize + 1),
                              static_cast<char>(Number(1))));
    case TextOp::Concat:
      return Make(Text(0) + Text(1));
    case TextOp::Size:
      return Value::integer(Text(0).size());
    case TextOp::Compare:
      return Value::integer(llvm::StringRef(Text(0)).compare(Text(1)));
    case TextOp::CharAt: {
      const std::string Whole = Text(0);
      return Value::integer(Number(1) < Whole.size() ? Whole[Number(1)] : 0);
    }
    case TextOp::Substring:
      return Make(llvm::StringRef(Text(0)).substr(Number(1), Number(2)));
    case TextOp::Find:
      return Value::integer(Text(0).find(Text(1), Number(2)));
    }
    llvm_unreachable("unknown text operation");
  };
  const Value Result = Compute();
  return IsKnown ? Result : lost();
}

Value Step::askClass(const Statement &S) {
  const Value Subject = arg(0);
  if (Subject.Is != Value::Class)
    return S.Is == Op::IsA && Subject.isZero() ? Value() : lost();
  if (S.Is == Op::Lookup) {
    const Symbol Method = P.View->slot(Subject.Data, S.Name);
    return Method ? Value::of(Value::Function, Method) : lost();
  }
  const Class *Known = P.View->classNamed(Subject.Data);
  return Value::integer(
      Subject == arg(1) ||
      (Known && llvm::is_contained(Known->Bases, arg(1).Data)));
}

} // namespace wakeproof
