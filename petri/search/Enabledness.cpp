#include "petri/search/Enabledness.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

using namespace llvm;

namespace wakeproof::petri {

Enabledness::Enabledness(const Net &N)
    : Tokens(initialMarking(N)), Tests(N.Places.size()),
      Obstacles(N.Transitions.size()),
      Enabled(divideCeil(N.Transitions.size(), 64)) {
  for (auto [Id, T] : enumerate(N.Transitions)) {
    for (const Arc &A : T.Takes) {
      Tests[A.Place].push_back({TransitionId(Id), A.Weight, 1});
      Obstacles[Id] += Tokens[A.Place] < A.Weight;
    }
    for (const Arc &A : T.Inhibitors) {
      Tests[A.Place].push_back({TransitionId(Id), A.Weight, -1});
      Obstacles[Id] += Tokens[A.Place] >= A.Weight;
    }
    Enabled[Id / 64] |= uint64_t(Obstacles[Id] == 0) << (Id % 64);
  }
}

} // namespace wakeproof::petri
