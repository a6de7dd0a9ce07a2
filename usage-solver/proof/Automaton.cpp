#include "usage-solver/proof/Automaton.h"

#include "llvm/ADT/SCCIterator.h"
#include "llvm/ADT/SetVector.h"

namespace {
struct Vertex {
  wakeproof::StateId State = 0;
  std::vector<const Vertex *> Next;
};
} // namespace

// NOLINTBEGIN(readability-identifier-naming): LLVM's names.
template <> struct llvm::GraphTraits<const Vertex *> {
  using NodeRef = const Vertex *;
  using ChildIteratorType = std::vector<const Vertex *>::const_iterator;
  static NodeRef getEntryNode(NodeRef V) { return V; }
  static ChildIteratorType child_begin(NodeRef V) { return V->Next.begin(); }
  static ChildIteratorType child_end(NodeRef V) { return V->Next.end(); }
};
// NOLINTEND(readability-identifier-naming)

namespace wakeproof {

bool Automaton::link(StateId From, StateId To) {
  llvm::SmallVector<StateId, 2> &Known = Links[From];
  if (llvm::is_contained(Known, To))
    return false;
  Known.push_back(To);
  return true;
}

llvm::ArrayRef<StateId> Automaton::next(StateId From) const {
  const auto *It = Links.find(From);
  return It == Links.end() ? llvm::ArrayRef<StateId>() : It->second;
}

std::vector<StateId>
Automaton::exits(StateId From, llvm::function_ref<bool(StateId)> Passes) const {
  std::vector<StateId> Found;
  llvm::SetVector<StateId> Reached(next(From).begin(), next(From).end());
  for (size_t Next = 0; Next < Reached.size(); ++Next) {
    const StateId State = Reached[Next];
    if (State == End || !Passes(State))
      Found.push_back(State);
    else
      Reached.insert(next(State).begin(), next(State).end());
  }
  return Found;
}

llvm::DenseMap<StateId, unsigned>
Automaton::distancesTo(llvm::ArrayRef<StateId> Goals) const {
  llvm::DenseMap<StateId, llvm::SmallVector<StateId, 2>> Sources;
  for (const auto &[From, Targets] : Links)
    for (const StateId To : Targets)
      Sources[To].push_back(From);
  llvm::DenseMap<StateId, unsigned> Distances;
  std::vector<StateId> Queue = Goals.vec();
  for (const StateId Goal : Goals)
    Distances[Goal] = 0;
  for (size_t Next = 0; Next < Queue.size(); ++Next)
    for (const StateId From : Sources[Queue[Next]])
      if (Distances.try_emplace(From, Distances.lookup(Queue[Next]) + 1).second)
        Queue.push_back(From);
  return Distances;
}

std::vector<std::vector<StateId>> Automaton::loops() const {
  std::vector<Vertex> Vertices(Links.size());
  Vertex Top;
  for (auto [V, Link] : llvm::zip(Vertices, Links)) {
    V.State = Link.first;
    Top.Next.push_back(&V);
    for (const StateId To : Link.second)
      if (const auto *It = Links.find(To); It != Links.end())
        V.Next.push_back(&Vertices[It - Links.begin()]);
  }
  std::vector<std::vector<StateId>> Loops;
  for (auto It = llvm::scc_begin<const Vertex *>(&Top); !It.isAtEnd(); ++It) {
    if (!It.hasCycle())
      continue;
    std::vector<StateId> &Loop = Loops.emplace_back();
    for (const Vertex *V : *It)
      Loop.push_back(V->State);
  }
  return Loops;
}

void Chain::start(StateId First) {
  if (First != NoState)
    Positions[First] = 0;
}

void Chain::link(StateId From, StateId To) {
  const auto *It = Positions.find(From);
  if (It == Positions.end())
    return;
  const size_t Length = It->second + 1;
  IsClosed |= Length != Positions.size() || To == Automaton::End ||
              Positions.contains(To);
  while (Positions.size() > Length)
    Positions.pop_back();
  if (!IsClosed)
    Positions[To] = Length;
}

StateId Chain::skip(StateId From, llvm::ArrayRef<StateId> Stops) const {
  const auto *Here = Positions.find(From);
  if (Here == Positions.end())
    return From;
  const auto *Nearest = Positions.end() - 1;
  for (const StateId Stop : Stops)
    if (const auto *It = Positions.find(Stop); It > Here && It < Nearest)
      Nearest = It;
  return Nearest->first;
}

} // namespace wakeproof
