/// \file
/// Lowers a whole function: its definition, its model, or a stub. For a
/// constructor or destructor, that includes the bases and the members.

#ifndef WAKEPROOF_ANALYZER_LOWER_FUNCTIONS_H
#define WAKEPROOF_ANALYZER_LOWER_FUNCTIONS_H

#include "analyzer/lower/UnitLowering.h"

namespace wakeproof::lower {

/// Fills in all but the link name. \p AsBase asks for the constructor or
/// destructor that leaves virtual bases alone.
ir::Function lowerFunction(UnitLowering &Unit,
                           const clang::FunctionDecl *Function, bool AsBase);

} // namespace wakeproof::lower

#endif
