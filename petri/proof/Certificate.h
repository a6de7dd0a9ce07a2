/// \file
/// Checks a proof without trusting whatever found it.

#ifndef WAKEPROOF_PETRI_PROOF_CERTIFICATE_H
#define WAKEPROOF_PETRI_PROOF_CERTIFICATE_H

#include "petri/Formula.h"

#include "llvm/Support/Error.h"

namespace z3 {
class expr;
} // namespace z3

namespace wakeproof::petri {

/// Succeeds if the conjunction of \p Invariants holds at the start, is kept by
/// each transition, and excludes \p Bad. Whatever plain arithmetic cannot show
/// goes to a solver in a Z3 context of its own, within \p ResourceLimit.
///
/// \p Further, if given, is one more invariant, over the variables of an Smt.
llvm::Error checkCertificate(const Net &N, const Formula &Bad,
                             llvm::ArrayRef<Formula> Invariants,
                             uint32_t ResourceLimit,
                             const z3::expr *Further = nullptr);

} // namespace wakeproof::petri

#endif
