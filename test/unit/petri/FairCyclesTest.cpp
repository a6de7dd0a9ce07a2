// Holds the search on components against Apt and Olderog's transformations,
// which give each agent a counter of how long it may still be kept waiting.

#include "petri/growing/FairCycles.h"

#include "llvm/ADT/STLExtras.h"

#include "gtest/gtest.h"

#include <array>
#include <map>
#include <random>

namespace wakeproof::petri {
namespace {

constexpr unsigned NumAgents = 3;
constexpr unsigned NumNodes = 5;
/// Enough for a stem, and for a cycle with one detour for each agent.
constexpr unsigned Patience = NumNodes * (NumAgents + 2);
constexpr unsigned NumSeeds = 300;
constexpr std::array Kinds = {Fairness::None, Fairness::Impartial,
                              Fairness::Live, Fairness::Weak, Fairness::Strong};

/// In the last two nodes, agent 0 has ended.
class RandomSystem final : public Agents {
public:
  explicit RandomSystem(unsigned Seed) {
    std::minstd_rand Random(Seed);
    for (NodeId N = 0; N < NumNodes; ++N) {
      std::vector<Firing> Firings;
      for (unsigned Left = 1 + Random() % 3; Left > 0; --Left) {
        const auto Who = static_cast<AgentId>(Random() % NumAgents);
        const auto To = static_cast<NodeId>(Random() % NumNodes);
        const bool Ends = exists(0, N) && !exists(0, To);
        if (!exists(Who, N) || (exists(0, To) && !exists(0, N)) ||
            (Ends && Who != 0))
          continue;
        Firings.push_back({static_cast<TransitionId>(Labels.size()), To});
        Labels.push_back({N, Who, Ends, Random() % 5 != 0});
      }
      G.setFirings(G.addNode(), Firings);
    }
  }

  static bool exists(AgentId Who, NodeId N) {
    return Who != 0 || N < NumNodes - 2;
  }
  bool isEnabled(AgentId Who, NodeId N) {
    return llvm::any_of(G.firings(N),
                        [&](const Firing &F) { return mover(F) == Who; });
  }
  bool mayUse(const Firing &F) const { return Labels[F.Transition].MayUse; }
  NodeId source(const Firing &F) const { return Labels[F.Transition].From; }

  AgentId mover(const Firing &F) override { return Labels[F.Transition].Who; }
  bool ends(const Firing &F) override { return Labels[F.Transition].Ends; }
  llvm::SmallVector<Standing> at(NodeId N) override {
    llvm::SmallVector<Standing> All;
    for (AgentId Who = 0; Who < NumAgents; ++Who)
      if (exists(Who, N))
        All.push_back({Who, isEnabled(Who, N)});
    return All;
  }

  Graph G;

private:
  struct Label {
    NodeId From;
    AgentId Who;
    bool Ends;
    bool MayUse;
  };
  std::vector<Label> Labels;
};

/// The paper resets a counter to any number. The largest allows all that a
/// smaller one does.
class Transformed {
public:
  Transformed(RandomSystem &System, Fairness Assumed)
      : System(System), Assumed(Assumed) {}

  bool diverges() { return diverges(0, fresh()); }

  bool canRepeat(llvm::ArrayRef<Firing> Cycle) {
    Counters Z = fresh();
    for (unsigned Round = 0; Round <= Patience; ++Round)
      for (const Firing &F : Cycle)
        if (!advance(F, Z))
          return false;
    return true;
  }

private:
  using Counters = std::array<unsigned, NumAgents>;

  static Counters fresh() { return {Patience, Patience, Patience}; }

  bool advance(const Firing &F, Counters &Z) {
    const NodeId From = System.source(F);
    for (AgentId Who = 0; Who < NumAgents; ++Who) {
      const bool IsEnabled = System.isEnabled(Who, From);
      if (Assumed == Fairness::None || Who == System.mover(F) ||
          (Assumed == Fairness::Live && !RandomSystem::exists(Who, From)) ||
          (Assumed == Fairness::Weak && !IsEnabled))
        Z[Who] = Patience;
      else if ((Assumed != Fairness::Strong || IsEnabled) && Z[Who]-- == 0)
        return false;
    }
    return System.mayUse(F);
  }

  bool diverges(NodeId N, Counters Z) {
    const auto [It, IsNew] = IsOnPath.try_emplace({N, Z}, true);
    if (!IsNew)
      return It->second;
    for (const Firing &F : System.G.firings(N))
      if (Counters Next = Z; advance(F, Next) && diverges(F.Target, Next))
        return true;
    It->second = false;
    return false;
  }

  RandomSystem &System;
  Fairness Assumed;
  std::map<std::pair<NodeId, Counters>, bool> IsOnPath;
};

void expectFairCycle(RandomSystem &System, Fairness Assumed, NodeId Start,
                     llvm::ArrayRef<Firing> Cycle) {
  ASSERT_FALSE(Cycle.empty());
  NodeId At = Start;
  for (const Firing &F : Cycle) {
    EXPECT_EQ(System.source(F), At);
    At = F.Target;
  }
  EXPECT_EQ(At, Start);
  EXPECT_TRUE(Transformed(System, Assumed).canRepeat(Cycle));
}

TEST(FairCycles, AgreesWithTheTransformations) {
  std::map<Fairness, unsigned> Diverging;
  for (unsigned Seed = 1; Seed <= NumSeeds; ++Seed)
    for (const Fairness Assumed : Kinds) {
      SCOPED_TRACE(testing::Message() << "seed " << Seed << ", fairness "
                                      << static_cast<int>(Assumed));
      RandomSystem System(Seed);
      auto MayUse = [&](const Firing &F) { return System.mayUse(F); };
      const FairCycles Cycles(System.G, System, Assumed, MayUse);
      const ShortestPaths Stems(System.G, 0, [&](const Firing &F) {
        return MayUse(F) && Cycles.allows(F);
      });
      bool Diverges = false;
      for (const FairCycles::Component &Nodes : Cycles.components())
        if (Stems.reaches(Nodes.back())) {
          Diverges = true;
          expectFairCycle(System, Assumed, Nodes.back(),
                          Cycles.cycle(Nodes, Nodes.back(), {}));
        }
      EXPECT_EQ(Diverges, Transformed(System, Assumed).diverges());
      Diverging[Assumed] += Diverges;
    }
  // The systems tell all five apart.
  EXPECT_GT(Diverging[Fairness::None], Diverging[Fairness::Weak]);
  EXPECT_GT(Diverging[Fairness::Weak], Diverging[Fairness::Strong]);
  EXPECT_GT(Diverging[Fairness::Strong], Diverging[Fairness::Live]);
  EXPECT_GT(Diverging[Fairness::Live], Diverging[Fairness::Impartial]);
  EXPECT_GT(Diverging[Fairness::Impartial], 0U);
}

} // namespace
} // namespace wakeproof::petri
