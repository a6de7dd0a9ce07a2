/// \file
/// Which modules belong together.

#ifndef WAKEPROOF_ANALYZER_DRIVER_PROGRAMS_H
#define WAKEPROOF_ANALYZER_DRIVER_PROGRAMS_H

#include "usage-solver/ir/IR.h"

#include "llvm/ADT/ArrayRef.h"

namespace wakeproof {

enum class Extent : uint8_t {
  /// The files form one program. If it has a main, that is its only entry.
  Program,
  /// Each main is an entry, and so is each class or group of functions.
  Project,
};

struct ProgramPlan {
  /// Ascending indices of the modules to link.
  std::vector<size_t> Modules;
  bool HasClients = false;
  /// Whether its entries are solved, and whether its sites are.
  bool HasEntries = true;
  bool HasSites = true;
};

/// Keeps mains apart, and likewise modules that define the same function. Each
/// module is in at least one plan, unless only mains count and none needs it.
/// In a project, the sites of all modules that can be linked are solved
/// together.
std::vector<ProgramPlan>
planPrograms(llvm::ArrayRef<const ir::Module *> Modules, Extent Scope);

} // namespace wakeproof

#endif
