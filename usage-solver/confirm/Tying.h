/// \file
/// Makes the threads of a scenario work on the same objects.
///
/// Each thread starts with unknown arguments of its own. A first run shows by
/// which paths they reach their locks. Unification then ties an unknown pointer
/// of one to a path of the other, and the scenario runs again from the start,
/// so that everything is read from one memory.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_TYING_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_TYING_H

#include "usage-solver/confirm/Executor.h"

namespace wakeproof::sites {

class Tying {
public:
  explicit Tying(const Executor &Machine)
      : Facts(Machine.Facts), Memory(Machine.Memory), Table(Machine.Table) {}

  /// No pointer in memory is assumed to be another.
  bool OnlyArguments = false;
  /// A thread may be given an object that an earlier one has made.
  bool SharesNewObjects = false;

  /// Runs \p Scenario on fresh worlds until it succeeds without asking for a
  /// new tie. Returns whether it did.
  bool solve(llvm::function_ref<bool(World)> Scenario);
  /// Asks that the different paths \p Old and \p New be one object in the next
  /// run. If they can be, returns true, and the scenario should succeed at
  /// once.
  bool request(TermId Old, TermId New);
  /// Whether this run is only looking for a tie.
  bool isPending() const { return IsPending; }
  /// Whether a pointer that is reached from \p Object is tied to it.
  bool leadsBackTo(TermId Object) const;

private:
  bool unify(TermId Old, TermId New);
  bool bind(TermId Unknown, TermId Value);

  const ProjectFacts &Facts;
  const SymbolicMemory &Memory;
  Terms &Table;
  Bindings Ties;
  bool IsPending = false;
};

} // namespace wakeproof::sites

#endif
