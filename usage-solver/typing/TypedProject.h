/// \file
/// A project with its types, and all that follows from them.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_TYPEDPROJECT_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_TYPEDPROJECT_H

#include "usage-solver/typing/Handovers.h"
#include "usage-solver/typing/LockOrder.h"

namespace wakeproof::sites {

class TypedProject {
public:
  TypedProject(const ir::Module &M, bool IsLibrary);

  const ProjectFacts Facts;

  const Typing &types() const { return Types; }
  const SiteTable &sites() const { return *Sites; }
  const ObjectClasses &classes() const { return *Classes; }
  const Handovers &handovers() const { return *Passed; }
  const LockOrder &order() const { return *Order; }

  /// \p Path as a message names it, without the fields of wrappers and events.
  std::string nameOf(TermId Path) const;
  /// The part of \p Path that nameOf() spells.
  TermId namedPart(TermId Path) const;

  /// The places that may notify what \p Wait waits on.
  std::vector<const NamedOperation *>
  notifiersOf(const NamedOperation &Wait) const;
  /// The functions in which a thread that \p Join waits for may have begun.
  std::vector<FunctionId> joinedAt(const Operation &Join) const;

private:
  Typing Types;
  std::optional<SiteTable> Sites;
  std::optional<ObjectClasses> Classes;
  std::optional<Handovers> Passed;
  std::optional<LockOrder> Order;
};

} // namespace wakeproof::sites

#endif
