#include "petri/proof/Cube.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

Inequality Inequality::make(Sum Terms, int64_t Constant, int Sign) {
  sort(Terms);
  Inequality Result{{}, Sign * Constant};
  for (const Term &T : Terms) {
    if (Result.Terms.empty() || Result.Terms.back().Place != T.Place)
      Result.Terms.push_back({T.Place, 0});
    Result.Terms.back().Factor += Sign * T.Factor;
  }
  erase_if(Result.Terms, [](const Term &T) { return T.Factor == 0; });
  return Result;
}

Inequality Inequality::operator+(const Inequality &Other) const {
  Sum Both = Terms;
  append_range(Both, Other.Terms);
  return make(std::move(Both), Least + Other.Least);
}

bool Inequality::holds(const Marking &M) const {
  int64_t Value = 0;
  for (const Term &T : Terms)
    Value += T.Factor * int64_t(M[T.Place]);
  return Value >= Least;
}

/// Keeps only the stronger of two inequalities on the same sum.
static void conjoin(Cube &C, Inequality New) {
  if (New.Least <= 0 && all_of(New.Terms, [](Term T) { return T.Factor > 0; }))
    return;
  auto Same =
      find_if(C, [&](const Inequality &I) { return I.Terms == New.Terms; });
  if (Same == C.end())
    C.push_back(std::move(New));
  else
    Same->Least = std::max(Same->Least, New.Least);
}

static void addReasons(const Marking &M, const Formula &F, Cube &C) {
  if (F.isConstraint()) {
    if (F.Kind != Formula::AtMost)
      conjoin(C, Inequality::make(F.Terms, F.Constant));
    if (F.Kind != Formula::AtLeast)
      conjoin(C, Inequality::make(F.Terms, F.Constant, -1));
    return;
  }
  for (const Formula &Operand : F.Operands) {
    if (F.Kind == Formula::And)
      addReasons(M, Operand, C);
    else if (Operand.holds(M))
      return addReasons(M, Operand, C);
  }
}

Cube cubeAround(const Marking &M, const Formula &F) {
  Cube C;
  addReasons(M, F, C);
  return C;
}

static int64_t gain(const Inequality &I, ArrayRef<Change> Effect) {
  int64_t Gain = 0;
  for (const Term &T : I.Terms)
    for (const Change &OnPlace : Effect)
      if (OnPlace.Place == T.Place)
        Gain += T.Factor * OnPlace.Tokens;
  return Gain;
}

std::optional<Cube> entering(const Cube &C, const Transition &T,
                             ArrayRef<Change> Effect) {
  if (none_of(C, [&](const Inequality &I) { return gain(I, Effect) > 0; }))
    return std::nullopt;
  Cube Before;
  for (const Inequality &I : C)
    conjoin(Before, {I.Terms, I.Least - gain(I, Effect)});
  for (const Arc &A : T.Takes)
    conjoin(Before, {{Term{A.Place, 1}}, A.Weight});
  for (const Arc &A : T.Inhibitors)
    conjoin(Before, {{Term{A.Place, -1}}, 1 - int64_t(A.Weight)});
  return Before;
}

Formula outside(const Cube &C) {
  Formula Clause = Formula::anyOf({});
  for (const Inequality &I : C)
    Clause.Operands.push_back(I.negated().formula());
  return Clause;
}

} // namespace wakeproof::petri
