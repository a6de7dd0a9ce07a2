/// \file
/// Looks for a lost wake-up in a monitor, from any state.
///
/// One role runs, and at one of the points where it holds no lock a waiter
/// arrives and falls asleep. The role goes on until it ends or blocks. The
/// wake-up is lost if the sleeper's predicate is then true, and nothing is
/// under way to wake it. This needs no way to construct the object.
///
/// State that the run found there is free on the way to the hang. It is never
/// the reason that the predicate turns true, or that a notification is left
/// out.

#ifndef WAKEPROOF_USAGE_SOLVER_MONITORS_LOSTWAKEUPS_H
#define WAKEPROOF_USAGE_SOLVER_MONITORS_LOSTWAKEUPS_H

#include "usage-solver/monitors/Monitor.h"

namespace wakeproof::sites {

struct RoleOutcome {
  Confirmation Search;
  /// What a wake-up may depend on that lies outside the monitor, or nothing.
  std::string OutsideData;
};

RoleOutcome runAgainst(Monitor &Waits, FunctionId Writer);
/// For a wait that no code notifies.
Confirmation confirmNeverNotified(Monitor &Waits);

} // namespace wakeproof::sites

#endif
