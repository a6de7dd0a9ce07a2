/// \file
/// Finds runs to a goal that do not depend on a guess. It solves a reachability
/// game by attractors, in which the opponent decides each guess.
///
/// Invariant: a route through a guess has a doubt, unless every other outcome
/// of the guess leads to a goal too, aborts, or is a failed check at start-up.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_ROUTES_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_ROUTES_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

class Routes {
public:
  /// With \p PassesConstructs, a route may skip what is not understood.
  explicit Routes(const Exploration &Run, bool PassesConstructs = false)
      : Run(Run), PassesConstructs(PassesConstructs) {}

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
                          petri::FiringFilter MayUse) const {
    return attract(Goals, MayUse, nullptr);
  }

private:
  /// As forcing(), but guesses may go round a loop on the way. If they do so
  /// for ever, that is a hang too. Like an assertion, a guess is taken not to
  /// come out so that the program must abort, or give up before it starts.
  llvm::BitVector forcingIfLoopsEnd(llvm::ArrayRef<NodeId> Goals,
                                    petri::FiringFilter MayUse) const;
  /// Whether each run that begins with \p F ends the program within \p Steps,
  /// and does not synchronize.
  bool givesUp(const petri::Firing &F, unsigned Steps) const;
  /// The nodes from which every run aborts.
  llvm::BitVector aborting() const;
  /// The nodes with a way to \p Goals on which the other outcomes of each guess
  /// are in \p Safe, or without that, have such a way too.
  llvm::BitVector attract(llvm::ArrayRef<NodeId> Goals,
                          petri::FiringFilter MayUse,
                          const llvm::BitVector *Safe) const;

  enum Trust : uint8_t { Plain, WithSpurious, Anything, NumTrusts };

  const petri::ShortestPaths &paths(Trust Level);
  static std::optional<Route> nearest(const petri::ShortestPaths &Paths,
                                      llvm::ArrayRef<NodeId> Goals);

  bool isBlind(const Edge &E) const {
    return E.IsBlind || (E.SkipsConstruct && !PassesConstructs);
  }

  const Exploration &Run;
  bool PassesConstructs;
  std::array<std::optional<petri::ShortestPaths>, NumTrusts> Known;
};

} // namespace wakeproof

#endif
