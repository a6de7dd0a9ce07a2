#include "usage-solver/project/InclusionGraph.h"

#include "llvm/ADT/SetVector.h"

namespace wakeproof::sites {

InclusionGraph::Node InclusionGraph::addNode() {
  Nodes.emplace_back();
  return Nodes.size() - 1;
}

void InclusionGraph::enqueue(Node N) {
  if (!std::exchange(Nodes[N].IsQueued, true))
    Changed.push_back(N);
}

void InclusionGraph::addEdge(Node From, Node To) {
  if (From == NoNode || To == NoNode || From == To ||
      !Edges.insert({From, To}).second)
    return;
  Nodes[From].Successors.push_back(To);
  Nodes[To].Predecessors.push_back(From);
  if ((Nodes[To].Tokens |= Nodes[From].Tokens))
    enqueue(To);
}

void InclusionGraph::addToken(Node To, unsigned Token) {
  if (To != NoNode && Nodes[To].Tokens.test_and_set(Token))
    enqueue(To);
}

bool InclusionGraph::propagate() {
  const bool HasChanged = !Changed.empty();
  for (; !Changed.empty(); Changed.pop_front()) {
    Entry &From = Nodes[Changed.front()];
    From.IsQueued = false;
    for (const Node To : From.Successors)
      if ((Nodes[To].Tokens |= From.Tokens))
        enqueue(To);
  }
  return HasChanged;
}

bool InclusionGraph::walkBack(Node Start, size_t Limit,
                              llvm::function_ref<bool(Node)> Visit) const {
  llvm::SetVector<Node> Seen;
  Seen.insert(Start);
  for (size_t Next = 0; Next < Seen.size(); ++Next) {
    if (Next == Limit)
      return false;
    if (const Node N = Seen[Next]; Visit(N))
      Seen.insert(Nodes[N].Predecessors.begin(), Nodes[N].Predecessors.end());
  }
  return true;
}

} // namespace wakeproof::sites
