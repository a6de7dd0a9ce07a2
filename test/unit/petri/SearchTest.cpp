#include "petri/Deadlock.h"
#include "petri/Reduction.h"
#include "test/unit/petri/TestNets.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <set>

using namespace wakeproof::petri;

namespace {

using LiveSet = std::vector<TransitionId>;

/// The reachability graph, straight from the firing rule.
struct Reference {
  std::vector<Marking> Markings;
  std::map<Marking, size_t> Ids;
  std::vector<std::vector<std::pair<TransitionId, size_t>>> Edges;
  std::optional<size_t> DeadlockDistance;

  /// Gives nothing for a net with more than a few hundred markings.
  static std::optional<Reference> of(const Net &N) {
    Reference R{{initialMarking(N)}, {{initialMarking(N), 0}}};
    std::vector<size_t> Distances{0};
    for (size_t Id = 0; Id != R.Markings.size(); ++Id) {
      if (R.Markings.size() > 150)
        return std::nullopt;
      R.Edges.emplace_back();
      for (TransitionId T = 0; T != N.Transitions.size(); ++T) {
        Marking Next = R.Markings[Id];
        if (!fire(N, T, Next))
          continue;
        auto [Entry, IsNew] = R.Ids.try_emplace(Next, R.Markings.size());
        if (IsNew) {
          R.Markings.push_back(Next);
          Distances.push_back(Distances[Id] + 1);
        }
        R.Edges[Id].emplace_back(T, Entry->second);
      }
      if (R.Edges[Id].empty() && !R.DeadlockDistance)
        R.DeadlockDistance = Distances[Id];
    }
    return R;
  }

  /// For each marking in a terminal component, what fires there.
  std::map<size_t, LiveSet> terminalMarkings() const {
    std::vector<llvm::BitVector> Reach(Edges.size(),
                                       llvm::BitVector(Edges.size()));
    for (auto [Id, Bits] : llvm::enumerate(Reach))
      Bits.set(Id);
    for (auto [Id, Out] : llvm::enumerate(Edges))
      for (size_t To : llvm::make_second_range(Out))
        Reach[Id].set(To);
    for (size_t Via = 0; Via != Reach.size(); ++Via)
      for (llvm::BitVector &Bits : Reach)
        if (Bits[Via])
          Bits |= Reach[Via];
    std::map<size_t, LiveSet> Terminal;
    for (size_t Id = 0; Id != Reach.size(); ++Id) {
      if (!llvm::all_of(Reach[Id].set_bits(),
                        [&](size_t To) { return Reach[To].test(Id); }))
        continue;
      std::set<TransitionId> Live;
      for (size_t To : Reach[Id].set_bits())
        for (TransitionId T : llvm::make_first_range(Edges[To]))
          Live.insert(T);
      Terminal[Id].assign(Live.begin(), Live.end());
    }
    return Terminal;
  }
};

/// Two random nets side by side that share a few places, so that there is
/// concurrency to reduce.
Net concurrentNet(unsigned Seed) {
  Net N = randomNet(Seed);
  if (Seed % 2 == 0)
    return N;
  Net Other = randomNet(~Seed);
  PlaceId Offset = N.Places.size() - Seed / 2 % 3;
  N.Places.resize(Offset);
  llvm::append_range(N.Places, Other.Places);
  for (Transition &T : Other.Transitions)
    for (Arc &A : llvm::concat<Arc>(T.Takes, T.Gives, T.Inhibitors))
      A.Place += Offset;
  llvm::append_range(N.Transitions, Other.Transitions);
  return N;
}

/// Puts a step of its own before or after some transitions, to be fused again.
void addDelays(Net &N, unsigned Seed) {
  std::mt19937 Random(Seed);
  for (size_t Id = 0, Count = N.Transitions.size(); Id != Count; ++Id) {
    if (Random() % 2 == 0)
      continue;
    Arc Between{PlaceId(N.Places.size()), 1};
    N.Places.push_back({"between"});
    Transition &T = N.Transitions[Id];
    Transition Delay{"delay", {Between}, {Between}};
    if (Random() % 2 == 0) {
      std::swap(Delay.Gives, T.Gives);
    } else {
      // It joins two inputs of its own, which other transitions refill.
      T.Takes.push_back(Between);
      Delay.Takes.clear();
      for (int Input = 0; Input != 2; ++Input) {
        Arc Own{PlaceId(N.Places.size()), 1};
        N.Places.push_back({"own", uint32_t(1 + Random() % 2)});
        Delay.Takes.push_back(Own);
        N.Transitions[Random() % 2 == 0 ? Id : Random() % Count]
            .Gives.push_back(Own);
      }
    }
    N.Transitions.push_back(std::move(Delay));
  }
}

template <typename Fn> void forRandomNets(unsigned Count, Fn Check) {
  unsigned Checked = 0;
  for (unsigned Seed = 0; Seed != Count && !testing::Test::HasFailure();
       ++Seed) {
    SCOPED_TRACE("seed " + std::to_string(Seed));
    Net N = concurrentNet(Seed);
    if (Seed % 4 == 0)
      addDelays(N, Seed);
    if (std::optional<Reference> R = Reference::of(N)) {
      Check(N, *R);
      ++Checked;
    }
  }
  EXPECT_GT(Checked, Count / 3);
}

bool leadsToDeadlock(const Net &N, const FiringSequence &Witness) {
  Marking M = initialMarking(N);
  return fire(N, Witness, M) && isDead(N, M);
}

SearchOptions counting() {
  SearchOptions Options;
  Options.StubbornSets = Options.StopAtDeadlock = false;
  return Options;
}

TEST(Search, CountsAgreeWithTheFiringRuleWhateverIsSwitchedOff) {
  forRandomNets(300, [](const Net &N, const Reference &R) {
    for (unsigned Off = 0; Off != 4; ++Off) {
      SearchOptions Options = counting();
      Options.PackMarkings = (Off & 1) == 0;
      Options.IncrementalEnabledness = (Off & 2) == 0;
      DeadlockSearch Search = findDeadlock(N, Options);
      EXPECT_TRUE(Search.isComplete());
      EXPECT_EQ(Search.Markings, R.Markings.size());
      EXPECT_EQ(Search.Found, R.DeadlockDistance.has_value());
    }
  });
}

TEST(Search, StubbornSetsKeepTheNearestDeadlock) {
  size_t Saved = 0;
  forRandomNets(900, [&](const Net &N, const Reference &R) {
    SearchOptions Options;
    Options.StopAtDeadlock = false;
    DeadlockSearch Search = findDeadlock(N, Options);
    Saved += R.Markings.size() - Search.Markings;
    ASSERT_EQ(Search.Found, R.DeadlockDistance.has_value());
    if (!Search.Found)
      return;
    EXPECT_TRUE(leadsToDeadlock(N, Search.Witness));
    EXPECT_EQ(Search.Witness.size(), R.DeadlockDistance);
  });
  EXPECT_GT(Saved, 1000U);
}

TEST(Search, TerminalComponentsAgreeWithStubbornSetsOnAndOff) {
  forRandomNets(900, [](const Net &N, const Reference &R) {
    std::map<size_t, LiveSet> Terminal = R.terminalMarkings();
    std::set<LiveSet> Expected;
    for (const LiveSet &Live : llvm::make_second_range(Terminal))
      Expected.insert(Live);
    for (bool Stubborn : {false, true}) {
      SearchOptions Options;
      Options.StubbornSets = Stubborn;
      std::set<LiveSet> Found;
      for (const TerminalComponent &C :
           findTerminalComponents(N, Options).Components) {
        Found.insert(C.Live);
        Marking M = initialMarking(N);
        ASSERT_TRUE(fire(N, C.Witness, M));
        ASSERT_TRUE(Terminal.contains(R.Ids.at(M)));
        EXPECT_EQ(Terminal[R.Ids.at(M)], C.Live);
      }
      EXPECT_EQ(Found, Expected);
    }
  });
}

TEST(Reduction, KeepsDeadlocksAndLiftsWitnesses) {
  size_t Fused = 0, Postponed = 0;
  forRandomNets(1500, [&](const Net &N, const Reference &R) {
    ReducedNet Reduced = reduceForDeadlock(N);
    Postponed += Reduced.Postponed.size();
    Fused += llvm::count_if(
        Reduced.Steps, [](const FiringSequence &S) { return S.size() > 1; });
    DeadlockAnswer Answer = decideDeadlock(N);
    ASSERT_EQ(Answer.Verdict,
              R.DeadlockDistance ? DeadlockAnswer::Yes : DeadlockAnswer::No);
    EXPECT_EQ(Answer.Witness && leadsToDeadlock(N, *Answer.Witness),
              R.DeadlockDistance.has_value());
  });
  EXPECT_GT(Fused, 100U);
  EXPECT_GT(Postponed, 20U);
}

TEST(Reduction, CollapsesAChain) {
  Net N = parseNet("a*3; a -> b; b -> c; c -> d; d -> a");
  EXPECT_EQ(reduceForDeadlock(N).Smaller.Places.size(), 0U);
}

TEST(Reduction, DoesNotFuseOverAPlaceThatInhibits) {
  Net N = parseNet("a go; a ?go -> b; b -> c; c -> a; go !a !c ->");
  EXPECT_EQ(decideDeadlock(N).Verdict, DeadlockAnswer::Yes);
}

TEST(Search, WidensFieldsAcrossWords) {
  // Nine tokens move down a line, all to one place before any goes further. The
  // single token of the turn makes the first guess one bit for each place.
  std::string Text = "c0*9 turn0;";
  for (int I = 0; I != 100; ++I)
    Text += llvm::formatv("c{0} ?turn{0} -> c{1}; turn{0} !c{0} -> turn{1};", I,
                          I + 1)
                .str();
  Net N = parseNet(Text);
  SearchOptions Options = counting();
  DeadlockSearch Packed = findDeadlock(N, Options);
  Options.PackMarkings = false;
  EXPECT_EQ(Packed.Markings, findDeadlock(N, Options).Markings);
  EXPECT_EQ(Packed.Witness.size(), 1000U);
  EXPECT_TRUE(leadsToDeadlock(N, Packed.Witness));
}

TEST(Search, HoldsTheLargestCounts) {
  Net N = parseNet("a*4294967295; a*4294967295 -> b*4294967295; b*4294967295 "
                   "-> a*4294967295");
  SearchOptions Options = counting();
  Options.TokenBound = UINT32_MAX;
  DeadlockSearch Search = findDeadlock(N, Options);
  EXPECT_TRUE(Search.isComplete());
  EXPECT_EQ(Search.Markings, 2U);
  EXPECT_EQ(findDeadlock(parseNet("a*4294967295; -> a"), Options).PassedBound,
            0U);
}

TEST(Search, AFrontierIsNeitherDeadlockNorComponent) {
  Net N = parseNet("run; run -> run heap");
  SearchOptions Bounded, Brief;
  Bounded.TokenBound = 5;
  Brief.MaxMarkings = 6;
  for (const SearchOptions &Options : {Bounded, Brief}) {
    DeadlockSearch Search = findDeadlock(N, Options);
    EXPECT_FALSE(Search.Found);
    EXPECT_FALSE(Search.isComplete());
    EXPECT_EQ(Search.Markings, 6U);
    ComponentSearch Components = findTerminalComponents(N, Options);
    EXPECT_FALSE(Components.isComplete());
    EXPECT_TRUE(Components.Components.empty());
  }
  EXPECT_EQ(findDeadlock(N, Bounded).PassedBound, placeNamed(N, "heap"));
  EXPECT_TRUE(findDeadlock(N, Brief).OutOfBudget);
}

TEST(Search, ACycleDoesNotHideWhatRunsBesideIt) {
  Net N = parseNet("a x; a -> b; b -> a; x -> y");
  ComponentSearch Search = findTerminalComponents(N);
  ASSERT_EQ(Search.Components.size(), 1U);
  EXPECT_EQ(Search.Components[0].Live, (LiveSet{0, 1}));
  EXPECT_EQ(Search.Components[0].Witness, FiringSequence{2});
}

TEST(Search, TheEmptyNetIsDead) {
  EXPECT_EQ(decideDeadlock(Net()).Verdict, DeadlockAnswer::Yes);
}

} // namespace
