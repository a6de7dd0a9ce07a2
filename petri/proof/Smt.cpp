#include "petri/proof/Smt.h"

namespace wakeproof::petri {

Smt::Smt(size_t Places, uint64_t Limit) : Tokens(Context), Limit(Limit) {
  for (size_t P = 0; P != Places; ++P)
    Tokens.push_back(Context.int_const(("p" + std::to_string(P)).c_str()));
}

z3::expr Smt::encode(const Formula &F) {
  z3::expr_vector Parts(Context);
  if (!F.isConstraint()) {
    for (const Formula &Operand : F.Operands)
      Parts.push_back(encode(Operand));
    if (Parts.empty())
      return Context.bool_val(F.Kind == Formula::And);
    return F.Kind == Formula::And ? z3::mk_and(Parts) : z3::mk_or(Parts);
  }
  for (const Term &T : F.Terms) {
    z3::expr Count = Tokens[int(T.Place)];
    Parts.push_back(T.Factor == 1 ? Count : Context.int_val(T.Factor) * Count);
  }
  if (Parts.empty())
    Parts.push_back(Context.int_val(0));
  z3::expr Total = Parts.size() == 1 ? Parts[0] : z3::sum(Parts);
  z3::expr Constant = Context.int_val(F.Constant);
  if (F.Kind == Formula::Exactly)
    return Total <= Constant && Total >= Constant;
  return F.Kind == Formula::AtLeast ? Total >= Constant : Total <= Constant;
}

z3::solver Smt::makeSolver(size_t Places) {
  z3::solver Solver(Context, z3::solver::simple());
  for (size_t P = 0; P != Places; ++P)
    Solver.add(Tokens[int(P)] >= 0);
  return Solver;
}

bool Smt::grantRest() {
  // To Z3, a limit of 0 means none.
  if (!hasResources())
    return false;
  Context.set("rlimit", std::to_string(Limit - used()).c_str());
  return true;
}

void Smt::account(const z3::stats &Statistics) {
  for (unsigned I = 0; I != Statistics.size(); ++I)
    if (Statistics.key(I) == "rlimit count")
      Counted = Statistics.is_uint(I) ? Statistics.uint_value(I)
                                      : uint64_t(Statistics.double_value(I));
}

z3::check_result Smt::check(z3::solver &Solver) {
  return check(Solver, z3::expr_vector(Context));
}

z3::check_result Smt::check(z3::solver &Solver,
                            const z3::expr_vector &Assumed) {
  if (!grantRest())
    return z3::unknown;
  z3::check_result Result = Solver.check(Assumed);
  account(Solver.statistics());
  return Result;
}

Marking Smt::markingIn(const z3::model &Model, size_t Places) {
  Marking M;
  for (size_t P = 0; P != Places; ++P)
    M.push_back(Model.eval(Tokens[int(P)], true).get_numeral_int64());
  return M;
}

} // namespace wakeproof::petri
