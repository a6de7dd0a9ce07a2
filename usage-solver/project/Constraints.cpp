#include "usage-solver/project/Constraints.h"

#include "llvm/Support/MathExtras.h"

namespace wakeproof::sites {

using ir::BinaryOp;

static Interval normalized(Interval Range) {
  if (Range.SkipsZero) {
    Range.Low += Range.Low == 0;
    Range.High -= Range.High == 0;
    Range.SkipsZero = Range.Low < 0 && Range.High > 0;
  }
  return Range;
}

Interval Interval::meet(Interval Other) const {
  return normalized({std::max(Low, Other.Low), std::min(High, Other.High),
                     SkipsZero || Other.SkipsZero});
}

Interval Interval::join(Interval Other) const {
  return normalized({std::min(Low, Other.Low), std::max(High, Other.High),
                     !has(0) && !Other.has(0)});
}

Interval widen(Interval Old, Interval New) {
  // Flags and small results keep their bounds, which can move only so often.
  if (New.Low < Old.Low && New.Low < -1)
    New.Low = INT64_MIN;
  if (New.High > Old.High && New.High > 1)
    New.High = INT64_MAX;
  return New;
}

/// All values, if a bound overflows.
static Interval shifted(Interval Range, int64_t By) {
  Interval Sum;
  if (llvm::AddOverflow(Range.Low, By, Sum.Low) ||
      llvm::AddOverflow(Range.High, By, Sum.High))
    return {};
  return Sum;
}

static Interval rangeOfType(const Term &Wrap) {
  return Wrap.Mode
             ? Interval{llvm::minIntN(Wrap.Value), llvm::maxIntN(Wrap.Value)}
             : Interval{0, int64_t(llvm::maxUIntN(Wrap.Value))};
}

static bool liesIn(Interval Inner, Interval Outer) {
  return Outer.Low <= Inner.Low && Inner.High <= Outer.High;
}

Interval Constraints::derive(const Terms &Table, TermId T) const {
  const Term &Whole = Table[T];
  if (Whole.Kind == TermKind::Integer)
    return Interval::of(Whole.Value);
  if (Whole.Kind == TermKind::Wrap) {
    const Interval Inner = rangeOf(Table, Whole.Left);
    return liesIn(Inner, rangeOfType(Whole)) ? Inner : rangeOfType(Whole);
  }
  if (Whole.Kind != TermKind::Binary)
    return Table.isNeverNull(T) ? Interval::nonZero() : Interval();
  const auto Operator = static_cast<BinaryOp>(Whole.Mode);
  if (Operator != BinaryOp::Add && !Table.isCondition(T))
    return {};
  const Interval A = rangeOf(Table, Whole.Left),
                 B = rangeOf(Table, Whole.Right);
  if (Operator == BinaryOp::Add)
    return B.Low == B.High ? shifted(A, B.Low) : Interval();
  if (Operator == BinaryOp::Eq) {
    if (A.meet(B).isEmpty())
      return Interval::of(0);
    return {A.Low == A.High && A == B, 1};
  }
  if (Operator == BinaryOp::ULt && (A.Low < 0 || B.Low < 0))
    return {A == Interval::of(0) && !B.has(0), B != Interval::of(0)};
  return {A.High < B.Low, A.Low < B.High};
}

Interval Constraints::rangeOf(const Terms &Table, TermId T) const {
  const Interval Derived = derive(Table, T);
  const auto *It = llvm::partition_point(
      Entries, [&](const Entry &E) { return E.first < T; });
  return It != Entries.end() && It->first == T ? It->second.meet(Derived)
                                               : Derived;
}

void Constraints::set(TermId T, Interval Range) {
  auto *It = llvm::partition_point(Entries,
                                   [&](const Entry &E) { return E.first < T; });
  if (It != Entries.end() && It->first == T)
    It = Entries.erase(It);
  if (!Range.isAll())
    Entries.insert(It, {T, Range});
}

bool Constraints::restrictOperands(const Terms &Table, const Term &Comparison,
                                   bool Holds) {
  const TermId X = Comparison.Left, Y = Comparison.Right;
  Interval A = rangeOf(Table, X);
  const Interval B = rangeOf(Table, Y);
  const auto Operator = static_cast<BinaryOp>(Comparison.Mode);
  if (Operator == BinaryOp::Eq) {
    if (Holds)
      return restrict(Table, X, B) &&restrict(Table, Y, A);
    if (B.Low != B.High || A.Low == A.High)
      return true;
    A.SkipsZero |= B.Low == 0;
    A.Low += A.Low == B.Low;
    A.High -= A.High == B.Low;
    return restrict(Table, X, A);
  }
  if (Operator == BinaryOp::ULt && (A.Low < 0 || B.Low < 0)) {
    if (A == Interval::of(0))
      return assume(Table, Y, Holds);
    return !Holds || B.Low < 0 || restrict(Table, X, {0, B.High - 1});
  }
  if (Holds)
    return restrict(Table, X, {INT64_MIN, B.High - 1}) &&restrict(
        Table, Y, {A.Low + 1, INT64_MAX});
  return restrict(Table, X, {B.Low, INT64_MAX}) &&restrict(Table, Y,
                                                           {INT64_MIN, A.High});
}

bool Constraints::restrict(const Terms &Table, TermId T, Interval Range) {
  const Interval Old = rangeOf(Table, T), New = Old.meet(Range);
  if (New.isEmpty() || Old.isEmpty())
    return false;
  if (New == Old)
    return true;
  const Term &Whole = Table[T];
  if (Table.isCondition(T)) {
    if (!restrictOperands(Table, Whole, New.Low))
      return false;
  } else if (Whole.Kind == TermKind::Wrap) {
    if (liesIn(rangeOf(Table, Whole.Left), rangeOfType(Whole)))
      return restrict(Table, Whole.Left, New);
  } else if (Whole.Kind == TermKind::Binary &&
             static_cast<BinaryOp>(Whole.Mode) == BinaryOp::Add) {
    if (const std::optional<int64_t> N = Table.integerOf(Whole.Right);
        N && *N != INT64_MIN && !restrict(Table, Whole.Left, shifted(New, -*N)))
      return false;
  }
  if (derive(Table, T) != New)
    set(T, New);
  return true;
}

void Constraints::join(const Terms &Table, const Constraints &Other,
                       bool Widens) {
  for (Entry &E : Entries) {
    const Interval Both = E.second.join(Other.rangeOf(Table, E.first));
    E.second = Widens ? widen(E.second, Both) : Both;
  }
  llvm::erase_if(Entries, [&](const Entry &E) {
    return E.second.isAll() ||
           (Table.isCondition(E.first) && E.second.Low != E.second.High);
  });
}

bool Constraints::contradicts(const Terms &Table,
                              const Constraints &Other) const {
  return llvm::any_of(Entries, [&](const Entry &E) {
    return Other.rangeOf(Table, E.first).meet(E.second).isEmpty();
  });
}

} // namespace wakeproof::sites
