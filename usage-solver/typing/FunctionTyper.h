/// \file
/// Types one function: an abstract interpretation of its code, in which each
/// call applies the callee's usage.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_FUNCTIONTYPER_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_FUNCTIONTYPER_H

#include "usage-solver/typing/Typing.h"

namespace wakeproof::sites {

FunctionType typeFunction(Typing &Types, FunctionId F);

} // namespace wakeproof::sites

#endif
