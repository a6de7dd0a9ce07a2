/// \file
/// How a search runs threads. The mode is chosen before the search starts, from
/// the program, the scheduler and the options, and stays fixed. What a search
/// finds out on its way is in Refinements.
///
/// Invariant: each flag has those that it implies; see isConsistent().

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_SEARCHMODE_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_SEARCHMODE_H

namespace wakeproof {

struct SearchMode {
  /// The program is a process of the calculus, so all its calls are tail calls.
  bool IsProcess = false;
  /// Every shared access and every operation is a step of its own.
  bool Unreduced = false;
  /// Every thread is a group of its own.
  bool NamesAll = false;
  /// A step starts at each operation on a synchronization object or an atomic.
  bool OneAction = false;
  /// Threads suspend or terminate each other, so each step first tests whether
  /// it may run. Implies Unreduced, NamesAll and OneAction.
  bool Controls = false;
  /// The threads are fair threads, which run in instants. Implies Controls.
  bool Instants = false;
  /// Thread states record who holds a semaphore's permits and spin locks.
  bool TracksPermits = false;
  /// The first thread's arrays and counts are folded, for a proof.
  bool Folds = false;
  /// Locks that Refinements does not call for are left out of the net. Implies
  /// that the search is reduced.
  bool ElidesLocks = false;

  bool isConsistent() const {
    return (!Instants || Controls) &&
           (!ElidesLocks || !(Unreduced || OneAction)) &&
           (!Controls || (Unreduced && NamesAll && OneAction));
  }
};

} // namespace wakeproof

#endif
