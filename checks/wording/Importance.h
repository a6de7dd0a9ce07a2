/// \file
/// Picks the steps of a complete schedule that explain the hang.

#ifndef WAKEPROOF_CHECKS_WORDING_IMPORTANCE_H
#define WAKEPROOF_CHECKS_WORDING_IMPORTANCE_H

#include "checks/wording/Story.h"

namespace wakeproof {

enum class Importance : uint8_t {
  None,
  /// Shown unless the schedule grows too long.
  Helpful,
  Essential,
};

/// One for each step.
std::vector<Importance> rateSteps(const Story &S);

} // namespace wakeproof

#endif
