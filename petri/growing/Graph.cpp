#include "petri/growing/Graph.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"

namespace wakeproof::petri {

NodeId Graph::addNode() {
  Nodes.emplace_back();
  return Nodes.size() - 1;
}

void Graph::setFirings(NodeId N, llvm::ArrayRef<Firing> List) {
  Nodes[N] = {static_cast<uint32_t>(Firings.size()),
              static_cast<uint32_t>(List.size())};
  llvm::append_range(Firings, List);
}

std::vector<std::vector<NodeId>>
Graph::terminalComponents(FiringFilter Counts) const {
  std::vector<std::vector<NodeId>> Terminal;
  forEachComponent(Counts,
                   [&](llvm::ArrayRef<NodeId> Members, bool IsTerminal) {
                     if (IsTerminal)
                       llvm::sort(Terminal.emplace_back(Members.vec()));
                   });
  llvm::sort(Terminal);
  return Terminal;
}

/// Tarjan's algorithm, without recursion.
void Graph::forEachComponent(
    FiringFilter Counts,
    llvm::function_ref<void(llvm::ArrayRef<NodeId>, bool IsTerminal)> Found)
    const {
  constexpr uint32_t Finished = ~0U;
  struct Visit {
    NodeId Node;
    uint32_t Number;
    uint32_t NextFiring = 0;
    bool Leaks = false;
  };
  std::vector<uint32_t> Lowest(size());
  std::vector<NodeId> Open;
  std::vector<Visit> Path;
  auto Enter = [&](NodeId N) {
    Open.push_back(N);
    Lowest[N] = Open.size();
    Path.push_back({N, Lowest[N], 0, !isExpanded(N)});
  };

  for (NodeId Start = 0; Start < size(); ++Start) {
    if (Lowest[Start] == 0)
      Enter(Start);
    while (!Path.empty()) {
      Visit &Top = Path.back();
      if (Top.NextFiring < Nodes[Top.Node].Count) {
        const Firing &F = firings(Top.Node)[Top.NextFiring];
        if (Counts(F) && Lowest[F.Target] == 0) {
          Enter(F.Target);
          continue;
        }
        ++Top.NextFiring;
        if (Counts(F)) {
          Top.Leaks |= Lowest[F.Target] == Finished;
          Lowest[Top.Node] = std::min(Lowest[Top.Node], Lowest[F.Target]);
        }
        continue;
      }
      const Visit Done = Top;
      Path.pop_back();
      if (Lowest[Done.Node] != Done.Number) {
        Path.back().Leaks |= Done.Leaks;
        continue;
      }
      const auto Members = llvm::ArrayRef(Open).drop_front(Done.Number - 1);
      Found(Members, !Done.Leaks);
      for (const NodeId N : Members)
        Lowest[N] = Finished;
      Open.resize(Done.Number - 1);
    }
  }
}

ShortestPaths::ShortestPaths(const Graph &G, NodeId From, FiringFilter MayUse)
    : Steps(G.size()) {
  Steps[From].Distance = 0;
  std::vector<NodeId> Queue = {From};
  for (size_t Next = 0; Next < Queue.size(); ++Next)
    for (const Firing &F : G.firings(Queue[Next]))
      if (!reaches(F.Target) && MayUse(F)) {
        Steps[F.Target] = {distance(Queue[Next]) + 1, Queue[Next],
                           F.Transition};
        Queue.push_back(F.Target);
      }
}

std::vector<TransitionId> ShortestPaths::pathTo(NodeId N) const {
  std::vector<TransitionId> Path(distance(N));
  for (; Steps[N].From != NoNode; N = Steps[N].From)
    Path[distance(N) - 1] = Steps[N].By;
  return Path;
}

} // namespace wakeproof::petri
