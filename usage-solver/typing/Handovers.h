/// \file
/// Tells a function that returns with a lock on purpose from one that leaks it.
///
/// It is on purpose if a caller gives the lock back, or if another function
/// gives up a lock of that class without having taken it.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_HANDOVERS_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_HANDOVERS_H

#include "usage-solver/typing/ObjectClasses.h"

namespace wakeproof::sites {

class Handovers {
public:
  Handovers(const Typing &Types, const SiteTable &Sites,
            const ObjectClasses &Classes);

  /// Whether some function gives up such a lock for its caller.
  bool hasReleaser(const ClassSet &Lock) const;
  /// Whether code outside the project can call one that does.
  bool hasPublicReleaser(const ClassSet &Lock) const;
  /// The innermost functions that return with a lock for no purpose.
  std::vector<FunctionId> findLeaks() const;

private:
  bool isOnPurpose(FunctionId F, const Hold &Kept) const;

  const Typing &Types;
  const SiteTable &Sites;
  const ObjectClasses &Classes;
  llvm::DenseSet<ClassId> Released, PubliclyReleased;
  /// The acquisitions that some caller undoes.
  llvm::DenseSet<ChainId> Undone;
};

} // namespace wakeproof::sites

#endif
