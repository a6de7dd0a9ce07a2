/// \file
/// A symbol table over a linked module: it finds functions, globals and classes
/// by name, and has room for functions that the solver makes up.
///
/// Invariant: the module is never changed, so several threads can each have a
/// view of it.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_MODULEVIEW_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_MODULEVIEW_H

#include "usage-solver/Result.h"
#include "usage-solver/slice/Body.h"

#include "llvm/ADT/DenseMap.h"

#include <deque>
#include <memory>

namespace wakeproof {

class ModuleView {
public:
  explicit ModuleView(const ir::Module &M);

  const ir::Module &module() const { return M; }
  /// Empty for the name of an added function.
  llvm::StringRef text(ir::Symbol S) const;
  SourcePlace place(ir::Location Loc) const;

  /// Each of these is null where the module has no such thing.
  const ir::Function *function(ir::Symbol Name) const;
  const Body *body(ir::Symbol Name);
  const ir::Global *global(ir::Symbol Name) const;
  const ir::Class *classNamed(ir::Symbol Name) const;
  /// The function in a class's slot, or 0.
  ir::Symbol slot(ir::Symbol Class, ir::Symbol Slot) const;

  /// Returns the name that it gives to \p F.
  ir::Symbol add(ir::Function F);

private:
  /// Positions in the module's lists, plus one.
  struct Definition {
    uint32_t Function = 0;
    uint32_t Global = 0;
    uint32_t Class = 0;
  };

  const ir::Module &M;
  std::vector<Definition> Definitions;
  std::deque<ir::Function> Added;
  llvm::DenseMap<ir::Symbol, std::unique_ptr<Body>> Bodies;
};

} // namespace wakeproof

#endif
