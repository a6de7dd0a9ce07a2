/// \file
/// Builds an inductive invariant by a backward search that guesses.

#ifndef WAKEPROOF_PETRI_PROOF_BACKWARD_H
#define WAKEPROOF_PETRI_PROOF_BACKWARD_H

#include "petri/proof/Smt.h"

namespace wakeproof::petri {

/// Searches backwards from \p Bad over cubes. Each cube is widened to a guess
/// that no sample of the reachable markings contradicts, and what leads into
/// the guess is treated likewise, until the guesses are inductive together. A
/// guess that turns out reachable gives new samples.
///
/// Returns whether \p Bad is reachable. Whatever the answer, the invariants
/// that were found are added to \p Known. All work is charged to \p Z3.
z3::check_result searchBackward(Smt &Z3, const Net &N, const Formula &Bad,
                                std::vector<Formula> &Known);

} // namespace wakeproof::petri

#endif
