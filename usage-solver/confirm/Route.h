/// \file
/// How far each instruction is from a set of goals, through the call graph and
/// each function's control flow. A search follows the shorter way first, and
/// gives up a path from which there is none.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_ROUTE_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_ROUTE_H

#include "usage-solver/project/ProjectFacts.h"

namespace wakeproof::sites {

class Route {
public:
  static constexpr uint32_t Far = ~0U;

  Route(const ProjectFacts &Facts, llvm::ArrayRef<CodePoint> Goals);

  bool isGoal(CodePoint P) const { return Goals.contains(P.key()); }
  /// Whether \p P is a goal, or a call that may get to one.
  bool leadsThrough(CodePoint P) const { return costAt(P) != Far; }
  /// The number of calls from \p F to a function with a goal, or Far.
  uint32_t depthOf(FunctionId F) const;
  /// Within its function and the callees, or Far.
  uint32_t distanceFrom(CodePoint P) const;

private:
  uint32_t costAt(CodePoint P) const;

  const ProjectFacts &Facts;
  llvm::DenseSet<uint64_t> Goals;
  llvm::DenseMap<FunctionId, uint32_t> Depths;
  mutable llvm::DenseMap<FunctionId, std::vector<uint32_t>> Distances;
};

/// For each label of \p Code, the least sum of the steps to another label and
/// of that label's cost.
std::vector<uint32_t>
distancesIn(const Body &Code, llvm::function_ref<uint32_t(ir::Label)> CostAt);

} // namespace wakeproof::sites

#endif
