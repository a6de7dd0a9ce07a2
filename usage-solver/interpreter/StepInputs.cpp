// An input is an object that records the range which its value may still have.
// Each test narrows the range, so two tests of one input never contradict. What
// is computed from an input and a constant is a view: an input of its own, tied
// to the first.

#include "usage-solver/Budgets.h"
#include "usage-solver/interpreter/Step.h"
#include "usage-solver/ir/Arithmetic.h"

#include "llvm/Support/MathExtras.h"

namespace wakeproof {

using namespace ir;

static int64_t saturatingAdd(int64_t A, int64_t B) {
  int64_t Sum = 0;
  if (llvm::AddOverflow(A, B, Sum))
    return B < 0 ? INT64_MIN : INT64_MAX;
  return Sum;
}

static bool hasAtMost(int64_t Low, int64_t High, uint64_t Count) {
  return static_cast<uint64_t>(High) - static_cast<uint64_t>(Low) < Count;
}

Value Step::newInput(Range Bounds) {
  if (Bounds.Low == Bounds.High)
    return Value::integer(Bounds.Low);
  Value Input = allocate();
  Input.Kind = Value::Input;
  set(Input, Hidden::Low, Bounds.Low);
  set(Input, Hidden::High, Bounds.High);
  return Input;
}

/// In a section, another input could keep the thread from blocking.
bool Step::pinsInputs() {
  const std::optional<int64_t> Pinned = Context.Mode.Pinned;
  if (!Pinned || InSection)
    return false;
  if (Event *E = Result.IsPinned ? nullptr : trace(Action::Input)) {
    E->Label = "each number";
    E->Detail = "is " + std::to_string(*Pinned) + ", or as near as it can be";
  }
  return Result.IsPinned = true;
}

Value Step::anyNumber(Range Bounds) {
  if (!pinsInputs())
    return newInput(Bounds);
  return Value::integer(
      std::clamp(*Context.Mode.Pinned, Bounds.Low, Bounds.High));
}

Value Step::pick(const Statement &S) {
  const llvm::ArrayRef<uint32_t> Methods = Context.Mode.Methods;
  if (S.Mode == ClientsMethod && !Methods.empty())
    return Value::integer(Methods[choose(Methods.size())]);
  if (S.Mode == 0 && pinsInputs())
    return Value();
  return Value::integer(choose(sample(arg(0)).Data));
}

Value Step::input(const Statement &S) {
  if (S.mode<InputKind>() == InputKind::Clock)
    return pointInTime();
  if (S.mode<InputKind>() == InputKind::Text)
    return pinsInputs() ? Value::integer(Names.text("input"))
                        : newInput({0, INT32_MAX});
  const Value Low = sample(arg(0));
  const Value High = sample(arg(1));
  if (Low.Kind != Value::Integer || High.Kind != Value::Integer)
    return lost();
  return anyNumber({Low.Data, High.Data < Low.Data ? INT64_MAX : High.Data});
}

Step::Range Step::rangeOf(Value Input) {
  return {saturatingAdd(get(Input, Hidden::Low).Data, Input.Data),
          saturatingAdd(get(Input, Hidden::High).Data, Input.Data)};
}

Value Step::settled(Value V) {
  if (V.Kind != Value::Input)
    return V;
  const Range R = rangeOf(V);
  return R.Low == R.High ? Value::integer(R.Low) : T.current(V);
}

void Step::narrow(Value Input, Range Part) {
  const Range Whole = rangeOf(Input);
  if (Part.Low != Whole.Low)
    set(Input, Hidden::Low, saturatingAdd(Part.Low, -Input.Data));
  if (Part.High != Whole.High)
    set(Input, Hidden::High, saturatingAdd(Part.High, -Input.Data));
  set(Input, Hidden::Narrowed, 1);
  checkDerived(Input);

  Event *E = trace(Action::Input);
  if (!E)
    return;
  Value Origin = Input;
  while (get(Origin, Hidden::Parent).Kind == Value::Input)
    Origin = get(Origin, Hidden::Parent);
  const Site Made =
      Names.root(Names.cell(cellOf(at(Origin, Hidden::Low))).Object).Origin;
  E->Label =
      P.Code[Made].Opcode == Op::Input ? P.View->text(P.Code[Made].Name) : "";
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

/// Whether the view takes each value between its least and its greatest.
static bool leavesNoGaps(Derivation How) {
  if (How.Kind != Derivation::Left)
    return How.Kind != Derivation::Right || How.Operator == BinaryOp::Sub;
  return llvm::is_contained({BinaryOp::Div, BinaryOp::UDiv, BinaryOp::Rem,
                             BinaryOp::URem, BinaryOp::Shr, BinaryOp::UShr},
                            How.Operator) ||
         (How.Operator == BinaryOp::And && llvm::isMask_64(How.Constant));
}

/// Discards the step if the input and its views can no longer agree.
void Step::checkDerived(Value Input) {
  while (get(Input, Hidden::Parent).Kind == Value::Input)
    Input = get(Input, Hidden::Parent);
  llvm::SmallVector<Value> Members = {Input};
  std::vector<Term> Terms(1);
  unsigned Constraints = 0;
  for (unsigned Next = 0; Next < Members.size(); ++Next) {
    const Value Member = Members[Next];
    Terms[Next].Low = get(Member, Hidden::Low).Data;
    Terms[Next].High = get(Member, Hidden::High).Data;
    Constraints += get(Member, Hidden::Narrowed).Data;
    for (Value V = get(Member, Hidden::FirstDerived); V.Kind == Value::Input;
         V = get(V, Hidden::NextDerived)) {
      const int64_t Packed = get(V, Hidden::Operator).Data;
      const Derivation How{static_cast<Derivation::Sort>(Packed >> 8),
                           static_cast<BinaryOp>(Packed & 0xff),
                           get(V, Hidden::Operand).Data};
      if (How.Kind == Derivation::Length)
        continue;
      Members.push_back(V);
      Terms.push_back({Next, get(V, Hidden::Parent).Data, How});
      Constraints += !leavesNoGaps(How) || Next != 0 ||
                     hasAtMost(Terms[Next].Low, Terms[Next].High, How.Constant);
    }
  }
  if (Terms.size() == 1 || Constraints <= 1)
    return;
  const std::optional<bool> Holds = Context.Conditions.check(Terms);
  if (Holds ? !*Holds : guess(lost()) != 0)
    Stopped = Discarded = true;
}

/// Settles an input on one value: any of a few, or else a small one.
Value Step::sample(Value Input, bool IsText) {
  Input = settled(Input);
  if (Input.Kind != Value::Input)
    return Input;
  const Range R = rangeOf(Input);
  llvm::SmallVector<int64_t> Values;
  if (hasAtMost(R.Low, R.High, budget::FewValues)) {
    for (int64_t Distance = 0; Distance <= R.High - R.Low; ++Distance)
      Values.push_back(R.Low + Distance);
  } else if (IsText) {
    limit(Verdict::Bounded, "a text that is input is tried with one value");
    const int64_t Sample = Names.text("input");
    if (Sample < R.Low || Sample > R.High)
      return lost();
    Values = {Sample};
  } else {
    limit(Verdict::Bounded, "a number that is known only at run time is tried "
                            "at " +
                                llvm::Twine(budget::SampledValues) +
                                " small values");
    // What a client passes is as often an index as it is a count.
    const int64_t First = std::clamp<int64_t>(
        clientCall() ? 0 : 1, R.Low, R.High - (budget::SampledValues - 1));
    for (int64_t Distance = 0; Distance < budget::SampledValues; ++Distance)
      Values.push_back(First + Distance);
  }
  const int64_t Chosen = Values[choose(Values.size())];
  narrow(Input, {Chosen, Chosen});
  return Value::integer(Chosen);
}

/// Compares an input with a constant, and keeps it to one side.
bool Step::split(BinaryOp Operator, Value Input, int64_t Constant,
                 bool IsInputLeft) {
  auto Holds = [&](int64_t N) {
    return (IsInputLeft ? evaluate(Operator, N, Constant)
                        : evaluate(Operator, Constant, N)) == 1;
  };
  // The answer can change only at the constant, and at 0 if it is unsigned.
  const Range Whole = rangeOf(Input);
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
  if (llvm::count_if(Parts, IsWide) == 1 && !Context.Mode.Folds) {
    const int64_t Rounds = get(Input, Hidden::SplitSite).Data == Here
                               ? get(Input, Hidden::Splits).Data + 1
                               : 1;
    set(Input, Hidden::SplitSite, Here);
    set(Input, Hidden::Splits, Rounds);
    if (Rounds >= budget::SampledValues) {
      llvm::erase_if(Parts, IsWide);
      limit(Verdict::Bounded, "a count that is known only at run time is tried "
                              "up to " +
                                  llvm::Twine(budget::SampledValues));
    }
  }
  CounterChoices +=
      Parts.size() > 1 && llvm::any_of(OpenCounters, [&](const OpenCounter &C) {
        return Input.IsPrivate && C.Before.Root == Input.Root;
      });
  const Range Part = Parts[choose(Parts.size())];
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

Value Step::derive(Value Input, Derivation How) {
  unsigned NumDerived = 0;
  for (Value V = get(Input, Hidden::FirstDerived); V.Kind == Value::Input;
       V = get(V, Hidden::NextDerived), ++NumDerived)
    if (get(V, Hidden::Operator).Data == packOperator(How) &&
        get(V, Hidden::Operand).Data == How.Constant &&
        get(V, Hidden::Parent).Data == Input.Data)
      return settled(V);
  for (Value V = Input; V.Kind == Value::Input; V = get(V, Hidden::Parent))
    ++NumDerived;
  const Range R = rangeOf(Input);
  // A loop could otherwise derive views without end.
  if (How.Kind != Derivation::Length &&
      (NumDerived > budget::DerivedInputs ||
       hasAtMost(R.Low, R.High, budget::FewValues))) {
    const std::optional<int64_t> N = How.of(sample(Input).Data);
    return N ? Value::integer(*N) : lost();
  }

  const auto [Low, High] = imageOf(How, R.Low, R.High);
  const Value New = newInput({Low, High});
  if (New.Kind != Value::Input)
    return New;
  set(at(New, Hidden::Parent), Input);
  set(New, Hidden::Operator, packOperator(How));
  set(New, Hidden::Operand, How.Constant);
  set(at(New, Hidden::NextDerived), get(Input, Hidden::FirstDerived));
  set(at(Input, Hidden::FirstDerived), New);
  return hasAtMost(Low, High, budget::VeryFewValues) ? sample(New)
                                                     : T.current(New);
}

Value Step::onInputs(BinaryOp Operator, Value A, Value B) {
  if (A.Kind == B.Kind) {
    if (A.Root == B.Root && A.IsPrivate == B.IsPrivate &&
        (Operator == BinaryOp::Sub ||
         (isComparison(Operator) && (Operator < BinaryOp::ULt || A == B))))
      return binary(Operator, Value::integer(A.Data), Value::integer(B.Data));
    const Range RA = rangeOf(A);
    const Range RB = rangeOf(B);
    if (isComparison(Operator) && (RA.High < RB.Low || RB.High < RA.Low) &&
        (Operator < BinaryOp::ULt || (RA.Low >= 0 && RB.Low >= 0)))
      return binary(Operator, Value::integer(RA.Low), Value::integer(RB.Low));
    if (hasAtMost(RA.Low, RA.High, budget::FewValues))
      return binary(Operator, sample(A), B);
    return binary(Operator, A, sample(B));
  }
  const bool IsInputLeft = A.Kind == Value::Input;
  Value Input = IsInputLeft ? A : B;
  const int64_t Constant = IsInputLeft ? B.Data : A.Data;
  if (isComparison(Operator))
    return Value::integer(split(Operator, Input, Constant, IsInputLeft));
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
    return derive(
        Input, {IsInputLeft || Commutes ? Derivation::Left : Derivation::Right,
                Operator, Constant});
  return binary(Operator, A, sample(B));
}

} // namespace wakeproof
