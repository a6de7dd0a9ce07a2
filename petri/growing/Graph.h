/// \file
/// The part of a net's reachability graph that a search has seen.

#ifndef WAKEPROOF_PETRI_GROWING_GRAPH_H
#define WAKEPROOF_PETRI_GROWING_GRAPH_H

#include "petri/Net.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace wakeproof::petri {

/// Node 0 is the initial marking.
using NodeId = uint32_t;
constexpr NodeId NoNode = ~0U;

struct Firing {
  TransitionId Transition = 0;
  NodeId Target = 0;
};

using FiringFilter = llvm::function_ref<bool(const Firing &)>;

class Graph {
public:
  NodeId addNode();
  void setFirings(NodeId N, llvm::ArrayRef<Firing> List);

  size_t size() const { return Nodes.size(); }
  /// Otherwise the node lies on the frontier.
  bool isExpanded(NodeId N) const { return Nodes[N].First != Unexpanded; }
  llvm::ArrayRef<Firing> firings(NodeId N) const {
    return isExpanded(N)
               ? llvm::ArrayRef(Firings).slice(Nodes[N].First, Nodes[N].Count)
               : llvm::ArrayRef<Firing>();
  }

  /// The strongly connected components that no counted firing leaves and that
  /// touch no frontier. Each is sorted.
  std::vector<std::vector<NodeId>>
  terminalComponents(FiringFilter Counts) const;
  /// Visits each strongly connected component of the counted firings, after all
  /// that it leads to. Its members come in no particular order.
  void forEachComponent(
      FiringFilter Counts,
      llvm::function_ref<void(llvm::ArrayRef<NodeId>, bool IsTerminal)> Found)
      const;

private:
  static constexpr uint32_t Unexpanded = ~0U;
  struct Node {
    uint32_t First = Unexpanded;
    uint32_t Count = 0;
  };

  std::vector<Node> Nodes;
  std::vector<Firing> Firings;
};

/// The shortest ways from one node to all that some firings lead to.
class ShortestPaths {
public:
  ShortestPaths(const Graph &G, NodeId From, FiringFilter MayUse);

  bool reaches(NodeId N) const { return Steps[N].Distance != Unreached; }
  uint32_t distance(NodeId N) const { return Steps[N].Distance; }
  std::vector<TransitionId> pathTo(NodeId N) const;

private:
  static constexpr uint32_t Unreached = ~0U;
  struct LastStep {
    uint32_t Distance = Unreached;
    NodeId From = NoNode;
    TransitionId By = 0;
  };
  std::vector<LastStep> Steps;
};

} // namespace wakeproof::petri

#endif
