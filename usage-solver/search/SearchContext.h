/// \file
/// What the searches of one sliced program have in common: how to run it, the
/// numbers of its cells, and what earlier searches have learnt.
///
/// Invariant: the catalog and the refinements only grow, so a number or a race
/// from one search is valid in the next.

#ifndef WAKEPROOF_USAGE_SOLVER_SEARCH_SEARCHCONTEXT_H
#define WAKEPROOF_USAGE_SOLVER_SEARCH_SEARCHCONTEXT_H

#include "usage-solver/Budgets.h"
#include "usage-solver/schedule/ScheduledNet.h"

namespace wakeproof {

struct SearchContext {
  SearchContext(const Program &P, ir::Entry::Sort EntryKind,
                Scheduler Policy = {})
      : EntryKind(EntryKind), Policy(Policy),
        Mode(chooseMode(P, EntryKind, Policy)), Names(P),
        Conditions(EntryKind == ir::Entry::Client ? budget::Z3SharesForClients
                                                  : 1) {}

  const ir::Entry::Sort EntryKind;
  const Scheduler Policy;
  /// A public method of the class may join a thread. If so, it is the client's
  /// fault when a thread outlives the instance.
  bool ClientsCanJoin = false;
  /// Only the project makes instances, and may do something around the
  /// constructor and the destructor that a synthesized client does not.
  bool HasOwner = false;
  /// The mode of the next search, which takes a copy when it starts.
  SearchMode Mode;
  Catalog Names;
  Refinements Learnt;
  Feasibility Conditions;
};

} // namespace wakeproof

#endif
