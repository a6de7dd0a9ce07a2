#include "petri/Deadlock.h"

#include "petri/Reduction.h"

namespace wakeproof::petri {

/// An unbounded net may use up any budget long before it passes the bound, so a
/// search that gets this far pauses for a proof.
constexpr size_t MarkingsBeforeProof = 1'000'000;

static DeadlockAnswer searchAndProve(const Net &N,
                                     const DeadlockOptions &Options) {
  SearchOptions First = Options.Search;
  // A search that goes on past deadlocks is there to count, proof or no proof.
  if (Options.Prove && First.StopAtDeadlock)
    First.MaxMarkings = std::min(First.MaxMarkings, MarkingsBeforeProof);
  DeadlockSearch Search = findDeadlock(N, First);

  DeadlockAnswer Answer;
  if (Options.Prove && !Search.Found && !Search.isComplete()) {
    Answer.Proof = proveUnreachable(N, Formula::dead(N), Options.Proof);
    if (Answer.Proof->isProved())
      Answer.Verdict = DeadlockAnswer::No;
    else if (Search.OutOfBudget &&
             First.MaxMarkings < Options.Search.MaxMarkings)
      Search = findDeadlock(N, Options.Search);
  }
  Answer.Searched = static_cast<const Coverage &>(Search);
  if (Search.Found) {
    Answer.Verdict = DeadlockAnswer::Yes;
    if (Options.Search.Witnesses)
      Answer.Witness = std::move(Search.Witness);
  } else if (Search.isComplete()) {
    Answer.Verdict = DeadlockAnswer::No;
  }
  return Answer;
}

DeadlockAnswer decideDeadlock(const Net &N, const DeadlockOptions &Options) {
  if (!Options.StructuralReductions)
    return searchAndProve(N, Options);
  ReducedNet Reduced = reduceForDeadlock(N);
  DeadlockAnswer Answer = searchAndProve(Reduced.Smaller, Options);
  if (std::optional<PlaceId> &Passed = Answer.Searched.PassedBound)
    Passed = Reduced.Places[*Passed];
  if (Answer.Witness)
    Answer.Witness = Reduced.liftWitness(N, *Answer.Witness);
  return Answer;
}

} // namespace wakeproof::petri
