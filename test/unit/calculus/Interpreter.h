/// \file
/// Runs every schedule of a program by Laneve and Padovani's reduction rules.

#ifndef WAKEPROOF_TEST_UNIT_CALCULUS_INTERPRETER_H
#define WAKEPROOF_TEST_UNIT_CALCULUS_INTERPRETER_H

#include "test/unit/calculus/Program.h"

#include <optional>

namespace wakeproof::calculus {

/// What happens under some schedule.
struct Behaviour {
  /// From some state on, no continuation moves an unfinished thread.
  bool GetsStuck = false;
  /// A thread releases, waits or notifies without the lock.
  bool Misuses = false;
  /// A thread ends with a lock held.
  bool Leaks = false;
  /// A notification wakes a sleeper.
  bool Wakes = false;

  /// Unlike the paper's Definition 1, a leak that blocks nobody is no fault.
  bool isFaulty() const { return GetsStuck || Misuses; }
};

/// Gives up on a program with too many states, threads, objects or levels.
std::optional<Behaviour> interpret(const Program &P);

} // namespace wakeproof::calculus

#endif
