/// \file
/// The runs that lock candidates are built from: a thread takes a given lock,
/// and then makes for some sites while it still holds it.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_LOCKRUNS_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_LOCKRUNS_H

#include "usage-solver/confirm/Callers.h"

namespace wakeproof::sites {

class LockRuns {
public:
  /// Also gets the lock that the thread has taken.
  using Judge = llvm::function_ref<Decision(World &, const Stop &, TermId)>;

  explicit LockRuns(const TypedProject &Typed)
      : Machine(Typed), Above(Machine) {}

  Executor Machine;
  Callers Above;

  const Route &routeTo(std::vector<CodePoint> Goals);
  /// To each site that takes a lock of one of \p Classes.
  const Route &routeToLocks(const ClassSet &Classes);
  /// Whether \p T is inside a goal of \p Way.
  static bool isAtGoal(const World &W, ThreadIndex T, const Route &Way);

  /// Calls \p Then in each world in which \p T has just taken \p Lock.
  bool take(World W, ThreadIndex T, const Hold &Lock,
            llvm::function_ref<bool(World &, TermId)> Then);
  /// Runs \p T from there for as long as it holds the lock.
  bool whileHolding(World W, ThreadIndex T, const Hold &Lock,
                    const Route *Toward, Judge At,
                    const llvm::BitVector *Avoids = nullptr);
  /// The functions that may wake a thread whose job is to end the process.
  const llvm::BitVector &fatalReports();

private:
  std::optional<llvm::BitVector> FatalReports;
  std::map<std::vector<CodePoint>, Route> Routes;
};

/// Turns the result of a nested search into the decision of the outer one.
inline Decision foundIf(bool IsFound, Decision Otherwise = Decision::Proceed) {
  return IsFound ? Decision::Found : Otherwise;
}

} // namespace wakeproof::sites

#endif
