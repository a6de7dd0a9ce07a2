/// \file
/// Brings a module that an earlier release stored up to today's IR. Version 1
/// had fewer flags and modes, and told some of those facts by the spelling of
/// names. This is the only place that reads them from there.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_UPGRADE_H
#define WAKEPROOF_USAGE_SOLVER_IR_UPGRADE_H

#include "usage-solver/ir/IR.h"

namespace wakeproof::ir {

/// Sets the flags and modes that the names in \p M imply. \p M passes verify(),
/// before and after.
void upgradeFromVersion1(Module &M);

} // namespace wakeproof::ir

#endif
