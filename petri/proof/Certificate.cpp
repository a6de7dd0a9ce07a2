#include "petri/proof/Certificate.h"

#include "petri/proof/Smt.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DynamicAPInt.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

/// Whether the arcs of \p T alone show that it keeps the constraint \p F.
static bool keepsByArithmetic(const Transition &T, const Formula &F) {
  DynamicAPInt Taken(0), Given(0);
  for (const Term &Part : F.Terms) {
    if (uint32_t Weight = weightAt(T.Takes, Part.Place))
      Taken += DynamicAPInt(Part.Factor) * Weight;
    if (uint32_t Weight = weightAt(T.Gives, Part.Place))
      Given += DynamicAPInt(Part.Factor) * Weight;
  }
  if (Taken == Given)
    return true;
  if (F.Kind == Formula::Exactly)
    return false;
  if ((Given > Taken) == (F.Kind == Formula::AtLeast))
    return true;
  // A trap gets back enough, and a siphon lacks what it would take to fire.
  return all_of(F.Terms, [](const Term &Part) { return Part.Factor >= 0; }) &&
         (F.Kind == Formula::AtLeast ? Given >= F.Constant
                                     : Taken > F.Constant);
}

static bool keeps(const Transition &T, const Formula &F) {
  if (F.isConstraint())
    return keepsByArithmetic(T, F);
  return all_of(F.Operands,
                [&](const Formula &Part) { return keeps(T, Part); });
}

static Error checkWithSolver(const Net &N, const Formula &Bad,
                             ArrayRef<Formula> Invariants, Smt &Z3,
                             const z3::expr *Further) {
  z3::context &C = Z3.context();
  z3::solver Solver = Z3.makeSolver(N.Places.size());
  auto Exclude = [&](const z3::expr &Case, const Twine &Fault) -> Error {
    Solver.push();
    Solver.add(Case);
    z3::check_result Answer = Z3.check(Solver);
    Solver.pop();
    if (Answer == z3::unsat)
      return Error::success();
    return createStringError(Answer == z3::sat
                                 ? "the invariant " + Fault
                                 : Twine("checking the invariant ran past the "
                                         "resource limit"));
  };

  z3::expr Rest = Further
                      ? z3::expr(C, Z3_translate(Further->ctx(), *Further, C))
                      : C.bool_val(true);
  z3::expr_vector Start(C);
  for (const Place &P : N.Places)
    Start.push_back(C.int_val(P.Tokens));
  if (Error E = Exclude(!Rest.substitute(Z3.tokens(), Start),
                        "does not hold at the start"))
    return E;

  Solver.add(Rest);
  for (const Formula &F : Invariants)
    Solver.add(Z3.encode(F));
  for (const Transition &T : N.Transitions) {
    z3::expr_vector Open(C), Before(C), After(C);
    if (Further)
      Open.push_back(Rest);
    for (const Formula &F : Invariants)
      if (!keeps(T, F))
        Open.push_back(Z3.encode(F));
    if (Open.empty())
      continue;
    for (const Change &OnPlace : effectOf(T)) {
      Before.push_back(Z3.tokens()[int(OnPlace.Place)]);
      After.push_back(Before.back() + C.int_val(OnPlace.Tokens));
    }
    if (Error E = Exclude(Z3.encode(Formula::enabled(T)) &&
                              !z3::mk_and(Open).substitute(Before, After),
                          "is not kept by transition '" + T.Name + "'"))
      return E;
  }
  return Exclude(Z3.encode(Bad), "admits a bad marking");
}

Error checkCertificate(const Net &N, const Formula &Bad,
                       ArrayRef<Formula> Invariants, uint32_t ResourceLimit,
                       const z3::expr *Further) {
  Marking Start = initialMarking(N);
  if (!all_of(Invariants, [&](const Formula &F) { return F.holds(Start); }))
    return createStringError("the invariant does not hold at the start");
  try {
    Smt Z3(N.Places.size(), ResourceLimit);
    return checkWithSolver(N, Bad, Invariants, Z3, Further);
  } catch (const z3::exception &Failure) {
    return createStringError(Twine("checking the invariant failed: ") +
                             Failure.msg());
  }
}

} // namespace wakeproof::petri
