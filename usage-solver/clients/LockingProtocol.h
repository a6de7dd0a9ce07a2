/// \file
/// Infers what a class expects of its callers about locks, from what a single
/// client's calls do: which methods lock or unlock for the caller, and which
/// set a lock up. This is the class's usage, as far as a search has seen it.
///
/// Invariant: no rule looks at a name.

#ifndef WAKEPROOF_USAGE_SOLVER_CLIENTS_LOCKING_PROTOCOL_H
#define WAKEPROOF_USAGE_SOLVER_CLIENTS_LOCKING_PROTOCOL_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

class LockingProtocol {
public:
  /// Takes note of a client that makes one call.
  void observe(const Exploration &Run);
  /// Takes note of a client that makes two. A method that keeps its lock on a
  /// new object may give it back after another call, and one that starts a
  /// thread may not bear a second call.
  void observeLater(const Exploration &Run);

  /// Whether observeLater() could change what is known of \p Method.
  bool isInDoubt(ir::Symbol Method) const {
    return LeavesThread || (NeedingLock.empty() && Holding.contains(Method) &&
                            !Releasing.contains(Method));
  }
  /// Whether \p Method expects a lock, or returns with one for its caller. It
  /// does so if another method unlocks, or if all its paths agree. Whether
  /// anything undoes the latter is for the sites to say, which see all code.
  bool locksOnPurpose(ir::Symbol Method) const;
  /// Whether \p Method initializes a lock or starts the object's one thread,
  /// and so runs once before the rest.
  bool setsUp(ir::Symbol Method) const { return Initializing.contains(Method); }
  /// Whether a constructor returns with a lock, which is its owner's business.
  bool isGuard(const ir::Entry &Class) const;
  const Caveat *whyUnfollowed(ir::Symbol Method) const;

private:
  void findInitializers(const Exploration &Run);

  llvm::DenseSet<ir::Symbol> Holding, Releasing, NeedingLock, Initializing;
  llvm::DenseMap<ir::Symbol, Caveat> Unfollowed;
  /// Some call starts a thread that it does not join.
  bool LeavesThread = false;
};

} // namespace wakeproof

#endif
