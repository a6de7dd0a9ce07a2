#include "usage-solver/interpreter/TransitionCache.h"

namespace wakeproof {

StateId TransitionCache::start(llvm::ArrayRef<int64_t> Arguments) {
  const Routine &First = Names.Code.Routines.front();
  ThreadState State;
  State.Frames.push_back({First.First, 0});
  State.Regs.resize(First.NumRegs);
  llvm::transform(Arguments, State.Regs.begin(), Value::integer);
  return States.intern(State);
}

uint32_t TransitionCache::below(uint32_t Node, FactId Found) {
  const auto [It, IsNew] =
      Branches.try_emplace({Node, Found}, Decisions.size());
  if (IsNew)
    Decisions.emplace_back();
  return It->second;
}

const Offer &TransitionCache::offer(StateId From, SharedMemory Memory) {
  uint32_t Node = below(0, From);
  while (Decisions[Node].Tests != NoCell)
    Node = below(Node, Memory(Decisions[Node].Tests));
  const Offer *Known = Decisions[Node].Leaf;
  assert((!Known || Known->From == From) && "each state has its own tree");
  return Known ? *Known : interpret(From, Memory);
}

/// Limits the edges of a thread that a guess could also have blocked. The guess
/// is made afresh each time, so the search never sees the thread stuck.
void TransitionCache::doubtEdges(const Offer &Own, const Caveat &Guess) {
  const auto Doubt = std::make_shared<Caveat>(Caveat{
      Verdict::Unknown, "whether a thread blocks depends on " + Guess.Reason,
      Guess.Place});
  for (const EdgeId Id : Own.Edges)
    if (!Edges[Id].Limit || Edges[Id].Limit->Limit != Verdict::Unknown)
      Edges[Id].Limit = Doubt;
}

/// Ends the run of a thread for which no value that was tried is feasible.
/// With no edge at all it would seem to be stuck.
void TransitionCache::cutOff(Offer &Own, Edge Attempt) {
  Attempt.Ends = Ending::CutOff;
  Attempt.IsIndependent = false;
  Attempt.Acts.clear();
  Own.Edges.push_back(Edges.size());
  Edges.push_back(std::move(Attempt));
}

const Offer &TransitionCache::interpret(StateId From, SharedMemory Memory) {
  Offer &New = Offers.emplace_back(Offer{From});
  uint32_t Node = below(0, From);
  llvm::SmallDenseSet<CellId, 16> Tested;
  std::optional<Edge> Contradiction;
  std::shared_ptr<const Caveat> BlockingGuess;
  forEachOutcome(Context, From, Memory, nullptr, [&](Step &Run, bool Moves) {
    // Unpacking and packing the state cost about as much as it has bytes.
    Work += Run.numStatements() + States.sizeOf(From);
    for (const Change &C : Run.edge().Changes)
      if (Tested.insert(C.Cell).second) {
        New.Reads.emplace_back(C.Cell, C.Before);
        Decisions[Node].Tests = C.Cell;
        Node = below(Node, C.Before);
      }
    if (New.Blocked.Kind == Obstacle::None)
      New.Blocked = Run.blocker();
    if (Moves) {
      assert((Run.edge().To != NoState) == (Run.edge().Ends == Ending::Pause));
      New.Edges.push_back(Edges.size());
      Edges.push_back(std::move(Run.edge()));
    } else if (Run.blocker().Kind == Obstacle::None) {
      Contradiction = std::move(Run.edge());
    } else if (Run.edge().Guess) {
      BlockingGuess = Run.edge().Guess;
    }
  });
  if (BlockingGuess)
    doubtEdges(New, *BlockingGuess);
  if (Contradiction && New.Edges.empty() && New.Blocked.Kind == Obstacle::None)
    cutOff(New, std::move(*Contradiction));
  New.IsIndependent = !New.Edges.empty() &&
                      (New.Blocked.Kind == Obstacle::None ||
                       New.Blocked.Kind == Obstacle::Destroy) &&
                      llvm::all_of(New.Edges, [&](EdgeId Id) {
                        return Edges[Id].IsIndependent && !Edges[Id].IsLong;
                      });
  Decisions[Node].Leaf = &New;
  return New;
}

} // namespace wakeproof
