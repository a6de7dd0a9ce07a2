/// \file
/// Where a run may start, and who may be blamed for it.
///
/// A function that only the project can call is judged by the calls that the
/// project makes. What makes or destroys an object runs once, and not beside
/// other calls on that object.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_CALLERS_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_CALLERS_H

#include "usage-solver/confirm/Executor.h"

namespace wakeproof::sites {

/// What became of a candidate.
struct Confirmation {
  SearchResult Result = SearchResult::NotFound;
  /// Present if it was found.
  std::optional<Witness> Evidence;

  bool isFound() const { return Result == SearchResult::Found; }
  /// Keeps the one that says more: a witness, or else a budget that ran out.
  void merge(Confirmation Other);
};

/// Looks for a witness whose first thread starts in the given function.
using Scenario = llvm::function_ref<std::optional<Witness>(FunctionId)>;

class Callers {
public:
  explicit Callers(Executor &Machine);

  /// The functions outside the library that call \p F, through models too.
  std::vector<FunctionId> of(FunctionId F) const;
  /// Whether code that we do not see may call \p F in any state.
  bool isOpenToAnyone(FunctionId F) const;
  /// Whether \p F is run as a thread, a task or a callback, or by nobody here.
  bool isRole(FunctionId F) const;
  bool isMain(FunctionId F) const { return Mains.contains(F); }
  /// Whether a thread holds no lock when it enters \p F.
  bool startsThread(FunctionId F) const;
  /// The thread entry or main in whose threads alone \p F runs, or NoFunction.
  FunctionId soleThreadOf(FunctionId F) const;
  /// Whether one object may have several threads that begin in \p Entry.
  bool hasManyThreads(FunctionId Entry) const;
  /// Whether \p F runs only while its object is made or destroyed.
  bool constructs(FunctionId F) const;
  bool destroys(FunctionId F) const;

  Confirmation searchFrom(FunctionId F, Scenario Try);
  /// Finds a witness from \p F that its callers do not all rule out.
  Confirmation confirm(FunctionId F, Scenario Try);
  /// The same, but the witness may also need the context of a caller.
  Confirmation confirmUpward(FunctionId F, Scenario Try, unsigned Levels);
  /// Finds a witness that runs to the end of a role.
  Confirmation confirmToTop(FunctionId F, Scenario Try, unsigned Levels);

private:
  bool isAllowed(FunctionId F, Scenario Try, unsigned Levels);
  bool onlyRunsIn(FunctionId F, llvm::function_ref<bool(FunctionId)> Selects,
                  unsigned Levels) const;

  Executor &Machine;
  const ProjectFacts &Facts;
  llvm::DenseSet<FunctionId> Mains, Initializers;
};

} // namespace wakeproof::sites

#endif
