/// \file
/// Which endless runs count, after Apt and Olderog.

#ifndef WAKEPROOF_PETRI_GROWING_FAIRNESS_H
#define WAKEPROOF_PETRI_GROWING_FAIRNESS_H

#include <cstdint>

namespace wakeproof::petri {

enum class Fairness : uint8_t {
  None,
  /// Every agent moves infinitely often, so none ends.
  Impartial,
  /// Every agent ends or moves infinitely often.
  Live,
  /// No agent is enabled from some point on without ever moving.
  Weak,
  /// No agent is enabled infinitely often without moving infinitely often.
  Strong,
};

} // namespace wakeproof::petri

#endif
