/// \file
/// Holds the solver's short cuts against the interpreter: proofs by clusters
/// and by invariants, and the exported net.

#include "petri/Search.h"
#include "test/unit/calculus/Samples.h"
#include "usage-solver/encode/Export.h"
#include "usage-solver/proc/Proc.h"
#include "usage-solver/proof/Clusters.h"
#include "usage-solver/proof/Unbounded.h"
#include "usage-solver/verdict/SearchDriver.h"

#include "gtest/gtest.h"

namespace wakeproof::calculus {
namespace {

constexpr uint64_t Budget = 200'000;

struct Sliced {
  explicit Sliced(const std::string &Text)
      : M(llvm::cantFail(parseProc(Text, "random.proc"))), View(M),
        Code(slice(View, M.Entries.front().Start, false)),
        Context(Code, ir::Entry::Process) {}

  ir::Module M;
  ModuleView View;
  wakeproof::Program Code;
  SearchContext Context;
};

/// Threads that each use some of four objects in turn, now and then one inside
/// another. Unlike randomProgram(), it often shares them in a tree.
std::string randomNetwork(Dice &Random) {
  auto Object = [&] { return std::string(1, "wxyz"[Random.below(4)]); };
  auto Section = [&](const std::string &X, const std::string &Inside) {
    const std::array<std::string, 6> Uses = {
        "",
        "",
        "notifyAll(" + X + ").",
        "notify(" + X + ").",
        "",
        Random.below(4) == 0 ? "wait(" + X + ")." : ""};
    return "acq(" + X + ")." + Inside + Uses[Random.below(6)] + "rel(" + X +
           ").";
  };
  std::string Text;
  std::string Forks;
  for (int Thread = 0, Count = 2 + Random.below(3); Thread < Count; ++Thread) {
    const std::string Call = "T" + std::to_string(Thread) + "(w, x, y, z)";
    Text += "def " + Call + " = ";
    for (int Left = 1 + Random.below(2); Left > 0; --Left)
      Text += Section(Object(), Random.below(2) ? "" : Section(Object(), ""));
    Text += Random.below(3) ? "done\n" : "if * then done else " + Call + "\n";
    Forks += "fork{" + Call + "} ";
  }
  return Text + "main = new w in new x in new y in new z in " + Forks +
         "done\n";
}

TEST(Clusters, NeverProveAFaultyProgram) {
  unsigned Proved = 0;
  for (unsigned Seed = 0; Seed < numSeeds(200); ++Seed) {
    const Program P = sampleProgram(Seed);
    Sliced S(P.text());
    if (!proveByClusters(S.Context, 1, Budget))
      continue;
    ++Proved;
    ASSERT_FALSE(isFaultySeed(Seed)) << P.text();
  }
  EXPECT_GT(Proved, 0U);
}

TEST(Clusters, AgreeWithTheWholeSearch) {
  unsigned Split = 0;
  unsigned Faulty = 0;
  for (unsigned Seed = 0; Seed < numSeeds(400); ++Seed) {
    Dice Random(Seed);
    const std::string Text = randomNetwork(Random);
    Sliced S(Text);
    const std::optional<ClusterProof> Proof =
        proveByClusters(S.Context, 1, Budget);
    SearchDriver Whole(S.Context, {});
    Whole.searchUpTo(Budget);
    ASSERT_TRUE(!Proof || Whole.Witnesses.empty()) << Text;
    Split += Proof && Proof->Clusters > 1;
    Faulty += !Whole.Witnesses.empty();
  }
  EXPECT_GT(Split, 20U);
  EXPECT_GT(Faulty, 20U);
}

TEST(Invariants, NeverProveAFaultyProgramFromPartOfItsNet) {
  unsigned Proved = 0;
  for (unsigned Seed = 0; Seed < numSeeds(40); ++Seed) {
    const Program P = sampleProgram(Seed);
    Sliced S(P.text());
    SearchDriver Part(S.Context, {});
    Part.searchUpTo(Seed % 3 == 0 ? 4 : 256);
    if (!proveUnbounded(Part.exploration()))
      continue;
    ++Proved;
    ASSERT_FALSE(isFaultySeed(Seed)) << P.text();
  }
  EXPECT_GT(Proved, 0U);
}

/// The engine for fixed nets knows nothing of threads, sleepers or cells.
TEST(Export, HasTheMarkingsOfTheGrownNet) {
  for (unsigned Seed = 0; Seed < numSeeds(60); ++Seed) {
    Dice Random(Seed);
    const std::string Text = randomNetwork(Random);
    Sliced S(Text);
    Feasibility Conditions;
    TransitionCache Transitions(S.Context.Names, S.Context.Mode,
                                S.Context.Learnt, Conditions);
    Encoder Net(Transitions, /*CollectsGarbage=*/false);
    const StateId Start = Transitions.start({});
    petri::GrowingSearch Search(Net, {placeOfState(Start)}, /*Reduces=*/false);
    while (Search.widen())
      continue;
    const petri::DeadlockSearch Fixed =
        petri::findDeadlock(exportNet(Net, Search.graph(), Start),
                            {.StubbornSets = false, .StopAtDeadlock = false});
    ASSERT_EQ(Fixed.Markings, Search.graph().size()) << Text;
  }
}

} // namespace
} // namespace wakeproof::calculus
