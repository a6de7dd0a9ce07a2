#include "usage-solver/project/Terms.h"

#include "usage-solver/ir/Arithmetic.h"

namespace wakeproof::sites {

using namespace ir;

Terms::Terms() : All(1) {
  Lost = intern({.Kind = TermKind::Unknown, .IsLost = true, .Value = -1});
}

TermId Terms::intern(Term New) {
  const auto [It, IsNew] = Index.try_emplace(
      {uint64_t(New.Birth) << 16 | uint64_t(New.Kind) << 8 | New.Mode,
       uint64_t(New.Left) << 32 | New.Right, New.Value},
      All.size());
  if (!IsNew)
    return It->second;
  // The parts of an Object or Unknown only tell it from others.
  const bool IsLeaf =
      New.Kind == TermKind::Object || New.Kind == TermKind::Unknown;
  for (const TermId Part : {New.Left, New.Right})
    if (Part && !IsLeaf) {
      New.Size = std::min(255, New.Size + All[Part].Size);
      New.IsLost |= All[Part].IsLost;
      New.Birth = std::max(New.Birth, All[Part].Birth);
    }
  All.push_back(New);
  return It->second;
}

std::optional<int64_t> Terms::integerOf(TermId T) const {
  if (T && kind(T) == TermKind::Integer)
    return All[T].Value;
  return std::nullopt;
}

TermId Terms::constant(Operand Value) {
  static constexpr TermKind Kinds[] = {TermKind::Unknown, TermKind::Integer,
                                       TermKind::Global,  TermKind::Function,
                                       TermKind::Class,   TermKind::Literal};
  assert(!Value.isReg());
  return intern({.Kind = Kinds[Value.Kind], .Value = Value.Value});
}

TermId Terms::parameter(unsigned Index) {
  return intern({.Kind = TermKind::Parameter, .Value = Index});
}

TermId Terms::local(TermKind Kind, Label At, int64_t Number, TermId Inner) {
  return intern(
      {.Kind = Kind, .Birth = At + 1, .Left = Inner, .Value = Number});
}

TermId Terms::settled(TermId T) {
  while (kind(T) == TermKind::Reread)
    T = All[T].Left;
  return T;
}

TermId Terms::field(TermId Base, Symbol Name, bool IsOutward) {
  Base = settled(Base);
  if (const Term &Inner = All[Base]; Inner.Kind == TermKind::Field &&
                                     Inner.Value == Name &&
                                     Inner.Mode != IsOutward)
    return Inner.Left;
  return intern({.Kind = TermKind::Field,
                 .Mode = IsOutward,
                 .Left = Base,
                 .Value = Name});
}

TermId Terms::element(TermId Base, TermId Index) {
  Base = settled(Base);
  Index = rewrite(Index, [&](TermId Part) {
    return kind(Part) == TermKind::Reread ? settled(Part) : NoTerm;
  });
  if (kind(Base) == TermKind::Element) {
    Index = binary(BinaryOp::Add, All[Base].Right, Index);
    Base = All[Base].Left;
  }
  if (integerOf(Index) == 0)
    return Base;
  return intern({.Kind = TermKind::Element, .Left = Base, .Right = Index});
}

TermId Terms::contents(TermId Address) {
  return intern({.Kind = TermKind::Contents, .Left = settled(Address)});
}

std::pair<TermId, TermId> Terms::split(TermId T) {
  const Term &Whole = All[T];
  if (Whole.Kind == TermKind::Element ||
      (Whole.Kind == TermKind::Binary &&
       static_cast<BinaryOp>(Whole.Mode) == BinaryOp::Add &&
       integerOf(Whole.Right)))
    return {Whole.Left, Whole.Right};
  return {T, integer(0)};
}

TermId Terms::sum(TermId A, int64_t N) {
  if (const auto [Base, Offset] = split(A); kind(A) == TermKind::Binary) {
    A = Base;
    N = static_cast<int64_t>(uint64_t(N) + uint64_t(*integerOf(Offset)));
  }
  if (N == 0)
    return A;
  return intern({.Kind = TermKind::Binary,
                 .Mode = static_cast<uint8_t>(BinaryOp::Add),
                 .Left = A,
                 .Right = integer(N)});
}

TermId Terms::equal(TermId A, TermId B) {
  if (integerOf(A) || (!integerOf(B) && B < A))
    std::swap(A, B);
  const auto IsConcrete = [&](TermId T) {
    const TermKind Root = kind(objectOf(T));
    return Root <= TermKind::Global || Root == TermKind::Object;
  };
  if (IsConcrete(A) && IsConcrete(B) &&
      (objectOf(A) != objectOf(B) || cellOf(A) != cellOf(B)))
    return integer(0);
  if (const std::optional<int64_t> N = integerOf(B)) {
    if (*N == 0 && isNeverNull(A))
      return integer(0);
    if (isCondition(A) && *N != 0)
      return *N == 1 ? A : integer(0);
    // Two negations of a condition cancel.
    if (const Term &Inner = All[A];
        *N == 0 && Inner.Kind == TermKind::Binary &&
        static_cast<BinaryOp>(Inner.Mode) == BinaryOp::Eq &&
        integerOf(Inner.Right) == 0 && isCondition(Inner.Left))
      return Inner.Left;
  }
  return intern({.Kind = TermKind::Binary,
                 .Mode = static_cast<uint8_t>(BinaryOp::Eq),
                 .Left = A,
                 .Right = B});
}

TermId Terms::binary(BinaryOp Operator, TermId A, TermId B) {
  const std::optional<int64_t> X = integerOf(A), Y = integerOf(B);
  if (X && Y)
    if (const std::optional<int64_t> Value = evaluate(Operator, *X, *Y))
      return integer(*Value);
  switch (Operator) {
  case BinaryOp::Ne:
    return isZero(binary(BinaryOp::Eq, A, B));
  case BinaryOp::Le:
    return isZero(binary(BinaryOp::Lt, B, A));
  case BinaryOp::ULe:
    return isZero(binary(BinaryOp::ULt, B, A));
  case BinaryOp::Add:
    if (X || Y)
      return X ? sum(B, *X) : sum(A, *Y);
    break;
  case BinaryOp::Sub:
    if (Y)
      return sum(A, static_cast<int64_t>(-uint64_t(*Y)));
    break;
  case BinaryOp::And:
  case BinaryOp::Mul:
    if (X == 0 || Y == 0)
      return integer(0);
    break;
  case BinaryOp::Or:
    if (X == 0 || Y == 0)
      return X == 0 ? B : A;
    break;
  default:
    break;
  }
  if ((Operator == BinaryOp::Sub || isComparison(Operator)) && !X && !Y) {
    const auto [BaseA, OffsetA] = split(A);
    const auto [BaseB, OffsetB] = split(B);
    if (BaseA == BaseB)
      return binary(Operator == BinaryOp::ULt ? BinaryOp::Lt : Operator,
                    OffsetA, OffsetB);
  }
  if (Operator == BinaryOp::Eq)
    return equal(A, B);
  return intern({.Kind = TermKind::Binary,
                 .Mode = static_cast<uint8_t>(Operator),
                 .Left = A,
                 .Right = B});
}

TermId Terms::wrap(TermId A, unsigned Bits, bool IsSigned) {
  if (const std::optional<int64_t> N = integerOf(A))
    return integer(wrapInteger(*N, Bits, IsSigned));
  const Term &Inner = All[A];
  if (Bits >= 64 || isCondition(A) || isNeverNull(A) ||
      (Inner.Kind == TermKind::Wrap && Inner.Value <= Bits &&
       Inner.Mode == IsSigned))
    return A;
  return intern(
      {.Kind = TermKind::Wrap, .Mode = IsSigned, .Left = A, .Value = Bits});
}

TermId Terms::rebuild(TermId T, TermId Left, TermId Right) {
  const Term &Old = All[T];
  switch (Old.Kind) {
  case TermKind::Field:
    return field(Left, Old.Value, Old.Mode);
  case TermKind::Element:
    return element(Left, Right);
  case TermKind::Contents:
    return contents(Left);
  case TermKind::Reread:
    return local(TermKind::Reread, Old.Birth - 1, Old.Value, Left);
  case TermKind::Binary:
    return binary(static_cast<BinaryOp>(Old.Mode), Left, Right);
  case TermKind::Wrap:
    return wrap(Left, Old.Value, Old.Mode);
  default:
    return T;
  }
}

TermId Terms::rewrite(TermId T, llvm::function_ref<TermId(TermId)> Replace) {
  if (const TermId New = Replace(T))
    return New;
  const Term &Old = All[T];
  if (Old.Kind < TermKind::Field)
    return T;
  const TermId Left = rewrite(Old.Left, Replace);
  const TermId Right = Old.Right ? rewrite(Old.Right, Replace) : NoTerm;
  return Left == Old.Left && Right == Old.Right ? T : rebuild(T, Left, Right);
}

bool Terms::isCondition(TermId T) const {
  return kind(T) == TermKind::Binary &&
         isComparison(static_cast<BinaryOp>(All[T].Mode));
}

bool Terms::isNeverNull(TermId T) const {
  switch (kind(T)) {
  case TermKind::Function:
  case TermKind::Class:
  case TermKind::Literal:
  case TermKind::Global:
  case TermKind::Object:
  case TermKind::Field:
  case TermKind::Element:
    return true;
  default:
    return false;
  }
}

TermId Terms::objectOf(TermId Address) const {
  while (kind(Address) == TermKind::Field || kind(Address) == TermKind::Element)
    Address = All[Address].Left;
  return Address;
}

TermId Terms::withoutObject(TermId Address) {
  const Term &Last = All[Address];
  if (Last.Kind == TermKind::Element)
    return element(withoutObject(Last.Left), Lost);
  if (Last.Kind == TermKind::Contents)
    return contents(withoutObject(Last.Left));
  if (Last.Kind != TermKind::Field)
    return Address;
  const bool IsInArray = kind(Last.Left) == TermKind::Element;
  return field(kind(Last.Left) == TermKind::Field || IsInArray
                   ? withoutObject(Last.Left)
                   : Lost,
               Last.Value, Last.Mode);
}

TermId Terms::rootOf(TermId Path) const {
  while (kind(Path) >= TermKind::Field && kind(Path) <= TermKind::Reread)
    Path = All[Path].Left;
  return Path;
}

bool Terms::startsWith(TermId Path, TermId Part) const {
  while (Path != Part && kind(Path) >= TermKind::Field &&
         kind(Path) <= TermKind::Reread)
    Path = All[Path].Left;
  return Path == Part;
}

Symbol Terms::cellOf(TermId Address) const {
  const Term &Last = All[Address];
  return Last.Kind == TermKind::Field || Last.Kind == TermKind::Global
             ? Last.Value
             : 0;
}

bool Terms::mayAliasThroughPointer(TermId A, TermId B) const {
  const auto IsFixed = [&](TermId Path) {
    while (kind(Path) == TermKind::Field)
      Path = All[Path].Left;
    return kind(Path) == TermKind::Parameter || kind(Path) == TermKind::Object;
  };
  return !(IsFixed(A) && IsFixed(B)) && mayAlias(A, B);
}

bool Terms::mayAlias(TermId A, TermId B) const {
  for (;;) {
    while (kind(A) == TermKind::Element)
      A = All[A].Left;
    while (kind(B) == TermKind::Element)
      B = All[B].Left;
    const Term &X = All[A], &Y = All[B];
    if (A == B || !isNeverNull(A) || !isNeverNull(B) || X.Mode || Y.Mode)
      return true;
    if (X.Kind != TermKind::Field || Y.Kind != TermKind::Field ||
        X.Value != Y.Value)
      return false;
    A = X.Left;
    B = Y.Left;
  }
}

} // namespace wakeproof::sites
