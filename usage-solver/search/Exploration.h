/// \file
/// One search of a program's net, by on-the-fly explicit-state model checking.
/// It ties together the transition cache, the encoder, the scheduler and the
/// graph of markings, and passes each edge that fires to Sharing.
///
/// Invariants:
/// 1. Its mode is fixed when it is made.
/// 2. Once advance() has returned false, the graph may lack schedules, and only
///    a new exploration may be judged.

#ifndef WAKEPROOF_USAGE_SOLVER_SEARCH_EXPLORATION_H
#define WAKEPROOF_USAGE_SOLVER_SEARCH_EXPLORATION_H

#include "usage-solver/encode/Encoder.h"
#include "usage-solver/search/SearchContext.h"

namespace wakeproof {

class Exploration {
public:
  /// The first thread gets \p Arguments.
  Exploration(SearchContext &Context, llvm::ArrayRef<int64_t> Arguments);

  /// Searches on until it has \p Markings, or has done the work that they are
  /// worth. False if it has learnt something that calls for a fresh start.
  bool advance(uint64_t Markings);
  /// In markings, or in what the work so far is worth if that is more.
  uint64_t cost() const;
  bool isComplete() const { return Complete; }

  const petri::Graph &graph() const { return Search.graph(); }
  const SearchMode &mode() const { return Transitions.Context.Mode; }
  const Program &program() const { return Context.Names.Code; }
  /// The edges that the search has fired, in order.
  llvm::ArrayRef<EdgeId> firedEdges() const { return Fired; }
  /// Whether only threads that took a permit of \p Object have given one.
  bool isScoped(CellId Object) const { return !Granted.contains(Object); }

  SearchContext &Context;
  TransitionCache Transitions;
  StateId Start;
  Encoder Net;
  /// Null if any thread may move.
  std::unique_ptr<petri::GrowingNet> Scheduled;
  petri::GrowingSearch Search;

private:
  void observeFirings();

  Sharing Shared;
  bool Complete = false;
  llvm::BitVector Observed;
  llvm::BitVector HasFired;
  std::vector<EdgeId> Fired;
  llvm::DenseSet<CellId> Granted;
};

} // namespace wakeproof

#endif
