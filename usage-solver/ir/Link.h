/// \file
/// Makes one module of the modules of several files, as a static linker does:
/// parts are matched by their link names, and a definition replaces a stub. The
/// inputs are left as they are, and the result depends only on them and on
/// their order.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_LINK_H
#define WAKEPROOF_USAGE_SOLVER_IR_LINK_H

#include "usage-solver/ir/IR.h"

#include "llvm/ADT/ArrayRef.h"

namespace wakeproof::ir {

/// Merges by name, in linear time. A strong function beats a mergeable one,
/// which beats a stub; a defined global beats an undefined one; among equals
/// the first wins. Classes get the union of their bases and slots, and client
/// entries that of their constructors and methods. Other entries are all kept.
Module link(llvm::ArrayRef<const Module *> Modules);

/// The modules that a linker would pull in for `Modules[Main]`, as ascending
/// indices that include `Main`. Where several modules define a missing name,
/// the one whose definition is nearest in path to the main wins, and then the
/// one nearest to the declaration. A module with a main of its own is never
/// pulled in. An Unreferenced function neither needs nor provides a module.
std::vector<size_t> modulesOf(size_t Main,
                              llvm::ArrayRef<const Module *> Modules);

} // namespace wakeproof::ir

#endif
