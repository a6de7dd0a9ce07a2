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

namespace {
/// A sum, and by how much a transition changes it.
struct Changed {
  Sum Terms;
  int64_t Gain;
};
} // namespace

static std::vector<Sum> singlePlaces(const Net &N) {
  std::vector<Sum> Sums;
  for (PlaceId P = 0; P != N.Places.size(); ++P)
    Sums.push_back({Term{P, 1}});
  return Sums;
}

/// Moves the sums that \p T changes out of \p Sums.
static std::vector<Changed> takeChanged(std::vector<Sum> &Sums,
                                        const Transition &T) {
  SmallVector<Change, 4> Effect = effectOf(T);
  std::vector<Changed> Taken;
  for (Sum &S : Sums) {
    int64_t Gain = 0;
    bool Overflows = any_of(Effect, [&](const Change &C) {
      return AddOverflow(Gain, factorAt(S, C.Place) * C.Tokens, Gain);
    });
    if (Overflows || Gain < -LargestFactor || Gain > LargestFactor)
      S.clear();
    else if (Gain != 0)
      Taken.push_back({std::exchange(S, {}), Gain});
  }
  erase_if(Sums, [](const Sum &S) { return S.empty(); });
  return Taken;
}

/// Gaussian elimination, one transition after the other.
static std::vector<Sum> basis(const Net &N) {
  std::vector<Sum> Sums = singlePlaces(N);
  for (const Transition &T : N.Transitions) {
    std::vector<Changed> Rows = takeChanged(Sums, T);
    auto Pivot = min_element(Rows, [](const Changed &A, const Changed &B) {
      return A.Terms.size() < B.Terms.size();
    });
    for (const Changed &Row : Rows)
      if (&Row != &*Pivot)
        Sums.push_back(
            combine(Pivot->Gain, Row.Terms, -Row.Gain, Pivot->Terms));
  }
  erase_if(Sums, [](const Sum &S) { return S.empty(); });
  return Sums;
}

/// Farkas's algorithm for the smallest sums without a negative factor. They may
/// be exponentially many, so it keeps only so many.
static std::vector<Sum> positiveSums(const Net &N) {
  constexpr size_t MostPairs = 256;
  std::vector<Sum> Sums = singlePlaces(N);
  size_t MostSums = 2 * Sums.size() + 64;
  auto ByPlace = [](Term A, Term B) { return A.Place < B.Place; };
  // Transitions with few arcs first, as they only join sums and add none.
  std::vector<std::pair<size_t, size_t>> Order;
  for (auto [Id, T] : enumerate(N.Transitions))
    Order.emplace_back(T.Takes.size() * T.Gives.size(), Id);
  sort(Order);
  for (size_t Id : make_second_range(Order)) {
    std::vector<Changed> Rows = takeChanged(Sums, N.Transitions[Id]);
    std::vector<Sum> Pairs;
    for (const Changed &Up : Rows)
      for (const Changed &Down : Rows)
        if (Up.Gain > 0 && Down.Gain < 0 && Pairs.size() < MostPairs)
          Pairs.push_back(combine(-Down.Gain, Up.Terms, Up.Gain, Down.Terms));
    sort(Pairs, [](const Sum &A, const Sum &B) {
      return A.size() != B.size() ? A.size() < B.size() : A < B;
    });
    for (Sum &New : Pairs)
      if (!New.empty() && Sums.size() < MostSums &&
          none_of(Sums, [&](const Sum &Old) {
            return Old.size() <= New.size() &&
                   std::includes(New.begin(), New.end(), Old.begin(), Old.end(),
                                 ByPlace);
          }))
        Sums.push_back(std::move(New));
  }
  return Sums;
}

/// Shortens \p S by subtracting multiples of \p Others. Returns whether it did.
static bool shorten(Sum &S, ArrayRef<Sum> Others) {
  size_t Before = S.size();
  for (const Sum &Other : Others) {
    auto Shared = [&](Term T) { return factorAt(S, T.Place) != 0; };
    if (&Other == &S || 2 * size_t(count_if(Other, Shared)) <= Other.size())
      continue;
    Term Pivot = *find_if(Other, Shared);
    Sum Rest = combine(Pivot.Factor, S, -factorAt(S, Pivot.Place), Other);
    if (Rest.size() < S.size())
      S = std::move(Rest);
  }
  return S.size() < Before;
}

std::vector<Formula> placeInvariants(const Net &N) {
  std::vector<Sum> Sums = positiveSums(N);
  std::vector<Sum> Mixed = basis(N);
  for (bool Shrank = true; std::exchange(Shrank, false);) {
    for (Sum &S : Mixed) {
      Shrank |= shorten(S, Sums);
      Shrank |= shorten(S, Mixed);
    }
  }
  copy_if(Mixed, std::back_inserter(Sums),
          [](const Sum &S) { return !S.empty(); });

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
