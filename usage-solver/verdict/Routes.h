/// \file
/// Finds runs that are real. A run through a guess is real only if every other
/// outcome of the guess leads to the same goal.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_ROUTES_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_ROUTES_H

#include "usage-solver/verdict/Exploration.h"

namespace wakeproof {

class Routes {
public:
  explicit Routes(const Exploration &Run) : Run(Run) {}

  struct Route {
    /// A position among the goals.
    size_t Goal = 0;
    std::vector<TransitionId> Path;
    /// Why the route may not be real, if it may not.
    const Caveat *Doubt = nullptr;
  };
  /// The shortest of the most credible routes to one of \p Goals.
  Route find(llvm::ArrayRef<NodeId> Goals);

  /// The nodes from which \p Goals can be reached however the guesses come out.
  llvm::BitVector forcing(llvm::ArrayRef<NodeId> Goals,
                          petri::FiringFilter MayUse) const;

private:
  enum Trust : uint8_t { Plain, WithSpurious, Anything, NumTrusts };

  const petri::ShortestPaths &paths(Trust Level);
  static std::optional<Route> nearest(const petri::ShortestPaths &Paths,
                                      llvm::ArrayRef<NodeId> Goals);

  const Exploration &Run;
  std::array<std::optional<petri::ShortestPaths>, NumTrusts> Known;
};

} // namespace wakeproof

#endif
