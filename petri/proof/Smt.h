/// \file
/// A Z3 context with a variable for each place, and an account of its work.

#ifndef WAKEPROOF_PETRI_PROOF_SMT_H
#define WAKEPROOF_PETRI_PROOF_SMT_H

#include "petri/Formula.h"

#include <z3++.h>

namespace wakeproof::petri {

/// Z3 reports errors by throwing z3::exception.
class Smt {
public:
  Smt(size_t Places, uint64_t Limit);

  z3::context &context() { return Context; }
  /// An integer for each place.
  const z3::expr_vector &tokens() const { return Tokens; }
  z3::expr encode(const Formula &F);

  /// A solver that knows only that the first \p Places are not negative.
  z3::solver makeSolver(size_t Places);
  /// Gives z3::unknown once the limit is reached.
  z3::check_result check(z3::solver &Solver);
  z3::check_result check(z3::solver &Solver, const z3::expr_vector &Assumed);
  Marking markingIn(const z3::model &Model, size_t Places);

  /// Lets Z3's next call use what is left. Returns false if nothing is.
  bool grantRest();
  /// Reads the work done so far off \p Statistics.
  void account(const z3::stats &Statistics);
  /// Counts work that was done outside Z3.
  void charge(uint64_t Units) { Charged += Units; }
  uint64_t used() const { return Counted + Charged; }
  bool hasResources() const { return used() < Limit; }
  void setLimit(uint64_t Total) { Limit = Total; }

private:
  z3::context Context;
  z3::expr_vector Tokens;
  uint64_t Limit;
  uint64_t Counted = 0;
  uint64_t Charged = 0;
};

} // namespace wakeproof::petri

#endif
