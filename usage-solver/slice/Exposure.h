/// \file
/// Finds what code without a body may write, lock, notify and call. This is an
/// escape analysis over alias classes.
///
/// Invariant: exposure is closed. All that an exposed class leads to is
/// exposed, and so is what an exposed function may change.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_EXPOSURE_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_EXPOSURE_H

#include "usage-solver/slice/CallGraph.h"

#include "llvm/ADT/DenseSet.h"

namespace wakeproof {

class Exposure {
public:
  /// Adds to \p Graph the functions that unseen code may call.
  explicit Exposure(CallGraph &Graph);

  struct Leak {
    /// Where the unseen code is called. None for an undefined variable.
    Point At;
    /// The name of the function or variable that has no definition, or 0.
    ir::Symbol Through = 0;
  };

  /// How unseen code reaches the cells of \p C, if it does.
  const Leak *leakOf(AliasClass C) const;
  llvm::DenseSet<ir::Symbol> callersOfUnseenCode() const;
  /// A synchronization operation that only unseen code would run, if any.
  std::optional<Leak> SynchronizingCallback;

private:
  void exposeAll();
  void expose(AliasClass C, Leak How);
  void addCallbacks(ir::Operand Code, Leak How);
  void exposeWhatCallbacksChange();

  CallGraph &Graph;
  llvm::DenseMap<AliasClass, Leak> Leaks;
  struct Callback {
    ir::Symbol Function;
    Leak How;
  };
  std::vector<Callback> NewCallbacks;
  llvm::DenseSet<ir::Symbol> KnownCallbacks;
  llvm::MapVector<InstanceId, Leak> Callbacks;
};

} // namespace wakeproof

#endif
