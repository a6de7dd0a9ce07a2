/// \file
/// Draws random cases with known answers: even seeds give correct ones, and odd
/// seeds faulty ones.

#ifndef WAKEPROOF_TEST_UNIT_CALCULUS_SAMPLES_H
#define WAKEPROOF_TEST_UNIT_CALCULUS_SAMPLES_H

#include "test/unit/calculus/Generator.h"
#include "test/unit/calculus/Interpreter.h"
#include "test/unit/calculus/Usage.h"

#include <algorithm>

namespace wakeproof::calculus {

inline bool isFaultySeed(unsigned Seed) { return Seed % 2 == 1; }

/// In every other correct one a sleeper is woken, and so in every other faulty
/// one: those hang under some schedules only, or late.
inline Program sampleProgram(unsigned Seed) {
  for (Dice Random(Seed);;) {
    Program P = randomProgram(Random);
    const std::optional<Behaviour> B = interpret(P);
    if (B && B->isFaulty() == isFaultySeed(Seed) && (B->Wakes || Seed % 4 < 2))
      return P;
  }
}

/// Every other pair of seeds gives usages that wait.
inline Usage sampleUsage(unsigned Seed, bool MayRecurse) {
  for (Dice Random(Seed);;) {
    Usage U = randomUsage(Random, MayRecurse);
    const bool Waits =
        std::ranges::count(U.Nodes, Usage::Wait, &Usage::Node::Kind) > 0;
    if ((Waits || Seed % 4 < 2) && isReliable(U) == !isFaultySeed(Seed))
      return U;
  }
}

} // namespace wakeproof::calculus

#endif
