#include "petri/proof/Invariants.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"

#include <numeric>

using namespace llvm;

namespace wakeproof::petri {

/// Factors and weights up to this multiply and add up without overflow.
constexpr int64_t LargestFactor = 1 << 20;

static int64_t factorAt(const Sum &S, PlaceId P) {
  const Term *At = partition_point(S, [&](Term T) { return T.Place < P; });
  return At != S.end() && At->Place == P ? At->Factor : 0;
}

/// A * X + B * Y in lowest terms, or an empty sum if that is too large.
static Sum combine(int64_t A, const Sum &X, int64_t B, const Sum &Y) {
  if (std::max(std::abs(A), std::abs(B)) > LargestFactor)
    return {};
  Sum Result;
  int64_t Divisor = 0;
  for (const Term *I = X.begin(), *J = Y.begin();
       I != X.end() || J != Y.end();) {
    PlaceId P = J == Y.end() || (I != X.end() && I->Place < J->Place)
                    ? I->Place
                    : J->Place;
    int64_t Factor = 0;
    if (I != X.end() && I->Place == P)
      Factor += A * I++->Factor;
    if (J != Y.end() && J->Place == P)
      Factor += B * J++->Factor;
    if (Factor != 0)
      Result.push_back({P, Factor});
    Divisor = std::gcd(Divisor, Factor);
  }
  for (Term &T : Result)
    if (std::abs(T.Factor /= Divisor) > LargestFactor)
      return {};
  return Result;
}

// Gaussian elimination: start from each place alone, and make the sums immune
// to one transition after the other.
std::vector<Formula> placeInvariants(const Net &N) {
  std::vector<Sum> Sums;
  for (PlaceId P = 0; P != N.Places.size(); ++P)
    Sums.push_back({Term{P, 1}});
  for (const Transition &T : N.Transitions) {
    SmallVector<Change, 4> Effect = effectOf(T);
    SmallVector<std::pair<Sum *, int64_t>> Affected;
    for (Sum &S : Sums) {
      int64_t Gain = 0;
      for (const Change &C : Effect)
        Gain = int64_t(uint64_t(Gain) + factorAt(S, C.Place) * C.Tokens);
      if (Gain != 0)
        Affected.push_back({&S, Gain});
    }
    if (Affected.empty())
      continue;
    auto [Pivot, PivotGain] = *min_element(Affected, [](auto A, auto B) {
      return A.first->size() < B.first->size();
    });
    for (auto [S, Gain] : Affected)
      if (S != Pivot)
        *S = combine(PivotGain, *S, -Gain, *Pivot);
    Pivot->clear();
    erase_if(Sums, [](const Sum &S) { return S.empty(); });
  }

  std::vector<Formula> Invariants;
  for (Sum &S : Sums) {
    int64_t Total = 0;
    if (none_of(S, [&](Term T) {
          return AddOverflow(Total, T.Factor * N.Places[T.Place].Tokens, Total);
        }))
      Invariants.push_back(Formula::exactly(std::move(S), Total));
  }
  return Invariants;
}

Net withFiringCounts(const Net &N) {
  Net Counting = N;
  for (Transition &T : Counting.Transitions) {
    T.Gives.push_back({PlaceId(Counting.Places.size()), 1});
    Counting.Places.push_back({T.Name, 0});
  }
  return Counting;
}

std::vector<Formula> stateEquation(const Net &N) {
  std::vector<Formula> Rows;
  for (auto [Id, P] : enumerate(N.Places))
    Rows.push_back(Formula::exactly({Term{PlaceId(Id), 1}}, P.Tokens));
  for (auto [Id, T] : enumerate(N.Transitions))
    for (const Change &C : effectOf(T))
      Rows[C.Place].Terms.push_back({PlaceId(N.Places.size() + Id), -C.Tokens});
  return Rows;
}

/// Shrinks \p Places until each transition that has a \p From arc at them also
/// has a \p To arc at them.
static void close(const Net &N, BitVector &Places,
                  SmallVector<Arc, 4> Transition::*From,
                  SmallVector<Arc, 4> Transition::*To) {
  auto Inside = [&](const Arc &A) { return Places.test(A.Place); };
  for (bool Changed = true; std::exchange(Changed, false);) {
    for (const Transition &T : N.Transitions) {
      if (none_of(T.*From, Inside) || any_of(T.*To, Inside))
        continue;
      for (const Arc &A : T.*From)
        Places.reset(A.Place);
      Changed = true;
    }
  }
}

static Sum sumOf(const BitVector &Places) {
  Sum Terms;
  for (PlaceId P : Places.set_bits())
    Terms.push_back({P, 1});
  return Terms;
}

std::optional<Formula> separatingTrapOrSiphon(const Net &N, const Marking &M) {
  BitVector MarkedAtStart(N.Places.size()), MarkedNow(N.Places.size());
  for (auto [Id, P] : enumerate(N.Places)) {
    MarkedAtStart[Id] = P.Tokens != 0;
    MarkedNow[Id] = M[Id] != 0;
  }
  BitVector Siphon = MarkedAtStart;
  close(N, Siphon.flip(), &Transition::Gives, &Transition::Takes);
  if (Siphon.anyCommon(MarkedNow))
    return Formula::atMost(sumOf(Siphon), 0);

  BitVector Trap = MarkedNow;
  close(N, Trap.flip(), &Transition::Takes, &Transition::Gives);
  if (!Trap.anyCommon(MarkedAtStart))
    return std::nullopt;
  // The smaller the trap, the more it excludes.
  for (PlaceId P = 0; P != N.Places.size(); ++P) {
    if (!Trap[P])
      continue;
    BitVector Smaller = Trap;
    close(N, Smaller.reset(P), &Transition::Takes, &Transition::Gives);
    if (Smaller.anyCommon(MarkedAtStart))
      Trap = std::move(Smaller);
  }
  return Formula::atLeast(sumOf(Trap), 1);
}

} // namespace wakeproof::petri
