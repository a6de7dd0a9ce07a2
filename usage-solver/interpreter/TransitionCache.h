/// \file
/// Memoizes the interpreter. Asked what a thread can do where the shared cells
/// have certain values, it runs the thread's step once. It keeps the edges in a
/// decision tree over the cells that the step has read, so they serve each
/// marking that agrees on those cells.
///
/// Invariant: offers and edges are never moved or dropped. They hold only for
/// the mode and the refinements that they were made under, so each restart has
/// a new cache.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_TRANSITIONCACHE_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_TRANSITIONCACHE_H

#include "usage-solver/interpreter/Step.h"

namespace wakeproof {

/// What a thread can do in one situation.
struct Offer {
  StateId From = NoState;
  llvm::SmallVector<std::pair<CellId, FactId>, 0> Reads;
  llvm::SmallVector<EdgeId, 2> Edges;
  Blocker Blocked;
  /// Each edge is independent, and nothing keeps the thread from one.
  bool IsIndependent = false;
};

class TransitionCache {
public:
  TransitionCache(Catalog &Names, const SearchMode &Mode,
                  const Refinements &Learnt, Feasibility &Conditions)
      : Names(Names), States(Names),
        Context{Names, States, Mode, Learnt, Conditions} {
    assert(Mode.isConsistent());
  }

  Catalog &Names;
  StateTable States;
  StepContext Context;

  /// The first thread, about to run routine 0.
  StateId start(llvm::ArrayRef<int64_t> Arguments);
  const Offer &offer(StateId From, SharedMemory Memory);
  const Edge &edge(EdgeId Id) const { return Edges[Id]; }
  const std::deque<Offer> &offers() const { return Offers; }
  size_t numEdges() const { return Edges.size(); }
  /// The statements that have been run, or other effort of that size.
  uint64_t work() const { return Work; }
  void charge(uint64_t Effort) { Work += Effort; }

private:
  /// A node of a state's decision tree: it tests a cell, or holds an offer.
  struct Decision {
    CellId Tests = NoCell;
    const Offer *Leaf = nullptr;
  };

  const Offer &interpret(StateId From, SharedMemory Memory);
  void doubtEdges(const Offer &Own, const Caveat &Guess);
  void cutOff(Offer &Own, Edge Attempt);
  /// The node below \p Node where its cell holds \p Found.
  uint32_t below(uint32_t Node, FactId Found);

  std::deque<Edge> Edges;
  std::deque<Offer> Offers;
  /// Node 0 is the top: it branches on the state.
  std::vector<Decision> Decisions{1};
  llvm::DenseMap<std::pair<uint32_t, FactId>, uint32_t> Branches;
  uint64_t Work = 0;
};

} // namespace wakeproof

#endif
