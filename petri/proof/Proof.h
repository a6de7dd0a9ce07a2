/// \file
/// Proves markings unreachable in nets that are too large to search, or
/// infinite.

#ifndef WAKEPROOF_PETRI_PROOF_PROOF_H
#define WAKEPROOF_PETRI_PROOF_PROOF_H

#include "petri/Formula.h"

namespace wakeproof::petri {

struct ProofOptions {
  /// The work allowed, in Z3's resource units, which count steps and not time.
  /// A million take about a second. Checking an invariant gets as much again.
  uint32_t ResourceLimit = 4'000'000;
  /// The methods, in the order in which they are tried.
  bool StateEquation = true;
  bool BackwardSearch = true;
  bool Spacer = true;
};

struct ProofResult {
  enum OutcomeType : uint8_t {
    /// An invariant excludes the markings, and has passed an independent check.
    Proved,
    /// The prover holds one of them to be reachable, so a higher limit will not
    /// help. This is not checked, and is no witness.
    Refuted,
    GaveUp,
  };
  OutcomeType Outcome = GaveUp;
  /// For people: the method that succeeded, or why none did.
  std::string Explanation;
  uint64_t ResourcesUsed = 0;

  bool isProved() const { return Outcome == Proved; }
};

/// Tries to prove that \p N reaches no marking that satisfies \p Bad. Inhibitor
/// arcs are exact and places have no bound. Calls share no state, so they may
/// run in parallel.
ProofResult proveUnreachable(const Net &N, const Formula &Bad,
                             const ProofOptions &Options = {});

} // namespace wakeproof::petri

#endif
