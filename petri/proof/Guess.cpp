#include "petri/proof/Guess.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

static Cube without(Cube C, size_t Index) {
  C.erase(C.begin() + ptrdiff_t(Index));
  return C;
}

/// Picks, one by one, the inequality that rules out most of the samples left.
static Cube pickFew(const Cube &C, Samples &Reachable) {
  Cube Picked;
  BitVector Left(Reachable.size(), true), Both;
  while (Left.any()) {
    const Inequality *Best = nullptr;
    size_t Fewest = Reachable.size() + 1;
    for (const Inequality &I : C) {
      Both = Left;
      Both &= Reachable.satisfying(I);
      if (size_t Count = Both.count(); Count < Fewest) {
        Fewest = Count;
        Best = &I;
      }
    }
    Left &= Reachable.satisfying(*Best);
    Picked.push_back(*Best);
  }
  for (size_t Index = Picked.size(); Index-- != 0;)
    if (Cube Fewer = without(Picked, Index); Reachable.within(Fewer).none())
      Picked = std::move(Fewer);
  return Picked;
}

/// Lowers each constant as far as the samples allow.
static void loosen(Cube &C, Samples &Reachable) {
  for (auto [Index, I] : enumerate(C)) {
    if (I.Terms.size() == 1 && I.Terms[0].Factor > 0 && I.Least == 1)
      continue;
    // An upper bound that grew would only start the search counting.
    if (all_of(I.Terms, [](Term T) { return T.Factor < 0; }))
      continue;
    if (std::optional<int64_t> Largest =
            Reachable.largest(I.Terms, Reachable.within(without(C, Index))))
      I.Least = *Largest + 1;
  }
}

/// Whether \p I says more than that a place is empty, or that it is not.
static bool counts(const Inequality &I) {
  return I.Terms.size() != 1 || I.Least != (I.Terms[0].Factor > 0 ? 1 : 0);
}

/// A search that needs "two items and one worker awake" will next need three
/// and two. Their sum, "more items than workers awake", covers them all.
static void addUp(Cube &C, Samples &Reachable) {
  constexpr int64_t LargestFactor = 8;
  auto Seed = find_if(C, counts);
  if (Seed == C.end())
    return;
  std::iter_swap(Seed, C.begin());
  // That a place is marked is more often the condition of the sum than a part
  // of it, and nearly always if the place holds one token at most.
  Cube Conditions;
  auto IsCondition = [](const Inequality &I) {
    return !counts(I) && I.Least > 0;
  };
  copy_if(C, std::back_inserter(Conditions), IsCondition);
  erase_if(C, IsCondition);
  append_range(C, Conditions);
  auto IsFlag = [&](const Inequality &I) {
    return IsCondition(I) && Reachable.satisfying({I.Terms, 2}).none();
  };
  for (bool Changed = true; std::exchange(Changed, false);) {
    for (size_t Index = 1; Index < C.size();) {
      Cube Merged = without(C, Index);
      Merged.front() = C.front() + C[Index];
      if (!IsFlag(C[Index]) &&
          all_of(Merged.front().Terms,
                 [](Term T) { return std::abs(T.Factor) <= LargestFactor; }) &&
          Reachable.within(Merged).none()) {
        C = std::move(Merged);
        Changed = true;
      } else {
        ++Index;
      }
    }
  }
}

Cube guessAround(const Cube &C, const Cube &Implied, const Marking &Example,
                 size_t Tolerance, Samples &Reachable) {
  // Guesses that only ask which places are empty come first, since there are
  // finitely many of them.
  std::optional<Cube> Whole;
  if (Reachable.within(Implied).none())
    Whole = pickFew(Implied, Reachable);
  if (Whole && Whole->size() <= 2 + Tolerance)
    return *Whole;

  Cube Signs;
  for (auto [P, Tokens] : enumerate(Example))
    Signs.push_back(Inequality::sign(P, Tokens != 0));
  if (Reachable.within(Signs).none()) {
    Cube Part = pickFew(Signs, Reachable);
    return Whole && Whole->size() <= Part.size() + Tolerance ? *Whole : Part;
  }

  append_range(Signs, C);
  Cube Guess = pickFew(Signs, Reachable);
  loosen(Guess, Reachable);
  addUp(Guess, Reachable);
  return Guess;
}

} // namespace wakeproof::petri
