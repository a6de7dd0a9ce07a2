/// \file
/// Makes the threads of a scenario work on the same objects.
///
/// Each thread starts with unknown arguments of its own. A first run shows by
/// which paths they reach their locks. Unification then ties an unknown pointer
/// of one to a path of the other, and the scenario runs again from the start,
/// so that everything is read from one memory.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_TYING_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_TYING_H

#include "usage-solver/confirm/World.h"

namespace wakeproof::sites {

class Tying {
public:
  /// With \p OnlyArguments, no pointer in memory is assumed to be another.
  explicit Tying(Terms &Table, bool OnlyArguments = false)
      : Table(Table), OnlyArguments(OnlyArguments) {}

  /// Runs \p Scenario on fresh worlds until it succeeds without asking for a
  /// new tie. Returns whether it did.
  bool solve(llvm::function_ref<bool(World)> Scenario);
  /// Asks that the different paths \p Old and \p New be one object in the next
  /// run. If they can be, returns true, and the scenario should succeed at
  /// once.
  bool request(TermId Old, TermId New);
  /// Whether this run is only looking for a tie.
  bool isPending() const { return IsPending; }

private:
  bool unify(TermId Old, TermId New);
  bool bind(TermId Unknown, TermId Value);

  Terms &Table;
  const bool OnlyArguments;
  Bindings Ties;
  bool IsPending = false;
};

} // namespace wakeproof::sites

#endif
