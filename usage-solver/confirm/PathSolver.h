/// \file
/// Asks Z3 whether the conditions of a run can hold together, over 64-bit
/// words. This is the exact test behind the intervals that prune the search.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_PATHSOLVER_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_PATHSOLVER_H

#include "usage-solver/project/Terms.h"

#include "llvm/ADT/ArrayRef.h"

#include <map>
#include <memory>

namespace wakeproof::sites {

class PathSolver {
public:
  explicit PathSolver(const Terms &Table);
  ~PathSolver();

  /// Whether none of \p Conditions need be 0. False too if Z3 runs out.
  bool isSatisfiable(llvm::ArrayRef<TermId> Conditions);

private:
  struct Translator;

  const Terms &Table;
  /// Made when it is first needed, since most projects never ask.
  std::unique_ptr<Translator> Z3;
  std::map<std::vector<TermId>, bool> Answers;
};

} // namespace wakeproof::sites

#endif
