#include "usage-solver/infer/Usage.h"

namespace wakeproof {

StateId Usage::start(llvm::ArrayRef<int64_t> Arguments) {
  const Routine &First = Names.Code.Routines.front();
  ThreadState State;
  State.Frames.push_back({First.First, 0});
  State.Regs.resize(First.NumRegs);
  llvm::transform(Arguments, State.Regs.begin(), Value::integer);
  return States.intern(State);
}

uint32_t Usage::below(uint32_t Node, FactId Found) {
  const auto [It, IsNew] =
      Branches.try_emplace({Node, Found}, Decisions.size());
  if (IsNew)
    Decisions.emplace_back();
  return It->second;
}

const Offer &Usage::offer(StateId From, SharedMemory Memory) {
  uint32_t Node = below(0, From);
  while (Decisions[Node].Tests != NoCell)
    Node = below(Node, Memory(Decisions[Node].Tests));
  return Decisions[Node].Leaf ? *Decisions[Node].Leaf : infer(From, Memory);
}

/// Moves \p Choices on to the next combination. False after the last.
static bool advance(llvm::SmallVectorImpl<uint16_t> &Choices,
                    llvm::ArrayRef<uint16_t> Alternatives) {
  while (!Choices.empty() &&
         ++Choices.back() == Alternatives[Choices.size() - 1])
    Choices.pop_back();
  return !Choices.empty();
}

const Offer &Usage::infer(StateId From, SharedMemory Memory) {
  Offer &New = Offers.emplace_back();
  uint32_t Node = below(0, From);
  llvm::SmallDenseSet<CellId, 16> Tested;
  llvm::SmallVector<uint16_t> Choices;
  for (bool More = true; More;) {
    Step Run(Context, From, Memory, Choices);
    const bool Moves = Run.run();
    Work += Run.Statements;
    for (const Change &C : Run.Result.Changes)
      if (Tested.insert(C.Cell).second) {
        Decisions[Node].Tests = C.Cell;
        Node = below(Node, C.Before);
      }
    if (New.Blocked.Is == Obstacle::None)
      New.Blocked = Run.Blocked;
    Choices.assign(Run.Result.Choices.begin(), Run.Result.Choices.end());
    More = advance(Choices, Run.Alternatives);
    if (Moves) {
      New.Edges.push_back(Edges.size());
      Edges.push_back(std::move(Run.Result));
    }
  }
  New.IsIndependent = !New.Edges.empty() &&
                      (New.Blocked.Is == Obstacle::None ||
                       New.Blocked.Is == Obstacle::Destroy) &&
                      llvm::all_of(New.Edges, [&](EdgeId Id) {
                        return Edges[Id].IsIndependent;
                      });
  Decisions[Node].Leaf = &New;
  return New;
}

} // namespace wakeproof
