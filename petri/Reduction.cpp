#include "petri/Reduction.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"

#include <map>
#include <set>

using namespace llvm;

namespace wakeproof::petri {
namespace {

/// Fusing stops at these, so that weights and sequences cannot explode.
constexpr uint32_t MaxFusedWeight = 1 << 12;
constexpr size_t MaxFusedLength = 1 << 12;
constexpr size_t MaxWitnessLength = 1 << 22;

struct FusedTransition : Transition {
  FiringSequence Sequence;
  bool Removed = false;
};

void addWeight(SmallVectorImpl<Arc> &Arcs, PlaceId P, uint32_t Weight) {
  auto *At = lower_bound(Arcs, Arc{P, 0});
  if (At != Arcs.end() && At->Place == P)
    At->Weight += Weight;
  else if (Weight != 0)
    Arcs.insert(At, {P, Weight});
}

void eraseArc(SmallVectorImpl<Arc> &Arcs, PlaceId P) {
  erase_if(Arcs, [&](const Arc &A) { return A.Place == P; });
}

bool isSmall(const FusedTransition &S) {
  return S.Sequence.size() <= MaxFusedLength &&
         all_of(concat<const Arc>(S.Takes, S.Gives),
                [](const Arc &A) { return A.Weight <= MaxFusedWeight; });
}

/// Appends \p Second to \p First, which must not change what inhibits it.
void fuse(FusedTransition &First, const FusedTransition &Second) {
  for (const Arc &A : Second.Takes) {
    uint32_t Given = weightAt(First.Gives, A.Place);
    uint32_t HandedOver = std::min(Given, A.Weight);
    eraseArc(First.Gives, A.Place);
    addWeight(First.Gives, A.Place, Given - HandedOver);
    addWeight(First.Takes, A.Place, A.Weight - HandedOver);
  }
  for (const Arc &A : Second.Gives)
    addWeight(First.Gives, A.Place, A.Weight);
  append_range(First.Inhibitors, Second.Inhibitors);
  append_range(First.Sequence, Second.Sequence);
}

class Reducer {
public:
  explicit Reducer(const Net &N);
  ReducedNet run();

private:
  /// The steps that have an arc of each kind at a place.
  struct Neighbours {
    std::set<size_t> Givers, Takers, Inhibited;
  };

  void add(FusedTransition S);
  void remove(size_t Id);
  void removePlace(PlaceId P);
  void fuseAround(PlaceId P);
  bool canFuseAround(PlaceId P) const;
  bool inhibitsNothing(ArrayRef<Arc> Arcs) const;

  void removeUnfirableSteps();
  void removeTwinSteps();
  void removeTwinPlaces();
  void removeIfNeverInTheWay(PlaceId P);
  void hastenTakers(PlaceId P);
  void postponeGivers(PlaceId P);

  const Net &N;
  Marking Tokens;
  std::vector<FusedTransition> Steps;
  std::vector<Neighbours> Around;
  BitVector RemovedPlaces;
  bool Changed = false;
  ReducedNet Result;
};

Reducer::Reducer(const Net &N)
    : N(N), Tokens(initialMarking(N)), Around(N.Places.size()),
      RemovedPlaces(N.Places.size()) {
  for (auto [Id, T] : enumerate(N.Transitions))
    add({T, {TransitionId(Id)}});
}

void Reducer::add(FusedTransition S) {
  sort(S.Takes);
  sort(S.Gives);
  sort(S.Inhibitors);
  for (const Arc &A : S.Takes)
    Around[A.Place].Takers.insert(Steps.size());
  for (const Arc &A : S.Gives)
    Around[A.Place].Givers.insert(Steps.size());
  for (const Arc &A : S.Inhibitors)
    Around[A.Place].Inhibited.insert(Steps.size());
  Steps.push_back(std::move(S));
}

void Reducer::remove(size_t Id) {
  FusedTransition &S = Steps[Id];
  for (const Arc &A : S.Takes)
    Around[A.Place].Takers.erase(Id);
  for (const Arc &A : S.Gives)
    Around[A.Place].Givers.erase(Id);
  for (const Arc &A : S.Inhibitors)
    Around[A.Place].Inhibited.erase(Id);
  S = {{}, {}, true};
  Changed = true;
}

void Reducer::removePlace(PlaceId P) {
  for (size_t Id : Around[P].Takers)
    eraseArc(Steps[Id].Takes, P);
  for (size_t Id : Around[P].Givers)
    eraseArc(Steps[Id].Gives, P);
  for (size_t Id : Around[P].Inhibited)
    eraseArc(Steps[Id].Inhibitors, P);
  Around[P] = {};
  RemovedPlaces.set(P);
  Changed = true;
}

/// A step can fire only if each arc that disables it at the start has its place
/// moved the right way by a step that can fire.
void Reducer::removeUnfirableSteps() {
  std::vector<size_t> Obstacles(Steps.size());
  // For each place, who waits for it to fall and who for it to rise.
  std::vector<SmallVector<size_t>> Waiting(2 * Tokens.size());
  std::vector<size_t> Firable;
  for (auto [Id, S] : enumerate(Steps)) {
    auto Wait = [&, Id = Id](PlaceId P, bool ToRise) {
      ++Obstacles[Id];
      Waiting[2 * P + ToRise].push_back(Id);
    };
    for (const Arc &A : S.Takes)
      if (Tokens[A.Place] < A.Weight)
        Wait(A.Place, true);
    for (const Arc &A : S.Inhibitors)
      if (Tokens[A.Place] >= A.Weight)
        Wait(A.Place, false);
    if (Obstacles[Id] == 0)
      Firable.push_back(Id);
  }
  for (size_t Next = 0; Next != Firable.size(); ++Next)
    for (const Change &C : effectOf(Steps[Firable[Next]]))
      for (size_t Id : std::exchange(Waiting[2 * C.Place + (C.Tokens > 0)], {}))
        if (--Obstacles[Id] == 0)
          Firable.push_back(Id);
  for (auto [Id, Count] : enumerate(Obstacles))
    if (Count != 0)
      remove(Id);
}

void Reducer::removeTwinSteps() {
  std::set<
      std::tuple<SmallVector<Arc, 4>, SmallVector<Arc, 4>, SmallVector<Arc, 0>>>
      Seen;
  for (auto [Id, S] : enumerate(Steps))
    if (!S.Removed && !Seen.emplace(S.Takes, S.Gives, S.Inhibitors).second)
      remove(Id);
}

/// Of two places with the same arcs, the fuller one never disables anything.
void Reducer::removeTwinPlaces() {
  using Arcs = std::vector<std::pair<size_t, uint32_t>>;
  std::map<std::pair<Arcs, Arcs>, PlaceId> Emptiest;
  for (PlaceId P = 0; P != Tokens.size(); ++P) {
    if (RemovedPlaces[P] || !Around[P].Inhibited.empty())
      continue;
    Arcs In, Out;
    for (size_t Id : Around[P].Givers)
      In.emplace_back(Id, weightAt(Steps[Id].Gives, P));
    for (size_t Id : Around[P].Takers)
      Out.emplace_back(Id, weightAt(Steps[Id].Takes, P));
    auto [Twin, IsNew] = Emptiest.try_emplace({In, Out}, P);
    if (IsNew)
      continue;
    removePlace(
        Tokens[P] < Tokens[Twin->second] ? std::exchange(Twin->second, P) : P);
  }
}

/// Removes a place whose arcs allow their steps at the start and ever after.
void Reducer::removeIfNeverInTheWay(PlaceId P) {
  auto Gain = [&](size_t Id) {
    return int64_t(weightAt(Steps[Id].Gives, P)) - weightAt(Steps[Id].Takes, P);
  };
  const Neighbours &Near = Around[P];
  bool AlwaysEnough = all_of(Near.Takers, [&](size_t Id) {
    return Gain(Id) >= 0 && Tokens[P] >= weightAt(Steps[Id].Takes, P);
  });
  bool NeverTooMany =
      Near.Inhibited.empty() ||
      (all_of(Near.Givers, [&](size_t Id) { return Gain(Id) <= 0; }) &&
       all_of(Near.Inhibited, [&](size_t Id) {
         return Tokens[P] < weightAt(Steps[Id].Inhibitors, P);
       }));
  if (AlwaysEnough && NeverTooMany)
    removePlace(P);
}

bool Reducer::inhibitsNothing(ArrayRef<Arc> Arcs) const {
  return all_of(
      Arcs, [&](const Arc &A) { return Around[A.Place].Inhibited.empty(); });
}

/// Whether \p P only passes single tokens from some steps on to others, and
/// pairing those up makes the net no larger.
bool Reducer::canFuseAround(PlaceId P) const {
  const Neighbours &Near = Around[P];
  return !Near.Takers.empty() && Near.Inhibited.empty() &&
         Near.Givers.size() * Near.Takers.size() <=
             Near.Givers.size() + Near.Takers.size() &&
         all_of(Near.Givers,
                [&](size_t Id) {
                  return weightAt(Steps[Id].Gives, P) == 1 &&
                         !Near.Takers.contains(Id) && isSmall(Steps[Id]);
                }) &&
         all_of(Near.Takers, [&](size_t Id) {
           return weightAt(Steps[Id].Takes, P) == 1 && isSmall(Steps[Id]);
         });
}

void Reducer::fuseAround(PlaceId P) {
  Neighbours Near = Around[P];
  for (size_t Giver : Near.Givers) {
    for (size_t Taker : Near.Takers) {
      FusedTransition Fused = Steps[Giver];
      fuse(Fused, Steps[Taker]);
      add(std::move(Fused));
    }
  }
  for (size_t Id : concat<const size_t>(Near.Givers, Near.Takers))
    remove(Id);
  removePlace(P);
}

/// Post-agglomeration. The takers of \p P may as well fire at once if
///  1. they need nothing but its token, and
///  2. what they give inhibits nothing.
void Reducer::hastenTakers(PlaceId P) {
  if (!canFuseAround(P) || !all_of(Around[P].Takers, [&](size_t Id) {
        const FusedTransition &S = Steps[Id];
        return S.Takes.size() == 1 && S.Inhibitors.empty() &&
               inhibitsNothing(S.Gives);
      }))
    return;
  if (Tokens[P] != 0) {
    // The tokens that are there at the start move on too, if they have one way.
    const FusedTransition &Only = Steps[*Around[P].Takers.begin()];
    if (Around[P].Takers.size() != 1 ||
        Result.Start.size() + Tokens[P] * Only.Sequence.size() >
            MaxFusedLength ||
        any_of(Only.Gives,
               [&](const Arc &A) { return Tokens[A.Place] > MaxFusedWeight; }))
      return;
    for (; Tokens[P] != 0; --Tokens[P]) {
      append_range(Result.Start, Only.Sequence);
      for (const Arc &A : Only.Gives)
        Tokens[A.Place] += A.Weight;
    }
  }
  fuseAround(P);
}

/// Pre-agglomeration. The givers of \p P may as well wait for a taker if
///  1. they give nothing else,
///  2. they take something, so that they cannot fire for ever, and
///  3. nothing else tests what they take, and nothing inhibits them.
void Reducer::postponeGivers(PlaceId P) {
  if (Tokens[P] != 0 || !canFuseAround(P) ||
      !all_of(Around[P].Givers, [&](size_t Id) {
        const FusedTransition &S = Steps[Id];
        return S.Gives.size() == 1 && !S.Takes.empty() &&
               S.Inhibitors.empty() && inhibitsNothing(S.Takes) &&
               all_of(S.Takes, [&](const Arc &A) {
                 return Around[A.Place].Takers.size() == 1;
               });
      }))
    return;
  for (size_t Id : Around[P].Givers)
    Result.Postponed.push_back(Steps[Id].Sequence);
  fuseAround(P);
}

ReducedNet Reducer::run() {
  // Each round is linear. Few nets need more than a handful.
  constexpr int MaxRounds = 64;
  Changed = true;
  for (int Round = 0; Round != MaxRounds && std::exchange(Changed, false);
       ++Round) {
    removeUnfirableSteps();
    removeTwinSteps();
    removeTwinPlaces();
    for (auto Rule : {&Reducer::removeIfNeverInTheWay, &Reducer::hastenTakers,
                      &Reducer::postponeGivers})
      for (PlaceId P = 0; P != Tokens.size(); ++P)
        if (!RemovedPlaces[P])
          (this->*Rule)(P);
  }

  Result.Smaller.Name = N.Name;
  std::vector<PlaceId> NewIds(Tokens.size());
  for (PlaceId P = 0; P != Tokens.size(); ++P) {
    if (RemovedPlaces[P])
      continue;
    NewIds[P] = Result.Places.size();
    Result.Places.push_back(P);
    Result.Smaller.Places.push_back({N.Places[P].Name, uint32_t(Tokens[P])});
  }
  for (FusedTransition &S : Steps) {
    if (S.Removed)
      continue;
    for (Arc &A : concat<Arc>(S.Takes, S.Gives, S.Inhibitors))
      A.Place = NewIds[A.Place];
    Result.Smaller.Transitions.push_back(
        {S.Name, S.Takes, S.Gives, S.Inhibitors});
    Result.Steps.push_back(std::move(S.Sequence));
  }
  return std::move(Result);
}

} // namespace

ReducedNet reduceForDeadlock(const Net &N) { return Reducer(N).run(); }

std::optional<FiringSequence>
ReducedNet::liftWitness(const Net &Original,
                        ArrayRef<TransitionId> Witness) const {
  FiringSequence Lifted = Start;
  for (TransitionId T : Witness) {
    append_range(Lifted, Steps[T]);
    if (Lifted.size() > MaxWitnessLength)
      return std::nullopt;
  }
  Marking M = initialMarking(Original);
  fire(Original, Lifted, M);
  for (const FiringSequence &Sequence : reverse(Postponed)) {
    while (fire(Original, Sequence, M)) {
      append_range(Lifted, Sequence);
      if (Lifted.size() > MaxWitnessLength)
        return std::nullopt;
    }
  }
  return Lifted;
}

} // namespace wakeproof::petri
