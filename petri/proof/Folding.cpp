#include "petri/proof/Folding.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"

#include <numeric>

using namespace llvm;

namespace wakeproof::petri {

/// The places that \p F, by its form, requires to be empty.
static BitVector emptyIn(const Formula &F, size_t Places) {
  BitVector Empty(Places, F.Kind == Formula::Or);
  if (F.isConstraint() && F.Kind != Formula::AtLeast && F.Constant == 0 &&
      all_of(F.Terms, [](Term T) { return T.Factor > 0; }))
    for (const Term &T : F.Terms)
      Empty.set(T.Place);
  for (const Formula &Operand : F.Operands) {
    if (F.Kind == Formula::Or)
      Empty &= emptyIn(Operand, Places);
    else
      Empty |= emptyIn(Operand, Places);
  }
  return Empty;
}

static bool movesOneToken(const Transition &T) {
  return T.Takes.size() == 1 && T.Gives.size() == 1 && T.Inhibitors.empty() &&
         T.Takes[0].Weight == 1 && T.Gives[0].Weight == 1;
}

FoldedNet::FoldedNet(const Net &N, const Formula &Bad)
    : Smaller{N.Name, N.Places, {}}, Origins(N.Places.size()) {
  std::vector<size_t> Takers(N.Places.size());
  BitVector Inhibits(N.Places.size());
  for (const Transition &T : N.Transitions) {
    for (const Arc &A : T.Takes)
      ++Takers[A.Place];
    for (const Arc &A : T.Inhibitors)
      Inhibits.set(A.Place);
  }

  std::vector<PlaceId> Next(N.Places.size());
  std::iota(Next.begin(), Next.end(), 0);
  auto Last = [&](PlaceId P) {
    while (Next[P] != P)
      P = Next[P];
    return P;
  };
  BitVector Empty = emptyIn(Bad, N.Places.size());
  for (const Transition &T : N.Transitions) {
    if (movesOneToken(T)) {
      PlaceId From = T.Takes[0].Place, To = Last(T.Gives[0].Place);
      if (From != To && Takers[From] == 1 && Empty[From] && !Inhibits[From] &&
          !Inhibits[To]) {
        Next[From] = To;
        Smaller.Places[To].Tokens =
            SaturatingAdd(Smaller.Places[To].Tokens,
                          std::exchange(Smaller.Places[From].Tokens, 0));
        continue;
      }
    }
    Smaller.Transitions.push_back(T);
  }

  for (PlaceId P = 0; P != N.Places.size(); ++P)
    Origins[Last(P)].push_back(P);
  for (Transition &T : Smaller.Transitions) {
    SmallMapVector<PlaceId, uint32_t, 4> Weights;
    for (const Arc &A : std::exchange(T.Gives, {}))
      Weights[Last(A.Place)] =
          SaturatingAdd(Weights.lookup(Last(A.Place)), A.Weight);
    for (auto [P, Weight] : Weights)
      T.Gives.push_back({P, Weight});
  }
}

Formula FoldedNet::unfold(const Formula &F) const {
  Formula Unfolded{F.Kind, {}, F.Constant, {}};
  for (const Term &T : F.Terms)
    for (PlaceId P : Origins[T.Place])
      Unfolded.Terms.push_back({P, T.Factor});
  for (const Formula &Operand : F.Operands)
    Unfolded.Operands.push_back(unfold(Operand));
  return Unfolded;
}

} // namespace wakeproof::petri
