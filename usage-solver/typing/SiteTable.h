/// \file
/// Lists the sites: the calls in the user's code that name a lock, a condition
/// variable or a thread, and may block on it.
///
/// A *wrapper* only passes an object that it was given on to a primitive, so
/// the site is in its caller. That follows from usages alone. A function is one
/// if it never takes and gives back a lock, and if all functions that name the
/// same field are of that kind. An *event* is a monitor with no other business
/// than to wait and to wake. Its own wait is a site, and so is each use of it.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_SITETABLE_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_SITETABLE_H

#include "usage-solver/typing/Typing.h"

namespace wakeproof::sites {

/// An operation at the call that names its object. Notifications and releases
/// are listed too, although they are no sites for the user.
struct NamedOperation {
  CodePoint Point;
  Operation Op;
  /// The operation lies in an event that this call names.
  bool UsesEvent = false;

  bool isTimed() const {
    return Op.Kind == EventKind::Wait && (Op.Mode & ir::Timed);
  }
};

class SiteTable {
public:
  explicit SiteTable(const Typing &Types);

  llvm::ArrayRef<NamedOperation> all() const { return Named; }
  llvm::ArrayRef<NamedOperation> in(FunctionId F) const;
  bool isWrapper(FunctionId F) const { return Wrappers[F]; }
  /// Whether \p F waits for an event or sets it, or only passes that on.
  bool isEventMethod(FunctionId F) const { return Events[F]; }
  /// Whether a message may point into \p F.
  bool canHoldSite(FunctionId F) const {
    return Code.isUsers(F) && !Wrappers[F];
  }
  /// Whether some site names \p Variable as its lock.
  bool namesLock(ir::Symbol Variable) const { return Locks.contains(Variable); }
  /// Whether it names it as any object.
  bool namesObject(ir::Symbol Variable) const {
    return Objects.contains(Variable);
  }
  bool namesEvent(ir::Symbol Variable) const {
    return EventObjects.contains(Variable);
  }
  /// The last call of \p Chain that can be a site, or its first if none can.
  CodePoint siteOf(ChainId Chain) const;
  /// The outermost wait site on \p Chain, or null.
  const NamedOperation *waitOn(ChainId Chain) const;
  /// Whether \p Chain has nothing but wrappers below its first call.
  bool isDirect(ChainId Chain) const;

private:
  std::vector<const Operation *> directOperations(FunctionId F) const;
  bool onlyPassesOn(FunctionId F) const;
  bool addWrappers();
  bool isEventLike(FunctionId F) const;
  bool leadsToEvent(const Operation &Op) const;
  void findEvents();
  void listOperations(FunctionId F);

  const Typing &Types;
  const ProjectFacts &Facts;
  const Project &Code;
  std::vector<FunctionId> Typed;
  llvm::BitVector Wrappers, Events;
  std::vector<NamedOperation> Named;
  /// For the point of each wait, its position in Named.
  llvm::DenseMap<uint64_t, size_t> Waits;
  llvm::DenseSet<ir::Symbol> Locks, Objects, EventObjects;
};

} // namespace wakeproof::sites

#endif
