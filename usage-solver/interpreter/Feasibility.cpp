#include "usage-solver/interpreter/Feasibility.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/ir/Arithmetic.h"

#include <z3++.h>

namespace wakeproof {

using ir::BinaryOp;

static constexpr unsigned Width = 64;

Feasibility::Feasibility(unsigned Shares) : Shares(Shares) {}
Feasibility::~Feasibility() = default;

static z3::expr apply(BinaryOp Operator, const z3::expr &A, const z3::expr &B) {
  switch (Operator) {
  case BinaryOp::Sub:
    return A - B;
  case BinaryOp::Mul:
    return A * B;
  case BinaryOp::Div:
    return A / B;
  case BinaryOp::UDiv:
    return z3::udiv(A, B);
  case BinaryOp::Rem:
    return z3::srem(A, B);
  case BinaryOp::URem:
    return z3::urem(A, B);
  case BinaryOp::And:
    return A & B;
  case BinaryOp::Or:
    return A | B;
  case BinaryOp::Xor:
    return A ^ B;
  case BinaryOp::Shl:
    return z3::shl(A, B);
  case BinaryOp::Shr:
    return z3::ashr(A, B);
  case BinaryOp::UShr:
    return z3::lshr(A, B);
  default:
    return A + B;
  }
}

static z3::expr apply(Derivation How, const z3::expr &Input) {
  const z3::expr Constant = Input.ctx().bv_val(How.Constant, Width);
  if (How.Kind == Derivation::Left)
    return apply(How.Operator, Input, Constant);
  if (How.Kind == Derivation::Right)
    return apply(How.Operator, Constant, Input);
  const z3::expr Bits = Input.extract(How.Constant - 1, 0);
  return How.Kind == Derivation::ZeroExtend
             ? z3::zext(Bits, Width - How.Constant)
             : z3::sext(Bits, Width - How.Constant);
}

static bool holdsFor(const std::vector<Term> &Terms, int64_t Input) {
  std::vector<int64_t> Values;
  for (const Term &T : Terms) {
    std::optional<int64_t> N = Input;
    if (!Values.empty())
      N = T.How.of(evaluate(BinaryOp::Add, Values[T.Parent], T.ParentOffset)
                       .value_or(0));
    if (!N || *N < T.Low || *N > T.High)
      return false;
    Values.push_back(*N);
  }
  return true;
}

/// Most conditions hold for some value near one of their bounds.
static bool hasPlainExample(const std::vector<Term> &Terms) {
  for (const Term &T : Terms)
    for (const int64_t Bound : {int64_t{0}, T.Low, T.High})
      for (int64_t Distance = -budget::ExampleDistance;
           Distance <= budget::ExampleDistance; ++Distance)
        if (holdsFor(Terms,
                     evaluate(BinaryOp::Add, Bound, Distance).value_or(0)))
          return true;
  return false;
}

std::optional<int64_t> Derivation::of(int64_t Input) const {
  if (Kind == Left)
    return evaluate(Operator, Input, Constant);
  if (Kind == Right)
    return evaluate(Operator, Constant, Input);
  return ir::wrapInteger(Input, Constant, Kind == SignExtend);
}

std::optional<bool> Feasibility::check(const std::vector<Term> &Terms) {
  const auto [It, IsNew] = Answers.try_emplace(Terms);
  if (!IsNew)
    return It->second;
  if (hasPlainExample(Terms))
    return It->second = true;
  if (Failures >= budget::Z3Failures || ++Questions > budget::Z3Questions)
    return std::nullopt;
  if (!Context)
    Context = std::make_unique<z3::context>();
  z3::context &C = *Context;
  z3::solver Solver(C, "QF_BV");
  Solver.set("rlimit", budget::Z3Resources / Shares);
  std::vector<z3::expr> Values;
  for (const Term &T : Terms) {
    if (Values.empty())
      Values.push_back(C.constant(C.int_symbol(static_cast<int>(Values.size())),
                                  C.bv_sort(Width)));
    else
      Values.push_back(
          apply(T.How, Values[T.Parent] + C.bv_val(T.ParentOffset, Width)));
    Solver.add(Values.back() >= C.bv_val(T.Low, Width));
    Solver.add(Values.back() <= C.bv_val(T.High, Width));
  }
  if (const z3::check_result Answer = Solver.check(); Answer != z3::unknown)
    It->second = Answer == z3::sat;
  Failures += !It->second;
  return It->second;
}

} // namespace wakeproof
