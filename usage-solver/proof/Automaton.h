/// \file
/// The control-flow automaton of threads: which state can follow which,
/// whatever the guards. The proof by clusters walks it to skip the steps that
/// do not concern a cluster.
///
/// Invariant: links are only added, and each is stored once.

#ifndef WAKEPROOF_USAGE_SOLVER_PROOF_AUTOMATON_H
#define WAKEPROOF_USAGE_SOLVER_PROOF_AUTOMATON_H

#include "usage-solver/interpreter/Value.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLFunctionalExtras.h"

#include <vector>

namespace wakeproof {

class Automaton {
public:
  /// Stands where a thread ends.
  static constexpr StateId End = NoState - 2;

  /// False if the link was there.
  bool link(StateId From, StateId To);
  llvm::ArrayRef<StateId> next(StateId From) const;

  /// The first states after \p From that \p Passes refuses, and End if it comes
  /// before any.
  std::vector<StateId> exits(StateId From,
                             llvm::function_ref<bool(StateId)> Passes) const;
  /// The fewest links from each state to one of \p Goals, where there is a way.
  llvm::DenseMap<StateId, unsigned>
  distancesTo(llvm::ArrayRef<StateId> Goals) const;
  /// The strongly connected components that hold a cycle.
  std::vector<std::vector<StateId>> loops() const;

private:
  llvm::MapVector<StateId, llvm::SmallVector<StateId, 2>> Links;
};

/// The states of an automaton up to its first choice. A thread that visits many
/// objects in turn would otherwise be walked from its start for each of them.
class Chain {
public:
  void start(StateId First);
  /// Takes note of a new link.
  void link(StateId From, StateId To);
  /// The first of \p Stops after \p From on the chain, or else the chain's last
  /// state. \p From itself if it is not on the chain.
  StateId skip(StateId From, llvm::ArrayRef<StateId> Stops) const;

private:
  llvm::MapVector<StateId, size_t> Positions;
  bool IsClosed = false;
};

} // namespace wakeproof

#endif
