/// \file
/// All that is known of a project before any function is typed.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_PROJECTFACTS_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_PROJECTFACTS_H

#include "usage-solver/project/Terms.h"
#include "usage-solver/project/Variables.h"

namespace wakeproof::sites {

struct ProjectFacts {
  ProjectFacts(const ir::Module &M, bool IsLibrary)
      : Code(M, IsLibrary), Virtuals(Code), Models(Code, Virtuals),
        Flow(Code, Virtuals, Models), Graph(Code, Virtuals, Flow),
        Stores(Code, Graph) {}
  ProjectFacts(const ProjectFacts &) = delete;
  ProjectFacts &operator=(const ProjectFacts &) = delete;

  /// The last variable on the way to \p Path, or 0.
  ir::Symbol variableOf(TermId Path) const;
  /// The start of \p Path that ends in that variable, or NoTerm.
  TermId variablePart(TermId Path) const;
  /// \p Path as the source would write it, without its parameter: "pool.lock".
  std::string spell(TermId Path) const;

  const Project Code;
  const Overriders Virtuals;
  /// It computes each effect when that is first asked for.
  mutable ModelEffects Models;
  const ValueFlow Flow;
  const Calls Graph;
  const Variables Stores;
  /// Terms never change, so making one alters no fact.
  mutable Terms Table;
};

} // namespace wakeproof::sites

#endif
