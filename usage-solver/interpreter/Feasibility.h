/// \file
/// Decides whether the conditions on an input, and on what is computed from it,
/// can hold together. This is the path-feasibility check of symbolic execution.
/// It tries values near the bounds first, and then asks Z3 about bit-vectors.
///
/// Invariant: a question that is asked again gets the same answer, even if that
/// was "not known".

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_FEASIBILITY_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_FEASIBILITY_H

#include "usage-solver/ir/IR.h"

#include <map>
#include <memory>
#include <optional>

namespace z3 {
class context; // NOLINT(readability-identifier-naming)
} // namespace z3

namespace wakeproof {

/// How one input is computed from another and a constant.
struct Derivation {
  enum Sort : uint8_t {
    Left,       ///< input Operator constant
    Right,      ///< constant Operator input
    ZeroExtend, ///< The low `constant` bits.
    SignExtend,
    Length, ///< Of a text: any number, but always the same one.
  };
  Sort Kind = Left;
  ir::BinaryOp Operator = ir::BinaryOp::Add;
  int64_t Constant = 0;

  /// For any kind but Length. None where the result is undefined.
  std::optional<int64_t> of(int64_t Input) const;
  auto operator<=>(const Derivation &) const = default;
};

/// The first term of a list is the input. Each other is derived from an earlier
/// one.
struct Term {
  unsigned Parent = 0;
  int64_t ParentOffset = 0;
  Derivation How;
  int64_t Low = 0;
  int64_t High = 0;

  auto operator<=>(const Term &) const = default;
};

class Feasibility {
public:
  /// Z3 gets one of \p Shares equal parts of its usual resources.
  explicit Feasibility(unsigned Shares = 1);
  ~Feasibility();

  /// Whether all terms can lie in their ranges. None if Z3 runs out.
  std::optional<bool> check(const std::vector<Term> &Terms);

private:
  unsigned Shares;
  std::unique_ptr<z3::context> Context;
  std::map<std::vector<Term>, std::optional<bool>> Answers;
  unsigned Questions = 0;
  unsigned Failures = 0;
};

} // namespace wakeproof

#endif
