#include "petri/proof/Proof.h"

#include "petri/Search.h"
#include "petri/proof/Certificate.h"
#include "petri/proof/Folding.h"
#include "petri/proof/Invariants.h"
#include "test/unit/petri/ProgramNets.h"
#include "test/unit/petri/TestNets.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

using namespace wakeproof::petri;
using testing::HasSubstr;

namespace {

ProofOptions only(bool ProofOptions::*Method) {
  ProofOptions Options;
  Options.StateEquation = Options.BackwardSearch = Options.Spacer = false;
  Options.*Method = true;
  return Options;
}

TEST(Proof, ProvesProgramsForAnyNumberOfThreads) {
  std::vector<ProgramNet> Programs = correctPrograms();
  Programs.push_back(pipeline(4));
  for (const ProgramNet &P : Programs) {
    ProofResult Result = proveUnreachable(P.Model, P.Hang);
    EXPECT_TRUE(Result.isProved()) << P.Name << ": " << Result.Explanation;
  }
}

TEST(Proof, RefutesProgramsThatHang) {
  for (Fault Seeded : {Fault::NotifyOneAtTheEnd, Fault::FlagSetWithoutLock}) {
    ProgramNet P = pipeline(2, Seeded);
    EXPECT_EQ(proveUnreachable(P.Model, P.Hang).Outcome, ProofResult::Refuted);
  }
}

TEST(Proof, NeverProvesAHangThatNoSampleReaches) {
  Net N = parseNet("run; run -> run heap; run heap*5000 -> stuck");
  ProofOptions Options;
  Options.ResourceLimit = 100'000;
  EXPECT_FALSE(proveUnreachable(N, Formula::dead(N), Options).isProved());
}

TEST(Proof, TheStateEquationKnowsParity) {
  Net N = parseNet("-> a*2; a*2 ->");
  EXPECT_TRUE(proveUnreachable(N, Formula::exactly({{0, 1}}, 7),
                               only(&ProofOptions::StateEquation))
                  .isProved());
}

TEST(Proof, TrapsShowMutualExclusion) {
  // Each raises its flag and enters only if it sees the other's down.
  Net N = parseNet(R"(
    idle1 idle2 down1 down2
    idle1 down1 -> want1; want1 ?down2 -> in1; in1 -> idle1 down1
    idle2 down2 -> want2; want2 ?down1 -> in2; in2 -> idle2 down2)");
  Formula Both = Formula::allOf({Formula::marked(placeNamed(N, "in1")),
                                 Formula::marked(placeNamed(N, "in2"))});
  EXPECT_TRUE(
      proveUnreachable(N, Both, only(&ProofOptions::StateEquation)).isProved());
}

TEST(Proof, InhibitorArcsAreExact) {
  Net N = parseNet("open; ?open -> item; item ->; open !item*3 -> shut");
  auto ShutWith = [&](int Items) {
    return Formula::allOf({Formula::marked(placeNamed(N, "shut")),
                           Formula::marked(placeNamed(N, "item"), Items)});
  };
  for (auto Method : {&ProofOptions::BackwardSearch, &ProofOptions::Spacer}) {
    EXPECT_TRUE(proveUnreachable(N, ShutWith(3), only(Method)).isProved());
    EXPECT_EQ(proveUnreachable(N, ShutWith(2), only(Method)).Outcome,
              ProofResult::Refuted);
  }
}

TEST(Proof, FoldsOnlyPlacesThatAreEmptyWhenBad) {
  Net N = parseNet("a; a -> b; b -> c; c -> d; d !x -> a");
  EXPECT_EQ(FoldedNet(N, Formula::dead(N)).Smaller.Transitions.size(), 1U);
  ProofOptions Options = only(&ProofOptions::BackwardSearch);
  EXPECT_TRUE(proveUnreachable(N, Formula::dead(N), Options).isProved());
  EXPECT_EQ(
      proveUnreachable(N, Formula::marked(placeNamed(N, "b")), Options).Outcome,
      ProofResult::Refuted);
}

TEST(Proof, RunningOutIsNoProofAndRepeatsExactly) {
  ProgramNet P = pipeline(2);
  for (uint32_t Limit : {0, 1, 3000}) {
    ProofOptions Options;
    Options.ResourceLimit = Limit;
    ProofResult First = proveUnreachable(P.Model, P.Hang, Options);
    EXPECT_EQ(First.Outcome, ProofResult::GaveUp);
    EXPECT_THAT(First.Explanation, HasSubstr("resource limit"));
    EXPECT_EQ(First.ResourcesUsed,
              proveUnreachable(P.Model, P.Hang, Options).ResourcesUsed);
  }
}

TEST(Proof, EachMethodAgreesWithTheSearch) {
  for (auto Method : {&ProofOptions::StateEquation,
                      &ProofOptions::BackwardSearch, &ProofOptions::Spacer}) {
    unsigned Proved = 0;
    for (unsigned Seed = 0; Seed != 40; ++Seed) {
      SCOPED_TRACE("seed " + std::to_string(Seed));
      Net N = randomNet(Seed);
      SearchOptions Brief;
      Brief.MaxMarkings = 2000;
      DeadlockSearch Search = findDeadlock(N, Brief);
      ProofOptions Options = only(Method);
      Options.ResourceLimit = 100'000;
      ProofResult Result = proveUnreachable(N, Formula::dead(N), Options);
      Proved += Result.isProved();
      if (Search.Found)
        EXPECT_FALSE(Result.isProved());
      else
        EXPECT_FALSE(Search.isComplete() &&
                     Result.Outcome == ProofResult::Refuted);
      EXPECT_THAT(Result.Explanation,
                  testing::Not(testing::StartsWith("the invariant")));
    }
    EXPECT_GT(Proved, 5U);
  }
}

TEST(Invariants, NoTransitionChangesAPlaceInvariant) {
  size_t Found = 0;
  for (unsigned Seed = 0; Seed != 500; ++Seed) {
    Net N = randomNet(Seed);
    for (const Formula &F : placeInvariants(N)) {
      ++Found;
      EXPECT_TRUE(F.holds(initialMarking(N)));
      for (const Transition &T : N.Transitions) {
        int64_t Gain = 0;
        for (const Term &Part : F.Terms)
          Gain += Part.Factor * (int64_t(weightAt(T.Gives, Part.Place)) -
                                 weightAt(T.Takes, Part.Place));
        EXPECT_EQ(Gain, 0) << "seed " << Seed;
      }
    }
  }
  EXPECT_GT(Found, 500U);
}

TEST(Certificate, RejectsEachKindOfFlaw) {
  Net N = parseNet("a; a -> b; b -> a; b !c -> c");
  Sum All{{0, 1}, {1, 1}, {2, 1}};
  auto Check = [&](const Formula &Invariant, const Formula &Bad,
                   uint32_t Limit = 100'000) {
    return toString(checkCertificate(N, Bad, Invariant, Limit));
  };
  Formula TwoInA = Formula::marked(0, 2);
  EXPECT_EQ(Check(Formula::exactly(All, 1), TwoInA), "");
  EXPECT_EQ(Check(Formula::atMost({{2, 1}}, 1), Formula::marked(2, 2)), "");
  EXPECT_THAT(Check(Formula::exactly(All, 0), TwoInA),
              HasSubstr("at the start"));
  EXPECT_THAT(Check(Formula::atMost({{0, 1}}, 1), TwoInA),
              HasSubstr("'b -> a'"));
  EXPECT_THAT(Check(Formula::atLeast({{0, 1}, {1, 1}}, 1), Formula::dead(N)),
              HasSubstr("'b !c -> c'"));
  EXPECT_THAT(Check(Formula::anyOf({Formula::marked(0), Formula::marked(1)}),
                    Formula::dead(N)),
              HasSubstr("'b !c -> c'"));
  EXPECT_THAT(Check(Formula::exactly(All, 1), Formula::marked(2)),
              HasSubstr("admits a bad marking"));
  EXPECT_THAT(Check(Formula::exactly(All, 1), TwoInA, 0),
              HasSubstr("resource limit"));
}

} // namespace
