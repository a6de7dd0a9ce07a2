#include "petri/growing/FairCycles.h"

#include "llvm/ADT/STLExtras.h"

#include <map>
#include <numeric>

namespace wakeproof::petri {

bool FairCycles::staysIn(const Component &Within, const Firing &F) const {
  return MayRepeat(F) && allows(F) && llvm::binary_search(Within, F.Target);
}

/// Gabow's path-based algorithm, without recursion.
std::vector<FairCycles::Component>
FairCycles::stronglyConnected(const Component &Nodes) const {
  constexpr uint32_t Finished = ~0U;
  // By position in Nodes: the height on Open, from 1.
  std::vector<uint32_t> Height(Nodes.size());
  auto HeightOf = [&](NodeId N) -> uint32_t & {
    return Height[llvm::lower_bound(Nodes, N) - Nodes.begin()];
  };
  std::vector<NodeId> Open;
  std::vector<uint32_t> Roots;
  std::vector<std::pair<NodeId, llvm::ArrayRef<Firing>>> Path;
  std::vector<Component> Found;
  auto Enter = [&](NodeId N) {
    Open.push_back(N);
    Roots.push_back(HeightOf(N) = Open.size());
    Path.emplace_back(N, G.firings(N));
  };
  for (const NodeId Start : Nodes) {
    if (HeightOf(Start) == 0)
      Enter(Start);
    while (!Path.empty()) {
      if (llvm::ArrayRef<Firing> &Left = Path.back().second; !Left.empty()) {
        const Firing F = Left.front();
        Left = Left.drop_front();
        if (!staysIn(Nodes, F))
          continue;
        if (HeightOf(F.Target) == 0)
          Enter(F.Target);
        while (Roots.back() > HeightOf(F.Target))
          Roots.pop_back();
        continue;
      }
      const uint32_t Own = HeightOf(Path.back().first);
      Path.pop_back();
      if (Roots.back() != Own)
        continue;
      Roots.pop_back();
      Component Members(Open.begin() + Own - 1, Open.end());
      Open.resize(Own - 1);
      for (const NodeId N : Members)
        HeightOf(N) = Finished;
      llvm::sort(Members);
      if (offers(Members, [](NodeId, const Firing &) { return true; }))
        Found.push_back(std::move(Members));
    }
  }
  return Found;
}

/// The agents to which it is unfair to repeat these nodes and firings for ever.
std::vector<AgentId> FairCycles::wronged(llvm::ArrayRef<NodeId> Visited,
                                         llvm::ArrayRef<Firing> Fired) const {
  if (Assumed == Fairness::None)
    return {};
  std::map<AgentId, size_t> TimesEnabled;
  for (const NodeId N : Visited)
    for (const Agents::Standing Agent : Who.at(N))
      TimesEnabled[Agent.Who] += Agent.IsEnabled;
  for (const Firing &F : Fired)
    TimesEnabled.erase(Who.mover(F));
  size_t Enough = 0;
  if (Assumed == Fairness::Weak)
    Enough = Visited.size();
  else if (Assumed == Fairness::Strong)
    Enough = 1;
  std::vector<AgentId> Wronged;
  for (const auto &[Agent, Times] : TimesEnabled)
    if (Times >= Enough)
      Wronged.push_back(Agent);
  return Wronged;
}

bool FairCycles::isEnabled(AgentId Agent, NodeId N) const {
  return llvm::any_of(Who.at(N), [&](Agents::Standing Other) {
    return Other.Who == Agent && Other.IsEnabled;
  });
}

std::vector<FairCycles::Component> FairCycles::components() const {
  Component All(G.size());
  std::iota(All.begin(), All.end(), 0);
  std::vector<Component> Pending = stronglyConnected(All);
  std::vector<Component> Fair;
  while (!Pending.empty()) {
    Component Nodes = std::move(Pending.back());
    Pending.pop_back();
    std::vector<Firing> Inner;
    for (const NodeId N : Nodes)
      llvm::copy_if(G.firings(N), std::back_inserter(Inner),
                    [&](const Firing &F) { return staysIn(Nodes, F); });
    const std::vector<AgentId> Wronged = wronged(Nodes, Inner);
    if (Wronged.empty()) {
      Fair.push_back(std::move(Nodes));
    } else if (Assumed == Fairness::Strong) {
      // Only here can a part be fair when the whole is not.
      llvm::erase_if(Nodes, [&](NodeId N) {
        return llvm::any_of(Wronged,
                            [&](AgentId Agent) { return isEnabled(Agent, N); });
      });
      llvm::append_range(Pending, stronglyConnected(Nodes));
    }
  }
  llvm::sort(Fair);
  return Fair;
}

bool FairCycles::offers(const Component &Within, Goal Wanted) const {
  return llvm::any_of(Within, [&](NodeId N) {
    return llvm::any_of(G.firings(N), [&](const Firing &F) {
      return staysIn(Within, F) && Wanted(N, F);
    });
  });
}

/// The shortest path that ends with a firing that \p Last picks, or none.
std::vector<Firing> FairCycles::pathThrough(const Component &Within,
                                            NodeId From, Goal Last) const {
  std::map<NodeId, std::pair<NodeId, Firing>> CameBy = {{From, {}}};
  std::vector<NodeId> Queue = {From};
  for (size_t Next = 0; Next < Queue.size(); ++Next) {
    const NodeId At = Queue[Next];
    for (const Firing &F : G.firings(At)) {
      if (!staysIn(Within, F))
        continue;
      if (Last(At, F)) {
        std::vector<Firing> Path = {F};
        for (NodeId N = At; N != From; N = CameBy[N].first)
          Path.push_back(CameBy[N].second);
        std::reverse(Path.begin(), Path.end());
        return Path;
      }
      if (CameBy.try_emplace(F.Target, At, F).second)
        Queue.push_back(F.Target);
    }
  }
  return {};
}

std::vector<Firing> FairCycles::cycle(const Component &Within, NodeId Start,
                                      llvm::ArrayRef<Goal> Goals) const {
  std::vector<Firing> Fired;
  std::vector<NodeId> Visited = {Start};
  auto Walk = [&](Goal Last) {
    for (const Firing &F : pathThrough(Within, Visited.back(), Last)) {
      Fired.push_back(F);
      Visited.push_back(F.Target);
    }
  };
  for (const Goal Wanted : Goals)
    if (llvm::none_of(llvm::zip_first(Fired, Visited), [&](const auto &Step) {
          return Wanted(std::get<1>(Step), std::get<0>(Step));
        }))
      Walk(Wanted);
  // The way home may wrong another agent, but each is satisfied for good.
  for (;;) {
    const std::vector<AgentId> Wronged = wronged(Visited, Fired);
    if (!Wronged.empty()) {
      const AgentId Agent = Wronged.front();
      Walk([&](NodeId, const Firing &F) {
        return Who.mover(F) == Agent ||
               (Assumed == Fairness::Weak && !isEnabled(Agent, F.Target));
      });
    } else if (Fired.empty() || Visited.back() != Start) {
      Walk([&](NodeId, const Firing &F) { return F.Target == Start; });
    } else {
      return Fired;
    }
  }
}

} // namespace wakeproof::petri
