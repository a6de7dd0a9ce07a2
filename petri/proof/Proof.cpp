#include "petri/proof/Proof.h"

#include "petri/proof/Backward.h"
#include "petri/proof/Certificate.h"
#include "petri/proof/Folding.h"
#include "petri/proof/Invariants.h"
#include "petri/proof/Spacer.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {
namespace {

/// What a pass over the incidence matrix costs, in Z3's units.
uint64_t matrixCost(const Net &N) {
  return N.Places.size() * N.Transitions.size() / 64;
}

class Prover {
public:
  Prover(const Net &N, const Formula &Bad, const ProofOptions &Options)
      : N(N), Bad(Bad), Options(Options),
        Z3(N.Places.size() + N.Transitions.size(), Options.ResourceLimit),
        Known(placeInvariants(N)) {}

  ProofResult run();

private:
  std::optional<ProofResult> tryStateEquation();
  std::optional<ProofResult> tryBackwardSearch();
  std::optional<ProofResult> trySpacer();
  ProofResult conclude(StringRef Method, Error Check) const;

  const Net &N;
  const Formula &Bad;
  const ProofOptions &Options;
  Smt Z3;
  /// Invariants of N. Each method leaves what it finds to the next.
  std::vector<Formula> Known;
};

ProofResult Prover::conclude(StringRef Method, Error Check) const {
  if (Check)
    return {ProofResult::GaveUp, toString(std::move(Check))};
  return {ProofResult::Proved, Method.str()};
}

std::optional<ProofResult> Prover::tryStateEquation() {
  Net Counting = withFiringCounts(N);
  std::vector<Formula> Invariants = stateEquation(N);
  z3::solver Solver = Z3.makeSolver(Counting.Places.size());
  for (const Formula &F : Invariants)
    Solver.add(Z3.encode(F));
  Solver.add(Z3.encode(Bad));
  z3::check_result Answer = z3::unknown;
  while ((Answer = Z3.check(Solver)) == z3::sat) {
    std::optional<Formula> Cut = separatingTrapOrSiphon(
        N, Z3.markingIn(Solver.get_model(), N.Places.size()));
    if (!Cut)
      return std::nullopt;
    Z3.charge(matrixCost(N));
    Solver.add(Z3.encode(*Cut));
    Invariants.push_back(*Cut);
    Known.push_back(*Cut);
  }
  if (Answer == z3::unknown)
    return std::nullopt;
  return conclude(
      "the state equation",
      checkCertificate(Counting, Bad, Invariants, Options.ResourceLimit));
}

std::optional<ProofResult> Prover::tryBackwardSearch() {
  FoldedNet Folded(N, Bad);
  bool Folds = Folded.Smaller.Transitions.size() != N.Transitions.size();
  std::vector<Formula> Found =
      Folds ? placeInvariants(Folded.Smaller) : std::exchange(Known, {});
  z3::check_result Reachable = searchBackward(Z3, Folded.Smaller, Bad, Found);
  for (const Formula &F : Found)
    Known.push_back(Folded.unfold(F));
  if (Reachable == z3::sat)
    return ProofResult{ProofResult::Refuted, "a run of the net gets there"};
  if (Reachable == z3::unknown)
    return std::nullopt;
  return conclude("an inductive invariant from a backward search",
                  checkCertificate(N, Bad, Known, Options.ResourceLimit));
}

std::optional<ProofResult> Prover::trySpacer() {
  SpacerAnswer Answer = runSpacer(Z3, N, Bad, Known);
  if (Answer.Reachable == z3::sat)
    return ProofResult{ProofResult::Refuted, "Spacer finds a way there"};
  if (Answer.Reachable == z3::unknown)
    return std::nullopt;
  return conclude("an inductive invariant from Spacer",
                  checkCertificate(N, Bad, Known, Options.ResourceLimit,
                                   &Answer.Invariant));
}

ProofResult Prover::run() {
  std::optional<ProofResult> Result;
  // Each method leaves a share to those after it.
  uint64_t Limit = Options.ResourceLimit;
  Z3.setLimit(Options.BackwardSearch || Options.Spacer ? Limit / 8 : Limit);
  if (Options.StateEquation)
    Result = tryStateEquation();
  Z3.setLimit(Options.Spacer ? Limit / 4 * 3 : Limit);
  if (!Result && Options.BackwardSearch)
    Result = tryBackwardSearch();
  Z3.setLimit(Limit);
  if (!Result && Options.Spacer)
    Result = trySpacer();
  if (!Result)
    Result = {ProofResult::GaveUp, "no invariant within the resource limit"};
  Result->ResourcesUsed = Z3.used();
  return *Result;
}

} // namespace

ProofResult proveUnreachable(const Net &N, const Formula &Bad,
                             const ProofOptions &Options) {
  if (Bad.holds(initialMarking(N)))
    return {ProofResult::Refuted, "the initial marking is one of them"};
  if (matrixCost(N) > Options.ResourceLimit)
    return {ProofResult::GaveUp, "the net is too large for the resource limit"};
  try {
    return Prover(N, Bad, Options).run();
  } catch (const z3::exception &Failure) {
    return {ProofResult::GaveUp, std::string("Z3: ") + Failure.msg()};
  }
}

} // namespace wakeproof::petri
