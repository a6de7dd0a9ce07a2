/// \file
/// Holds the solver against the references on random programs and usages.

#include "test/unit/calculus/Samples.h"
#include "usage-solver/Solver.h"
#include "usage-solver/proc/Proc.h"

#include "gtest/gtest.h"

namespace wakeproof::calculus {
namespace {

/// A slip in the solver shows in many seeds, and shrinking each takes time.
constexpr unsigned MaxReports = 5;

EntryResult solved(const Program &P, bool Reduce = true) {
  const ir::Module M = llvm::cantFail(parseProc(P.text(), "random.proc"));
  return solve(M, M.Entries.front(), {.Reduce = Reduce});
}

/// What is wrong with the solver's answer, or nothing.
std::string disagreement(const Program &P, bool Reduce) {
  const std::optional<Behaviour> B = interpret(P);
  if (!B)
    return "";
  const EntryResult R = solved(P, Reduce);
  if (R.Outcome == Verdict::Unknown || R.Outcome == Verdict::Bounded)
    return "undecided: " + R.Reason;
  if (R.Outcome == Verdict::Proved)
    return B->isFaulty() ? "a false proof" : "";
  if (!B->isFaulty())
    return "a false alarm";
  if (R.Witnesses.empty())
    return "a finding with no witness";
  for (const Witness &W : R.Witnesses) {
    const bool IsPossible = W.Kind == Fault::Misuse ? B->Misuses : B->GetsStuck;
    if (!IsPossible || W.Stuck.empty())
      return "a witness of a fault that cannot happen";
  }
  return "";
}

TEST(Solver, AgreesWithTheInterpreter) {
  unsigned Reports = 0;
  for (unsigned Seed = 0; Seed < numSeeds(300) && Reports < MaxReports;
       ++Seed) {
    const Program P = sampleProgram(Seed);
    const bool Reduce = Seed % 5 != 0;
    const std::string Wrong = disagreement(P, Reduce);
    if (Wrong.empty())
      continue;
    ++Reports;
    const Program Small = shrink(
        P, [&](const Program &Q) { return disagreement(Q, Reduce) == Wrong; });
    ADD_FAILURE() << "seed " << Seed << (Reduce ? ": " : ", unreduced: ")
                  << Wrong << "\n"
                  << Small.text();
  }
}

/// With free choices, guarded recursion and balanced locks, the continuation
/// that reliability asks for is one that moves the thread, and conversely.
TEST(Solver, ProvesExactlyTheReliableUsages) {
  for (unsigned Seed = 0; Seed < numSeeds(200); ++Seed) {
    const Program P = programOf(sampleUsage(Seed, /*MayRecurse=*/true));
    const EntryResult R = solved(P);
    ASSERT_EQ(R.Outcome,
              isFaultySeed(Seed) ? Verdict::Deadlock : Verdict::Proved)
        << "seed " << Seed << ": " << R.Reason << "\n"
        << P.text();
  }
}

/// Lets data decide each choice of P, and cuts the other branch out of U.
void decideChoices(Usage &U, Program &P, unsigned Seed) {
  Dice Random(Seed);
  for (size_t I = 0; I < U.Nodes.size(); ++I) {
    Usage::Node &N = U.Nodes[I];
    if (N.Kind != Usage::Sum)
      continue;
    P.Terms[I].Kind = Term::IfConstant;
    P.Terms[I].Number = Random.below(2);
    N = {Usage::Mu, P.Terms[I].Number ? N.Left : N.Right};
  }
}

/// Without recursion a stuck thread ends in a total deadlock, which is what the
/// paper's theorem excludes however the choices go.
TEST(Solver, ProvesReliableFiniteUsagesWhateverDecidesTheChoices) {
  for (unsigned Seed = 0; Seed < numSeeds(200); Seed += 2) {
    Usage U = sampleUsage(Seed, /*MayRecurse=*/false);
    Program P = programOf(U);
    decideChoices(U, P, Seed);
    ASSERT_EQ(solved(P).Outcome, Verdict::Proved) << P.text();
  }
}

/// With recursion, only the branches that are taken count.
TEST(Solver, TakesNoBranchThatDataRulesOutAsAWayOut) {
  for (unsigned Seed = 0; Seed < numSeeds(200); ++Seed) {
    Usage U = sampleUsage(Seed, /*MayRecurse=*/true);
    Program P = programOf(U);
    decideChoices(U, P, Seed);
    ASSERT_EQ(solved(P).Outcome,
              isReliable(U) == true ? Verdict::Proved : Verdict::Deadlock)
        << P.text();
  }
}

} // namespace
} // namespace wakeproof::calculus
