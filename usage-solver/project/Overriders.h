/// \file
/// The targets of virtual calls, by class hierarchy analysis: a call may run
/// the final overrider of each class that derives from its static class.

#ifndef WAKEPROOF_USAGE_SOLVER_PROJECT_OVERRIDERS_H
#define WAKEPROOF_USAGE_SOLVER_PROJECT_OVERRIDERS_H

#include "usage-solver/project/Project.h"

#include <map>

namespace wakeproof::sites {

struct VirtualCall {
  /// Each function once. A pure virtual function is none.
  std::vector<FunctionId> Targets;
  /// Each class that has a target, with that target.
  std::vector<std::pair<ir::Symbol, FunctionId>> ByClass;
};

class Overriders {
public:
  explicit Overriders(const Project &Code);

  /// Null unless \p Call is a virtual call.
  const VirtualCall *of(const Body &Caller, const ir::Instr &Call) const;
  /// Whether \p Class is \p Base or derives from it.
  bool derives(ir::Symbol Class, ir::Symbol Base) const;
  /// Whether \p F stands in a slot of some class.
  bool isVirtual(FunctionId F) const { return IsVirtual[F]; }

private:
  const Project &Code;
  llvm::DenseMap<ir::Symbol, std::vector<std::pair<ir::Symbol, FunctionId>>>
      BySlot;
  std::vector<bool> IsVirtual;
  /// By slot and static class.
  mutable std::map<std::pair<ir::Symbol, ir::Symbol>, VirtualCall> Calls;
};

} // namespace wakeproof::sites

#endif
