/// \file
/// What calling each method once shows about how a class is meant to be used.

#ifndef WAKEPROOF_USAGE_SOLVER_CLIENTS_MANNERS_H
#define WAKEPROOF_USAGE_SOLVER_CLIENTS_MANNERS_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

class Manners {
public:
  void observe(const Exploration &Run);
  /// A method that fails on a new object may let go only after another call,
  /// which \p Later makes. But if a second method does that, then that is how
  /// the lock is given back. A lock that nothing can give back is leaked.
  void reconsider(const Exploration &Later);

  /// Whether reconsider() could change what is known of \p Method.
  bool isInDoubt(ir::Symbol Method) const {
    return NeedingLock.empty() && Holding.contains(Method) &&
           !Releasing.contains(Method);
  }
  /// A method that returns with a lock leaks it only if it lets go on some
  /// paths, and no other method can.
  bool locksOnPurpose(ir::Symbol Method) const;
  /// A guard's lock is its owner's business.
  bool isGuard(const ir::Entry &Class) const;
  const Caveat *whyUnfollowed(ir::Symbol Method) const;

private:
  llvm::DenseSet<ir::Symbol> Holding, Releasing, NeedingLock;
  llvm::DenseMap<ir::Symbol, Caveat> Unfollowed;
};

} // namespace wakeproof

#endif
