/// \file
/// Asks Z3's Horn clause engine for an inductive invariant.

#ifndef WAKEPROOF_PETRI_PROOF_SPACER_H
#define WAKEPROOF_PETRI_PROOF_SPACER_H

#include "petri/proof/Smt.h"

namespace wakeproof::petri {

struct SpacerAnswer {
  /// z3::unsat if no bad marking is reachable.
  z3::check_result Reachable;
  /// Then, over the variables of the Smt, what must be added to the known
  /// invariants to show it.
  z3::expr Invariant;
};

SpacerAnswer runSpacer(Smt &Z3, const Net &N, const Formula &Bad,
                       llvm::ArrayRef<Formula> Known);

} // namespace wakeproof::petri

#endif
