/// \file
/// Collects one function's type while its paths are followed, and decides what
/// of it callers get to see.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_USAGEBUILDER_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_USAGEBUILDER_H

#include "usage-solver/typing/PathState.h"
#include "usage-solver/typing/Typing.h"

#include <set>

namespace wakeproof::sites {

class UsageBuilder {
public:
  UsageBuilder(Typing &Types, FunctionId F);

  /// \p E is in this function's terms, and its Locks are all that the function
  /// has taken or given up by then. \p Name is as in Operation.
  void addEvent(Event E, TermId Name);
  /// Lists the operation alone, for code that no path reaches.
  void addOperation(const Operation &Op);
  /// Takes or gives up a lock on the paths of \p State.
  void changeLock(PathState &State, Hold Change, TermId Name);
  void approximate(Approximation::Sort Kind, ir::Label At, TermId Lock);
  /// The result is in register 0.
  void addOutcome(const PathState &State, bool Throws);

  FunctionType finish();

private:
  void addNestings(const Event &E, const Operation &Inner);
  bool isMeaningfulToCallers(const Event &E) const;
  void exportEvent(Event E);
  void summarize(const Event &E);
  void addImbalance(Imbalance::Sort Kind, const Hold &Lock);
  bool canTellApart(const Outcome &A, const Outcome &B) const;
  /// Makes the outcomes agree on \p Lock where callers could not cope.
  void balance(TermId Lock);

  Typing &Types;
  const ProjectFacts &Facts;
  Terms &Table;
  const FunctionId F;
  FunctionType Type;
  std::set<Operation> Operations;
  std::set<std::tuple<TermId, ChainId, Operation>> Nestings;
  /// The events that callers see by class only, for each set of locks given up.
  struct Summarized {
    Holds Locks;
    ChainId Chain;
    std::set<Operation> Members;
    std::set<GroupId> Includes;
  };
  std::vector<Summarized> Summaries;
};

} // namespace wakeproof::sites

#endif
