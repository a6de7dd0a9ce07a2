/// \file
/// Lowers the user's code that no entry leads to, so that each line that locks,
/// waits or joins is in some function of the module.

#ifndef WAKEPROOF_ANALYZER_LOWER_COVERAGE_H
#define WAKEPROOF_ANALYZER_LOWER_COVERAGE_H

#include "analyzer/lower/UnitLowering.h"

namespace wakeproof::lower {

/// Lowers each function with a body in the user's files, and fills the slots of
/// each polymorphic class there. It leaves out what is inline or internal and
/// surely never synchronizes. A template that has no instance gets one for
/// placeholder arguments. Call it last: what it adds is Unreferenced.
void lowerUnreferencedCode(UnitLowering &Unit);

} // namespace wakeproof::lower

#endif
