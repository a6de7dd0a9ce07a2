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
  /// Whether a caller outside the project may be meant to undo \p Kept: no
  /// sibling path gives the lock back, or its releaser asks first if it is
  /// held.
  bool mayBeForOutside(const Hold &Kept) const;
  /// The innermost functions that return with a lock for no purpose.
  std::vector<FunctionId> findLeaks() const;

private:
  /// Whether code outside the project can call a releaser.
  bool hasPublicReleaser(const ClassSet &Lock) const;
  bool performs(FunctionId F, EventKind Kind, TermId Lock) const;
  bool isOnPurpose(FunctionId F, const Hold &Kept) const;

  const Typing &Types;
  const SiteTable &Sites;
  const ObjectClasses &Classes;
  llvm::DenseSet<ClassId> Released, PubliclyReleased, SometimesReleased;
  /// The acquisitions that some caller undoes.
  llvm::DenseSet<ChainId> Undone;
};

} // namespace wakeproof::sites

#endif
