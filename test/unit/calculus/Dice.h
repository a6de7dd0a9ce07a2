/// \file
/// Random numbers that are the same with every standard library.

#ifndef WAKEPROOF_TEST_UNIT_CALCULUS_DICE_H
#define WAKEPROOF_TEST_UNIT_CALCULUS_DICE_H

#include <cstdlib>
#include <random>

namespace wakeproof::calculus {

class Dice {
public:
  explicit Dice(unsigned Seed) : Engine(Seed) {}

  int below(int Limit) { return static_cast<int>(Engine() % Limit); }
  bool oneIn(int Odds) { return below(Odds) == 0; }

private:
  std::mt19937 Engine;
};

/// WAKEPROOF_TEST_SEEDS asks for a longer run.
inline unsigned numSeeds(unsigned Default) {
  const char *Asked = std::getenv("WAKEPROOF_TEST_SEEDS");
  return Asked ? std::strtoul(Asked, nullptr, 10) : Default;
}

} // namespace wakeproof::calculus

#endif
