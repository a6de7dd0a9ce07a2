/// \file
/// A graph of inclusion constraints, as in Andersen's analysis: an edge says
/// that one node has all the tokens of another.
///
/// Tokens that every query needs are propagated forward. The many others stay
/// where they arise, and are collected backward on demand.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_INCLUSIONGRAPH_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_INCLUSIONGRAPH_H

#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/SparseBitVector.h"

#include <deque>

namespace wakeproof::sites {

class InclusionGraph {
public:
  using Node = uint32_t;
  static constexpr Node NoNode = ~0U;

  Node addNode();
  /// Does nothing if either is NoNode.
  void addEdge(Node From, Node To);
  void addToken(Node To, unsigned Token);
  /// Returns whether any node got a token since the last call.
  bool propagate();

  const llvm::SparseBitVector<> &tokens(Node N) const {
    return Nodes[N].Tokens;
  }
  /// Visits \p Start and the nodes that flow into it, nearest first, but does
  /// not look behind one for which \p Visit returns false. Returns false if
  /// there are more than \p Limit.
  bool walkBack(Node Start, size_t Limit,
                llvm::function_ref<bool(Node)> Visit) const;

private:
  struct Entry {
    llvm::SmallVector<Node, 2> Successors, Predecessors;
    llvm::SparseBitVector<> Tokens;
    bool IsQueued = false;
  };
  void enqueue(Node N);

  std::deque<Entry> Nodes;
  llvm::DenseSet<std::pair<Node, Node>> Edges;
  std::deque<Node> Changed;
};

} // namespace wakeproof::sites

#endif
