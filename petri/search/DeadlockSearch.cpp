#include "petri/Search.h"

#include "petri/search/StateSpace.h"
#include "petri/search/Stubborn.h"

using namespace llvm;

namespace wakeproof::petri {

DeadlockSearch findDeadlock(const Net &N, const SearchOptions &Options) {
  StateSpace Space(N, Options);
  StubbornSets Stubborn(N);
  std::optional<MarkingId> Dead;
  for (MarkingId Id = 0; Id != Space.size(); ++Id) {
    Space.moveTo(Id);
    ArrayRef<TransitionId> Enabled = Space.enabled();
    if (Enabled.empty() && !Dead) {
      Dead = Id;
      if (Options.StopAtDeadlock)
        break;
    }
    // Past the budget, what is already stored may still hold a deadlock.
    if (!Space.isOutOfBudget())
      Space.stepLater(Options.StubbornSets
                          ? Stubborn.choose(Space.current(), Enabled)
                          : Enabled);
    if (Id + 1 == Space.size())
      Space.flush();
  }

  DeadlockSearch Result{Space.coverage(), Dead.has_value()};
  auto ClassOf = [&](MarkingId Id) {
    return Id == Dead ? std::optional<size_t>(0) : std::nullopt;
  };
  if (Dead && Options.Witnesses)
    Result.Witness = Space.shortestPaths(1, ClassOf).front();
  return Result;
}

} // namespace wakeproof::petri
