/// \file
/// Explicit search of a fixed net: deadlocks and terminal components.

#ifndef WAKEPROOF_PETRI_SEARCH_H
#define WAKEPROOF_PETRI_SEARCH_H

#include "petri/Firing.h"

#include <optional>

namespace wakeproof::petri {

struct SearchOptions {
  /// A firing that raises a place above this is not followed.
  uint32_t TokenBound = 65535;
  size_t MaxMarkings = 100'000'000;
  /// For the stored markings and their index.
  size_t MaxBytes = size_t(4) << 30;

  /// Off: every place has 32 bits.
  bool PackMarkings = true;
  /// Off: every transition is tested at every marking.
  bool IncrementalEnabledness = true;
  /// Off: every enabled transition is fired, so every marking is visited.
  bool StubbornSets = true;

  /// Off: the search for a deadlock goes on after the first.
  bool StopAtDeadlock = true;
  bool Witnesses = true;
};

/// How much of the net a search saw.
struct Coverage {
  size_t Markings = 0;
  size_t Bytes = 0;
  /// The first place that a firing would have raised above the bound.
  std::optional<PlaceId> PassedBound;
  bool OutOfBudget = false;

  /// Whether what the search did not find does not exist.
  bool isComplete() const { return !PassedBound && !OutOfBudget; }
};

struct DeadlockSearch : Coverage {
  bool Found = false;
  /// Leads to a dead marking. No other is shorter, if the search is complete.
  FiringSequence Witness;
};

/// Searches breadth first for a marking that enables no transition.
DeadlockSearch findDeadlock(const Net &N, const SearchOptions &Options = {});

/// Markings that reach each other and nothing else.
struct TerminalComponent {
  /// The transitions that fire within it, in ascending order. All others are
  /// disabled for ever, so a deadlock has none.
  std::vector<TransitionId> Live;
  /// Leads into it, by the shortest way through the markings visited.
  FiringSequence Witness;
};

struct ComponentSearch : Coverage {
  /// One for each set of live transitions that occurs, ordered by that set.
  std::vector<TerminalComponent> Components;
};

/// A frontier at which the search was cut off is never taken for a component.
ComponentSearch findTerminalComponents(const Net &N,
                                       const SearchOptions &Options = {});

} // namespace wakeproof::petri

#endif
