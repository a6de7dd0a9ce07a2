#include "usage-solver/interpreter/Texts.h"

#include "usage-solver/Budgets.h"

#include <utility>

namespace wakeproof::step {

using namespace ir;

Value Texts::text(const Statement &S) {
  const auto Operator = S.mode<TextOp>();
  llvm::SmallVector<Value, 3> Args;
  for (const Operand Arg : S.Args)
    Args.push_back(Mem.settled(Mem.operand(Arg)));
  const Value A = Args[0];
  if (Operator == TextOp::Source)
    return Value::integer(A.Kind == Value::Integer ? 0
                          : A.Kind == Value::Input ? 1
                                                   : 2);
  if (Operator == TextOp::FromChars && A.Kind == Value::Address) {
    const Value Count =
        Args.size() == 1 ? Value::integer(-1) : In.sample(Args[1]);
    std::string Chars;
    while (Count.Kind == Value::Integer && Chars.size() <= budget::TextSize) {
      if (std::cmp_equal(Chars.size(), Count.Data))
        return Value::integer(Names.text(Chars));
      const Value Cell = Data.offset(A, Value::integer(Chars.size()));
      // If they race, the characters are still read in one step.
      if ((Chars.empty() || !Tx.isRacy(Cell)) && !Tx.claimAccess(Cell, false))
        break;
      const Value Char = Mem.settled(Data.read(S, Cell));
      if (S.IsExposed || Char.Kind != Value::Integer)
        break;
      if (Char.Data == 0 && Args.size() == 1)
        return Value::integer(Names.text(Chars));
      Chars.push_back(static_cast<char>(Char.Data));
    }
    return Tx.lost();
  }
  // A text that is input doubles as the address of its characters.
  if (Operator == TextOp::FromChars && Mem.arg(0).Kind == Value::Input) {
    const Value Count = Args.size() == 1 ? Value() : Mem.arg(1);
    if (Args.size() == 1 || A.isZero() ||
        (Count.Kind == Value::Input && Count.Data == 0 &&
         Mem.get(Count, Hidden::Parent) == Mem.arg(0)))
      return A;
  }
  if (A.Kind == Value::Input) {
    if (Operator == TextOp::ToChars)
      return A;
    if (Operator == TextOp::Size)
      return In.split(BinaryOp::Eq, A, 0, true)
                 ? Value()
                 : In.derive(A, {Derivation::Length});
  }
  // What is looked for in an input is a value worth trying.
  if (Operator == TextOp::Find && A.Kind == Value::Input &&
      Args[1].Kind == Value::Integer &&
      In.split(BinaryOp::Eq, A, Args[1].Data, true))
    Args[0] = Args[1];
  if (Operator == TextOp::Concat && (A.isZero() || Args[1].isZero()))
    return A.isZero() ? Args[1] : A;
  if (Operator == TextOp::Compare &&
      (A.Kind == Value::Input || Args[1].Kind == Value::Input)) {
    // An input text may sort either way, so it is enough to compare the texts'
    // numbers.
    const Value Less = Val.binary(BinaryOp::Lt, A, Args[1]);
    if (Less.Kind != Value::Integer)
      return Less;
    return Less.Data ? Value::integer(-1)
                     : Val.binary(BinaryOp::Ne, A, Args[1]);
  }
  for (auto [Position, Arg] : llvm::enumerate(Args)) {
    const bool IsText =
        Position == 0
            ? Operator != TextOp::FromInteger && Operator != TextOp::Repeat
            : Position == 1 &&
                  (Operator == TextOp::Concat || Operator == TextOp::Find);
    Arg = In.sample(Arg, IsText);
    if (Arg.Kind == Value::Lost)
      return Arg;
    if (Arg.Kind != (Operator == TextOp::FromChars && Position == 0
                         ? Value::Literal
                         : Value::Integer))
      return Tx.lost();
  }
  return onTexts(Operator, Args);
}

Value Texts::onTexts(TextOp Operator, llvm::ArrayRef<Value> Args) {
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
    IsKnown &= Result.size() <= budget::TextSize;
    return Value::integer(IsKnown ? Names.text(Result) : 0);
  };
  auto Compute = [&]() -> Value {
    switch (Operator) {
    case TextOp::FromChars:
      return Make(llvm::StringRef(TextOf(Args[0].Root))
                      .substr(Args[0].Data, Number(1)));
    case TextOp::ToChars:
      Text(0);
      return {Value::Literal, false, static_cast<uint32_t>(Number(0)), 0};
    case TextOp::FromInteger:
      return Make(std::to_string(Args[0].Data));
    case TextOp::Repeat:
      return Make(std::string(std::min(Number(0), budget::TextSize + 1),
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
    case TextOp::Source:
      break;
    }
    llvm_unreachable("unknown text operation");
  };
  const Value Result = Compute();
  return IsKnown ? Result : Tx.lost();
}

} // namespace wakeproof::step
