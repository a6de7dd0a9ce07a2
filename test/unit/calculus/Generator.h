/// \file
/// Random programs of the calculus.

#ifndef WAKEPROOF_TEST_UNIT_CALCULUS_GENERATOR_H
#define WAKEPROOF_TEST_UNIT_CALCULUS_GENERATOR_H

#include "test/unit/calculus/Dice.h"
#include "test/unit/calculus/Program.h"

namespace wakeproof::calculus {

/// Has at least two threads. Its locks are nearly always balanced, so that most
/// faults take a particular schedule. It may have infinitely many states.
Program randomProgram(Dice &Random);

} // namespace wakeproof::calculus

#endif
