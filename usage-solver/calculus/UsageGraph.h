/// \file
/// The edges of a search with their guards and data erased, as one labelled
/// transition system over all objects. Seen from one object, it is that
/// object's usage in the sense of Laneve and Padovani.
///
/// Invariant: each arc carries at most one act, and node 0 is where the first
/// thread starts.

#ifndef WAKEPROOF_USAGE_SOLVER_CALCULUS_USAGEGRAPH_H
#define WAKEPROOF_USAGE_SOLVER_CALCULUS_USAGEGRAPH_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

class UsageGraph {
public:
  /// A process is typed as the paper would: as if each lock were free and each
  /// sleeper woken. C++ has data, so it gets the edges that \p Run has fired.
  explicit UsageGraph(Exploration &Run);

  struct Arc {
    /// None for a step that touches no object.
    std::optional<Act::Sort> Kind;
    /// A position in Objects, the node of the new thread, or the joined group.
    uint32_t Object = 0;
    uint32_t To = 0;
    EdgeId From = 0;

    bool isOnObject() const { return Kind && *Kind < Act::Fork; }
  };
  struct Node {
    llvm::SmallVector<Arc, 1> Arcs;
    /// The state that it stands for, or that its step started from.
    StateId State = NoState;
  };

  /// Node 0 is where the first thread starts.
  std::vector<Node> Nodes;
  /// A cell of each monitor, by which to name it.
  std::vector<CellId> Objects;

private:
  void typeProcess();
  void add(EdgeId Id);
  uint32_t nodeOf(StateId State);
  uint32_t objectOf(CellId C);

  Exploration &Run;
  llvm::DenseMap<StateId, uint32_t> NodeIds;
  llvm::DenseMap<CellId, CellId> MutexOfWaitSet;
  llvm::DenseMap<std::pair<RootId, PathId>, uint32_t> ObjectIds;
};

} // namespace wakeproof

#endif
