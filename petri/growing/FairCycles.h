/// \file
/// The cycles of a reachability graph that a fair run can follow for ever.

#ifndef WAKEPROOF_PETRI_GROWING_FAIRCYCLES_H
#define WAKEPROOF_PETRI_GROWING_FAIRCYCLES_H

#include "petri/growing/Fairness.h"
#include "petri/growing/Graph.h"

#include "llvm/ADT/SmallVector.h"

namespace wakeproof::petri {

using AgentId = uint32_t;

/// Those to whom a run must be fair.
class Agents {
public:
  struct Standing {
    AgentId Who = 0;
    bool IsEnabled = false;
  };

  virtual ~Agents() = default;

  virtual AgentId mover(const Firing &F) = 0;
  /// Whether \p F is its mover's last.
  virtual bool ends(const Firing &F) = 0;
  /// The agents that have started and not ended.
  virtual llvm::SmallVector<Standing> at(NodeId N) = 0;
};

class FairCycles {
public:
  /// Sorted nodes.
  using Component = std::vector<NodeId>;
  /// Picks firings, given with the node that they leave.
  using Goal = llvm::function_ref<bool(NodeId, const Firing &)>;

  /// Cycles use only the firings in \p MayRepeat, which must outlive this.
  FairCycles(const Graph &G, Agents &Who, Fairness Assumed,
             FiringFilter MayRepeat)
      : G(G), Who(Who), Assumed(Assumed), MayRepeat(MayRepeat) {}

  /// Whether a fair run may fire \p F at all, on its way to a cycle or in it.
  bool allows(const Firing &F) const {
    return Assumed != Fairness::Impartial || !Who.ends(F);
  }

  /// The largest sets of nodes that a fair cycle can visit, all in one. Each
  /// fair cycle lies in one of them.
  std::vector<Component> components() const;

  /// Whether a cycle in \p Within can fire something that \p Wanted picks.
  bool offers(const Component &Within, Goal Wanted) const;
  /// A short fair cycle from \p Start that meets each goal. \p Within is one of
  /// components(), and offers them all.
  std::vector<Firing> cycle(const Component &Within, NodeId Start,
                            llvm::ArrayRef<Goal> Goals) const;

private:
  bool staysIn(const Component &Within, const Firing &F) const;
  std::vector<Component> stronglyConnected(const Component &Nodes) const;
  std::vector<AgentId> wronged(llvm::ArrayRef<NodeId> Visited,
                               llvm::ArrayRef<Firing> Fired) const;
  bool isEnabled(AgentId Agent, NodeId N) const;
  std::vector<Firing> pathThrough(const Component &Within, NodeId From,
                                  Goal Last) const;

  const Graph &G;
  Agents &Who;
  Fairness Assumed;
  FiringFilter MayRepeat;
};

} // namespace wakeproof::petri

#endif
