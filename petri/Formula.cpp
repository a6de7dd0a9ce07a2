#include "petri/Formula.h"

#include "llvm/ADT/DynamicAPInt.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

Formula Formula::enabled(const Transition &T) {
  Formula All;
  for (const Arc &A : T.Takes)
    All.Operands.push_back(marked(A.Place, A.Weight));
  for (const Arc &A : T.Inhibitors)
    All.Operands.push_back(marked(A.Place, A.Weight).negated());
  return All;
}

Formula Formula::dead(const Net &N) {
  Formula All;
  for (const Transition &T : N.Transitions)
    All.Operands.push_back(enabled(T).negated());
  return All;
}

Formula Formula::negated() const {
  if (Kind == AtLeast)
    return atMost(Terms, Constant - 1);
  if (Kind == AtMost)
    return atLeast(Terms, Constant + 1);
  if (Kind == Exactly)
    return anyOf({atMost(Terms, Constant - 1), atLeast(Terms, Constant + 1)});
  Formula Dual{Kind == And ? Or : And};
  for (const Formula &Operand : Operands)
    Dual.Operands.push_back(Operand.negated());
  return Dual;
}

bool Formula::holds(const Marking &M) const {
  auto Holds = [&](const Formula &Operand) { return Operand.holds(M); };
  if (!isConstraint())
    return Kind == And ? all_of(Operands, Holds) : any_of(Operands, Holds);
  DynamicAPInt Value(0);
  for (const Term &T : Terms)
    Value += DynamicAPInt(T.Factor) * int64_t(M[T.Place]);
  return (Kind == AtMost || Value >= Constant) &&
         (Kind == AtLeast || Value <= Constant);
}

} // namespace wakeproof::petri
