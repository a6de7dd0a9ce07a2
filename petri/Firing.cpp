#include "petri/Firing.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

uint32_t weightAt(ArrayRef<Arc> Arcs, PlaceId P) {
  for (const Arc &A : Arcs)
    if (A.Place == P)
      return A.Weight;
  return 0;
}

SmallVector<Change, 4> effectOf(const Transition &T) {
  SmallVector<Change, 8> Parts;
  for (const Arc &A : T.Takes)
    Parts.push_back({A.Place, -int64_t(A.Weight)});
  for (const Arc &A : T.Gives)
    Parts.push_back({A.Place, A.Weight});
  sort(Parts);
  SmallVector<Change, 4> Effect;
  for (const Change &Part : Parts) {
    if (Effect.empty() || Effect.back().Place != Part.Place)
      Effect.push_back(Part);
    else
      Effect.back().Tokens += Part.Tokens;
  }
  erase_if(Effect, [](const Change &C) { return C.Tokens == 0; });
  return Effect;
}

Marking initialMarking(const Net &N) {
  Marking M;
  for (const Place &P : N.Places)
    M.push_back(P.Tokens);
  return M;
}

bool isEnabled(const Transition &T, const Marking &M) {
  auto Holds = [&](const Arc &A) { return M[A.Place] >= A.Weight; };
  return all_of(T.Takes, Holds) && none_of(T.Inhibitors, Holds);
}

bool isDead(const Net &N, const Marking &M) {
  return none_of(N.Transitions,
                 [&](const Transition &T) { return isEnabled(T, M); });
}

bool fire(const Net &N, ArrayRef<TransitionId> Sequence, Marking &M) {
  Marking Next = M;
  for (TransitionId Id : Sequence) {
    const Transition &T = N.Transitions[Id];
    if (!isEnabled(T, Next))
      return false;
    for (const Arc &A : T.Takes)
      Next[A.Place] -= A.Weight;
    for (const Arc &A : T.Gives)
      Next[A.Place] += A.Weight;
  }
  M = std::move(Next);
  return true;
}

} // namespace wakeproof::petri
