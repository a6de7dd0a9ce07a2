#include "petri/proof/Backward.h"

#include "petri/proof/Guess.h"
#include "petri/proof/Propagator.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {
namespace {

/// About as many of our own steps take as long as one of Z3's units.
constexpr uint64_t StepsPerUnit = 256;
constexpr size_t Tolerances = 3;

class BackwardSearch {
public:
  BackwardSearch(Smt &Z3, const Net &N, std::vector<Formula> &Known);
  z3::check_result run(const Formula &Bad);

private:
  /// Markings that must be shown unreachable.
  struct Goal {
    Cube Markings;
    /// Via leads from Markings into a guess for goal Parent. Goal 0 has none.
    size_t Parent = 0;
    TransitionId Via = 0;
  };
  enum Attempt : uint8_t {
    Closed,
    GuessedWrong,
    TooLong,
    Reached,
    OutOfResources
  };

  Attempt attempt(const Cube &Root, const Marking &Example);
  Attempt close(const Marking &Example);
  std::optional<Attempt> guess(size_t Id, const Marking &Example);
  Attempt learnFrom(size_t GoalId, Marking M);
  z3::check_result isPossible(const Cube &C);
  bool hasResources();
  void explore() { Reachable.explore(128, 64 + N.Places.size()); }

  Smt &Z3;
  const Net &N;
  std::vector<Formula> &Known;
  std::vector<SmallVector<Change, 4>> Effects;
  /// Both hold the known invariants and the guesses of the attempt under way.
  z3::solver Solver;
  Propagator Intervals;
  Samples Reachable;
  std::vector<Goal> Goals;
  std::vector<Formula> Guesses;
  /// No one way of guessing suits every net, and a true guess can be endless to
  /// prove. So attempts are cut short, and each failure changes the way.
  size_t MostGuesses = 32;
  size_t Failures = 0;
  uint64_t Steps = 0;
};

BackwardSearch::BackwardSearch(Smt &Z3, const Net &N,
                               std::vector<Formula> &Known)
    : Z3(Z3), N(N), Known(Known), Solver(Z3.makeSolver(N.Places.size())),
      Intervals(N.Places.size()), Reachable(N) {
  for (const Transition &T : N.Transitions)
    Effects.push_back(effectOf(T));
  Marking Start = initialMarking(N);
  for (const Formula &F : Known) {
    Solver.add(Z3.encode(F));
    if (F.isConstraint())
      for (const Inequality &I : cubeAround(Start, F))
        Intervals.exclude({I.negated()});
  }
}

bool BackwardSearch::hasResources() {
  Steps += Reachable.takeWork() + 4 * Intervals.takeWork();
  Z3.charge(Steps / StepsPerUnit);
  Steps %= StepsPerUnit;
  return Z3.hasResources();
}

z3::check_result BackwardSearch::isPossible(const Cube &C) {
  z3::expr_vector Assumed(Z3.context());
  for (const Inequality &I : C)
    Assumed.push_back(Z3.encode(I.formula()));
  return Z3.check(Solver, Assumed);
}

/// \p M is reachable and lies in the goal. Follows the goals forwards, to the
/// guess that was too bold.
BackwardSearch::Attempt BackwardSearch::learnFrom(size_t GoalId, Marking M) {
  while (GoalId != 0) {
    fire(N, Goals[GoalId].Via, M);
    Reachable.add(M);
    GoalId = Goals[GoalId].Parent;
    if (all_of(Goals[GoalId].Markings,
               [&](const Inequality &I) { return I.holds(M); }))
      continue;
    // Markings near this one are likely to spoil the next guesses.
    constexpr size_t Walks = 8, Length = 24;
    for (size_t Walk = 0, From = Reachable.size() - 1; Walk != Walks; ++Walk)
      Reachable.walk(From, Length);
    return GuessedWrong;
  }
  return Reached;
}

/// Excludes a guess around \p Example, a marking of goal \p Id, and makes goals
/// of what leads into it. Gives the attempt's result if that ends it.
std::optional<BackwardSearch::Attempt>
BackwardSearch::guess(size_t Id, const Marking &Example) {
  const Cube &Markings = Goals[Id].Markings;
  Cube Guess = guessAround(Markings, Intervals.consequences(Markings), Example,
                           Failures % Tolerances, Reachable);
  Guesses.push_back(outside(Guess));
  Solver.add(Z3.encode(Guesses.back()));
  Intervals.exclude(Guess);
  Steps += 4 * Effects.size() * Guess.size();
  for (auto [Via, T] : enumerate(N.Transitions)) {
    std::optional<Cube> Before = entering(Guess, T, Effects[Via]);
    if (!Before || Intervals.refutes(*Before))
      continue;
    int Sample = Reachable.within(*Before).find_first();
    Goals.push_back({std::move(*Before), Id, TransitionId(Via)});
    if (Sample >= 0)
      return learnFrom(Goals.size() - 1, Reachable[Sample]);
  }
  return std::nullopt;
}

BackwardSearch::Attempt BackwardSearch::close(const Marking &Example) {
  std::optional<Attempt> Result = guess(0, Example);
  for (size_t Id = 1; !Result && Id != Goals.size();) {
    if (!hasResources())
      return OutOfResources;
    if (Guesses.size() > MostGuesses) {
      MostGuesses += MostGuesses / 4;
      return TooLong;
    }
    const Cube &Markings = Goals[Id].Markings;
    z3::check_result Possible =
        Intervals.refutes(Markings) ? z3::unsat : isPossible(Markings);
    if (Possible == z3::unknown)
      return OutOfResources;
    if (Possible == z3::unsat)
      ++Id;
    else
      Result = guess(Id, Z3.markingIn(Solver.get_model(), N.Places.size()));
  }
  return Result.value_or(Closed);
}

/// Keeps its guesses if they close, and drops them all if not.
BackwardSearch::Attempt BackwardSearch::attempt(const Cube &Root,
                                                const Marking &Example) {
  if (Reachable.within(Root).any())
    return Reached;
  if (!hasResources())
    return OutOfResources;
  Goals = {{Root}};
  Guesses.clear();
  Propagator::Checkpoint Before = Intervals.checkpoint();
  Solver.push();
  Attempt Result = close(Example);
  Solver.pop();
  if (Result != Closed) {
    Intervals.restore(Before);
    return Result;
  }
  for (const Formula &F : Guesses)
    Solver.add(Z3.encode(F));
  append_range(Known, Guesses);
  return Closed;
}

z3::check_result BackwardSearch::run(const Formula &Bad) {
  constexpr size_t FirstRounds = 4;
  for (size_t Round = 0; Round != FirstRounds && hasResources(); ++Round)
    explore();

  // A solver of its own, so that Bad does not weigh on every other question.
  z3::solver BadSolver = Z3.makeSolver(N.Places.size());
  BadSolver.add(Z3.encode(Bad));
  for (size_t Told = 0;;) {
    for (; Told != Known.size(); ++Told)
      BadSolver.add(Z3.encode(Known[Told]));
    z3::check_result Remains = Z3.check(BadSolver);
    if (Remains != z3::sat)
      return Remains;
    Marking Example = Z3.markingIn(BadSolver.get_model(), N.Places.size());
    Cube Root = cubeAround(Example, Bad);
    Attempt Result = attempt(Root, Example);
    while (Result == GuessedWrong || Result == TooLong) {
      ++Failures;
      explore();
      Result = attempt(Root, Example);
    }
    if (Result != Closed)
      return Result == Reached ? z3::sat : z3::unknown;
  }
}

/// The search computes in 64 bits without checks, and Samples keeps a table of
/// all pairs of places.
constexpr int64_t LargestNumber = 1 << 16;
constexpr size_t MostPlaces = 1 << 13;

bool isModest(const Formula &F) {
  auto IsSmall = [](int64_t X) {
    return -LargestNumber <= X && X <= LargestNumber;
  };
  return IsSmall(F.Constant) &&
         all_of(F.Terms, [&](Term T) { return IsSmall(T.Factor); }) &&
         all_of(F.Operands, [](const Formula &Part) { return isModest(Part); });
}

bool isModest(const Net &N) {
  return N.Places.size() <= MostPlaces &&
         all_of(N.Places,
                [](const Place &P) { return P.Tokens <= LargestNumber; }) &&
         all_of(N.Transitions, [](const Transition &T) {
           return all_of(concat<const Arc>(T.Takes, T.Gives, T.Inhibitors),
                         [](Arc A) { return A.Weight <= LargestNumber; });
         });
}

} // namespace

z3::check_result searchBackward(Smt &Z3, const Net &N, const Formula &Bad,
                                std::vector<Formula> &Known) {
  if (!isModest(N) || !isModest(Bad))
    return z3::unknown;
  return BackwardSearch(Z3, N, Known).run(Bad);
}

} // namespace wakeproof::petri
