#include "usage-solver/interpreter/Inputs.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/ir/Arithmetic.h"

#include "llvm/Support/MathExtras.h"

namespace wakeproof::step {

using namespace ir;

Value Inputs::chooseAlternative(const Statement &S) {
  if (S.Name != 0)
    Tx.limit(Verdict::Bounded, P.View->text(S.Name));
  return Value::integer(Tx.choose(sample(Mem.arg(0)).Data));
}

Value Inputs::input(const Statement &S) {
  if (S.mode<InputKind>() == InputKind::Clock)
    return Mem.pointInTime();
  if (S.mode<InputKind>() == InputKind::Text)
    return Mem.newInput({0, INT32_MAX});
  const Value Low = sample(Mem.arg(0));
  const Value High = sample(Mem.arg(1));
  if (Low.Kind != Value::Integer || High.Kind != Value::Integer)
    return Tx.lost();
  return Mem.newInput({Low.Data, High.Data < Low.Data ? INT64_MAX : High.Data});
}

void Inputs::narrow(Value Input, Range Part) {
  const Range Whole = Mem.rangeOf(Input);
  if (Part.Low != Whole.Low)
    Mem.set(Input, Hidden::Low, saturatingAdd(Part.Low, -Input.Data));
  if (Part.High != Whole.High)
    Mem.set(Input, Hidden::High, saturatingAdd(Part.High, -Input.Data));
  Mem.set(Input, Hidden::Narrowed, 1);
  Tx.noteNarrowing();
  checkDerived(Input);

  Event *E = Tx.trace(Action::Input);
  if (!E)
    return;
  Value Origin = Input;
  while (Mem.get(Origin, Hidden::Parent).Kind == Value::Input)
    Origin = Mem.get(Origin, Hidden::Parent);
  const Site Made =
      Names.root(Names.cell(Tx.cellOf(Mem.at(Origin, Hidden::Low))).Object)
          .Origin;
  E->Label =
      P.Code[Made].Opcode == Op::Input ? P.View->text(P.Code[Made].Name) : "";
  if (Made == 0)
    E->Label = "a measured time";
  if (Origin.Root != Input.Root || Input.Data != 0)
    E->Label =
        "a value computed from " + (E->Label.empty() ? "input" : E->Label);
  if (P.Code[Made].Opcode == Op::Input &&
      P.Code[Made].mode<InputKind>() == InputKind::Text)
    return;
  if (Part.Low == Part.High)
    E->Detail = "= " + std::to_string(Part.Low);
  else if (Part.Low != Whole.Low)
    E->Detail = "> " + std::to_string(Part.Low - 1);
  else
    E->Detail = "< " + std::to_string(Part.High + 1);
}

static int64_t packOperator(Derivation How) {
  return How.Kind << 8 | static_cast<uint8_t>(How.Operator);
}

/// Whether the derived input takes each value between its least and its
/// greatest.
static bool leavesNoGaps(Derivation How) {
  if (How.Kind != Derivation::Left)
    return How.Kind != Derivation::Right || How.Operator == BinaryOp::Sub;
  return llvm::is_contained({BinaryOp::Div, BinaryOp::UDiv, BinaryOp::Rem,
                             BinaryOp::URem, BinaryOp::Shr, BinaryOp::UShr},
                            How.Operator) ||
         (How.Operator == BinaryOp::And && llvm::isMask_64(How.Constant));
}

/// Discards the step if the input and those derived from it can no longer
/// agree.
void Inputs::checkDerived(Value Input) {
  while (Mem.get(Input, Hidden::Parent).Kind == Value::Input)
    Input = Mem.get(Input, Hidden::Parent);
  llvm::SmallVector<Value> Members = {Input};
  std::vector<Term> Terms(1);
  unsigned Constraints = 0;
  for (unsigned Next = 0; Next < Members.size(); ++Next) {
    const Value Member = Members[Next];
    Terms[Next].Low = Mem.get(Member, Hidden::Low).Data;
    Terms[Next].High = Mem.get(Member, Hidden::High).Data;
    Constraints += Mem.get(Member, Hidden::Narrowed).Data;
    for (Value V = Mem.get(Member, Hidden::FirstDerived);
         V.Kind == Value::Input; V = Mem.get(V, Hidden::NextDerived)) {
      const int64_t Packed = Mem.get(V, Hidden::Operator).Data;
      const Derivation How{static_cast<Derivation::Sort>(Packed >> 8),
                           static_cast<BinaryOp>(Packed & 0xff),
                           Mem.get(V, Hidden::Operand).Data};
      if (How.Kind == Derivation::Length)
        continue;
      Members.push_back(V);
      Terms.push_back({Next, Mem.get(V, Hidden::Parent).Data, How});
      Constraints += !leavesNoGaps(How) || Next != 0 ||
                     hasAtMost(Terms[Next].Low, Terms[Next].High, How.Constant);
    }
  }
  if (Terms.size() == 1 || Constraints <= 1)
    return;
  const std::optional<bool> Holds = Tx.Context.Conditions.check(Terms);
  if (Holds ? !*Holds : Tx.guess(Tx.lost()) != 0)
    Tx.discard();
}

Value Inputs::sample(Value Input, bool IsText) {
  Input = Mem.settled(Input);
  if (Input.Kind != Value::Input)
    return Input;
  const Range R = Mem.rangeOf(Input);
  llvm::SmallVector<int64_t> Values;
  if (hasAtMost(R.Low, R.High, budget::FewValues)) {
    for (int64_t Distance = 0; Distance <= R.High - R.Low; ++Distance)
      Values.push_back(R.Low + Distance);
  } else if (IsText) {
    Tx.limit(Verdict::Bounded, "a text that is input is tried with one value");
    const int64_t Sample = Names.text("input");
    if (Sample < R.Low || Sample > R.High)
      return Tx.lost();
    Values = {Sample};
  } else {
    Tx.limit(Verdict::Bounded,
             "a number that is known only at run time is tried "
             "at " +
                 llvm::Twine(budget::SampledValues) + " small values");
    // What a client passes is as often an index as it is a count.
    const int64_t First = std::clamp<int64_t>(
        Tx.clientCall() ? 0 : 1, R.Low, R.High - (budget::SampledValues - 1));
    for (int64_t Distance = 0; Distance < budget::SampledValues; ++Distance)
      Values.push_back(First + Distance);
  }
  const int64_t Chosen = Values[Tx.choose(Values.size())];
  narrow(Input, {Chosen, Chosen});
  return Value::integer(Chosen);
}

bool Inputs::split(BinaryOp Operator, Value Input, int64_t Constant,
                   bool IsInputLeft) {
  auto Holds = [&](int64_t N) {
    return (IsInputLeft ? evaluate(Operator, N, Constant)
                        : evaluate(Operator, Constant, N)) == 1;
  };
  // The answer can change only at the constant, and at 0 if it is unsigned.
  const Range Whole = Mem.rangeOf(Input);
  std::array<int64_t, 3> Starts = {0, Constant, saturatingAdd(Constant, 1)};
  llvm::sort(Starts);
  llvm::SmallVector<Range, 4> Parts = {Whole};
  for (const int64_t Start : Starts)
    if (Start > Parts.back().Low && Start <= Whole.High &&
        Holds(Start) != Holds(Parts.back().Low)) {
      Parts.back().High = Start - 1;
      Parts.push_back({Start, Whole.High});
    }
  if (Parts.size() == 1)
    return Holds(Whole.Low);

  // A loop that counts up to the input peels one value off it in each round.
  const Site Here = T.Frames.back().At;
  auto IsWide = [](Range R) {
    return !hasAtMost(R.Low, R.High, budget::FewValues);
  };
  if (llvm::count_if(Parts, IsWide) == 1 && !Mode.Folds) {
    const int64_t Rounds = Mem.get(Input, Hidden::SplitSite).Data == Here
                               ? Mem.get(Input, Hidden::Splits).Data + 1
                               : 1;
    Mem.set(Input, Hidden::SplitSite, Here);
    Mem.set(Input, Hidden::Splits, Rounds);
    if (Rounds >= budget::SampledValues) {
      llvm::erase_if(Parts, IsWide);
      Tx.limit(Verdict::Bounded,
               "a count that is known only at run time is tried "
               "up to " +
                   llvm::Twine(budget::SampledValues));
    }
  }
  if (Parts.size() > 1 && Mem.isCounterValue(Input))
    Tx.noteCounterChoice();
  const Range Part = Parts[Tx.choose(Parts.size())];
  assert(Whole.Low <= Part.Low && Part.High <= Whole.High &&
         "a range only shrinks");
  narrow(Input, Part);
  return Holds(Part.Low);
}

static std::pair<int64_t, int64_t> imageOf(Derivation How, int64_t Low,
                                           int64_t High) {
  const int64_t C = How.Constant;
  if (How.Kind == Derivation::Length)
    return {1, INT32_MAX};
  if (How.Kind == Derivation::ZeroExtend)
    return {0, llvm::maxUIntN(C)};
  if (How.Kind == Derivation::SignExtend)
    return {llvm::minIntN(C), llvm::maxIntN(C)};
  const BinaryOp Operator = How.Operator;
  if (How.Kind == Derivation::Right && Operator == BinaryOp::Sub)
    return {saturatingAdd(C, -std::max(High, -INT64_MAX)),
            saturatingAdd(C, -std::max(Low, -INT64_MAX))};
  if (How.Kind == Derivation::Left && C > 0) {
    if (Operator == BinaryOp::Rem || Operator == BinaryOp::URem)
      return {Operator == BinaryOp::Rem && Low < 0 ? 1 - C : 0, C - 1};
    if (Operator == BinaryOp::And)
      return {0, C};
    int64_t Product = 0;
    const bool IsMonotone =
        Operator == BinaryOp::Div || Operator == BinaryOp::Shr ||
        ((Operator == BinaryOp::UDiv || Operator == BinaryOp::UShr) &&
         Low >= 0) ||
        (Operator == BinaryOp::Mul && !llvm::MulOverflow(Low, C, Product) &&
         !llvm::MulOverflow(High, C, Product));
    if (IsMonotone)
      return {evaluate(Operator, Low, C).value_or(INT64_MIN),
              evaluate(Operator, High, C).value_or(INT64_MAX)};
  }
  return {INT64_MIN, INT64_MAX};
}

Value Inputs::derive(Value Input, Derivation How) {
  unsigned NumDerived = 0;
  for (Value V = Mem.get(Input, Hidden::FirstDerived); V.Kind == Value::Input;
       V = Mem.get(V, Hidden::NextDerived), ++NumDerived)
    if (Mem.get(V, Hidden::Operator).Data == packOperator(How) &&
        Mem.get(V, Hidden::Operand).Data == How.Constant &&
        Mem.get(V, Hidden::Parent).Data == Input.Data)
      return Mem.settled(V);
  for (Value V = Input; V.Kind == Value::Input; V = Mem.get(V, Hidden::Parent))
    ++NumDerived;
  const Range R = Mem.rangeOf(Input);
  // A loop could otherwise derive inputs without end.
  if (How.Kind != Derivation::Length &&
      (NumDerived > budget::DerivedInputs ||
       hasAtMost(R.Low, R.High, budget::FewValues))) {
    const std::optional<int64_t> N = How.of(sample(Input).Data);
    return N ? Value::integer(*N) : Tx.lost();
  }

  const auto [Low, High] = imageOf(How, R.Low, R.High);
  const Value New = Mem.newInput({Low, High});
  if (New.Kind != Value::Input)
    return New;
  Mem.set(Mem.at(New, Hidden::Parent), Input);
  Mem.set(New, Hidden::Operator, packOperator(How));
  Mem.set(New, Hidden::Operand, How.Constant);
  Mem.set(Mem.at(New, Hidden::NextDerived),
          Mem.get(Input, Hidden::FirstDerived));
  Mem.set(Mem.at(Input, Hidden::FirstDerived), New);
  return hasAtMost(Low, High, budget::VeryFewValues) ? sample(New)
                                                     : T.current(New);
}

} // namespace wakeproof::step
