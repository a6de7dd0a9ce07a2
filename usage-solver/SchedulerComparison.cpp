#include "usage-solver/SchedulerComparison.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/STLExtras.h"

#include <array>

namespace wakeproof {

static constexpr std::array<Scheduler, 6> Compared = {{{Scheduler::Cyclic, 1},
                                                       {Scheduler::Cyclic, 2},
                                                       {Scheduler::Cyclic, 3},
                                                       {Scheduler::Persistent},
                                                       {Scheduler::Cooperative},
                                                       {Scheduler::Any}}};

/// Whether \p Other has the fault of \p W. A loop that keeps the processor is
/// not the same fault as a loop that nothing ends.
static SchedulerOutcome::Answer reaches(const EntryResult &Other,
                                        const Witness &W) {
  if (llvm::any_of(Other.Witnesses, [&](const Witness &Found) {
        return Found.Kind == W.Kind &&
               (Found.Because == Cause::NeverYields) ==
                   (W.Because == Cause::NeverYields) &&
               Found.Stuck.front().Place == W.Stuck.front().Place;
      }))
    return SchedulerOutcome::Yes;
  return Other.StoppedEarly || Other.Outcome == Verdict::Unknown
             ? SchedulerOutcome::Undecided
             : SchedulerOutcome::No;
}

void explainSchedulers(const ir::Module &M, const ir::Entry &E,
                       const SolverOptions &Options, EntryResult &Result) {
  std::vector<Witness *> Open;
  for (Witness &W : Result.Witnesses)
    if (W.Kind != Fault::ForkCycle)
      Open.push_back(&W);
  // Instants mean nothing to the other schedulers.
  if (Open.empty() || Options.Policy.Kind == Scheduler::FairThreads)
    return;
  auto SolveUnder = [&](Scheduler Policy) {
    if (nameOf(Policy) == nameOf(Options.Policy))
      return Result;
    SolverOptions Plain;
    Plain.MaxMarkings = Options.MaxMarkings;
    Plain.Reduce = Options.Reduce;
    Plain.Policy = Policy;
    return solve(M, E, Plain);
  };

  for (const Scheduler Policy : Compared) {
    const EntryResult Other = SolveUnder(Policy);
    for (Witness *W : Open)
      W->UnderSchedulers.push_back({nameOf(Policy), reaches(Other, *W)});
  }
  for (uint32_t Bound = 0; Bound <= budget::Preemptions && !Open.empty();
       ++Bound) {
    const EntryResult Other = SolveUnder({Scheduler::Preemptions, Bound});
    llvm::erase_if(Open, [&](Witness *W) {
      const SchedulerOutcome::Answer Found = reaches(Other, *W);
      W->PreemptionsSuffice = Found == SchedulerOutcome::Yes;
      W->Preemptions += Found == SchedulerOutcome::No;
      return Found != SchedulerOutcome::No;
    });
  }
}

void limitToScheduler(Scheduler Policy, EntryResult &Result) {
  if (Policy.isAny() || Result.Outcome < Verdict::Bounded)
    return;
  const std::string Bound = "only under the scheduler '" + nameOf(Policy) + "'";
  Result.Reason =
      Result.Outcome == Verdict::Proved ? Bound : Bound + "; " + Result.Reason;
  Result.Outcome = Verdict::Bounded;
}

} // namespace wakeproof
