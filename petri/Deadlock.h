/// \file
/// Answers the deadlock question with all that the engine has.

#ifndef WAKEPROOF_PETRI_DEADLOCK_H
#define WAKEPROOF_PETRI_DEADLOCK_H

#include "petri/Search.h"
#include "petri/proof/Proof.h"

namespace wakeproof::petri {

struct DeadlockOptions {
  SearchOptions Search;
  bool StructuralReductions = true;
  /// Whether to try a proof when the search does not finish.
  bool Prove = true;
  ProofOptions Proof;
};

struct DeadlockAnswer {
  enum VerdictType : uint8_t { Yes, No, Unknown };
  VerdictType Verdict = Unknown;
  /// What the search saw. Places are those of the net as it was given.
  Coverage Searched;
  /// Replays on the net as it was given. Absent if it is not asked for, or runs
  /// to millions of steps.
  std::optional<FiringSequence> Witness;
  /// Present if a proof was tried.
  std::optional<ProofResult> Proof;
};

DeadlockAnswer decideDeadlock(const Net &N,
                              const DeadlockOptions &Options = {});

} // namespace wakeproof::petri

#endif
