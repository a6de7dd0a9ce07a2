/// \file
/// Says how each instance can end, and which instructions decide whether
/// another runs. That is control dependence, computed from post-dominators.
///
/// Invariant: a path that can only abort is left out, since it hangs nobody.
/// Otherwise all that follows an assertion would depend on what the assertion
/// reads.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_CONTROLFLOW_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_CONTROLFLOW_H

#include "usage-solver/slice/CallGraph.h"

#include "llvm/ADT/BitVector.h"

namespace wakeproof {

/// The control flow of one instance. Label Code.size() is the way out.
struct FlowGraph {
  llvm::BitVector Reachable;
  /// Every path from here aborts.
  llvm::BitVector Doomed;
  /// The nearest instruction on every path onward that does not abort.
  std::vector<ir::Label> Meets;
  /// The branches and throwing calls that decide whether each one runs.
  std::vector<llvm::SmallVector<ir::Label, 1>> Deciders;
};

class ControlFlow {
public:
  explicit ControlFlow(const CallGraph &Graph);

  enum Trait : uint8_t {
    Returns = 1,
    Throws = 2,
    /// It ends the program in good order, or runs for ever.
    Stays = 4,
    /// It looks at something that another thread may change, or it sleeps.
    Polls = 8,
    /// It ends the program in good order.
    Exits = 16,
    /// An exception that the user's own code throws may leave it.
    Raises = 32,
  };
  /// The traits of what the call \p P may run.
  uint8_t callTraits(Point P) const;
  bool returns(InstanceId Id) const { return Traits[Id] & Returns; }
  const FlowGraph &of(InstanceId Id);
  /// Whether \p Id can call itself.
  bool isRecursive(InstanceId Id) const;
  /// Whether exit(), or a throw of the user's, may leave the loop that \p Latch
  /// closes.
  bool canBreakOut(Point Latch);

private:
  llvm::SmallVector<ir::Label, 2> successors(Point P) const;
  /// Whether an exception of the user's starts at \p P, or comes out of it.
  bool raises(Point P) const;
  uint8_t computeTraits(InstanceId Id, llvm::BitVector &Reachable) const;

  const CallGraph &Graph;
  std::vector<uint8_t> Traits;
  std::vector<std::unique_ptr<FlowGraph>> Flows;
};

} // namespace wakeproof

#endif
