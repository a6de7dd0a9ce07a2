/// \file
/// Keeps the set of enabled transitions up to date as places change.

#ifndef WAKEPROOF_PETRI_SEARCH_ENABLEDNESS_H
#define WAKEPROOF_PETRI_SEARCH_ENABLEDNESS_H

#include "petri/Firing.h"

#include "llvm/ADT/bit.h"

namespace wakeproof::petri {

/// Counts, for each transition, the arcs that disable it. A change to a place
/// costs only the arcs that leave that place.
class Enabledness {
public:
  /// Starts at the initial marking.
  explicit Enabledness(const Net &N);

  const Marking &marking() const { return Tokens; }
  /// For each transition, the number of arcs that disable it.
  const std::vector<int> &obstacles() const { return Obstacles; }

  void setTokens(PlaceId P, uint64_t New) {
    uint64_t Old = Tokens[P];
    Tokens[P] = New;
    for (const Test &T : Tests[P]) {
      int Crossed = int(Old >= T.Weight) - int(New >= T.Weight);
      int Count = Obstacles[T.Transition] += Crossed * T.Sign;
      uint64_t &Bits = Enabled[T.Transition / 64];
      unsigned Bit = T.Transition % 64;
      Bits = (Bits & ~(uint64_t(1) << Bit)) | (uint64_t(Count == 0) << Bit);
    }
  }

  /// Appends the enabled transitions in ascending order.
  void collect(llvm::SmallVectorImpl<TransitionId> &Out) const {
    for (size_t I = 0; I != Enabled.size(); ++I)
      for (uint64_t Bits = Enabled[I]; Bits != 0; Bits &= Bits - 1)
        Out.push_back(I * 64 + llvm::countr_zero(Bits));
  }

private:
  struct Test {
    TransitionId Transition;
    uint32_t Weight;
    /// 1 for an arc that takes, -1 for an inhibitor.
    int Sign;
  };

  Marking Tokens;
  std::vector<llvm::SmallVector<Test, 4>> Tests;
  std::vector<int> Obstacles;
  std::vector<uint64_t> Enabled;
};

} // namespace wakeproof::petri

#endif
