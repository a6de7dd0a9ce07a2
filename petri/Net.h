/// \file
/// Place/transition nets with weights and inhibitor arcs.

#ifndef WAKEPROOF_PETRI_NET_H
#define WAKEPROOF_PETRI_NET_H

#include "llvm/ADT/SmallVector.h"

#include <cstdint>
#include <string>
#include <vector>

namespace wakeproof::petri {

using PlaceId = uint32_t;
using TransitionId = uint32_t;

struct Arc {
  PlaceId Place = 0;
  uint32_t Weight = 1;

  auto operator<=>(const Arc &) const = default;
};

struct Place {
  std::string Name;
  uint32_t Tokens = 0;
};

/// Each list names a place at most once.
struct Transition {
  std::string Name;
  llvm::SmallVector<Arc, 4> Takes;
  llvm::SmallVector<Arc, 4> Gives;
  /// Each disables the transition while its place holds Weight tokens or more.
  llvm::SmallVector<Arc, 0> Inhibitors;
};

struct Net {
  std::string Name;
  std::vector<Place> Places;
  std::vector<Transition> Transitions;
};

} // namespace wakeproof::petri

#endif
