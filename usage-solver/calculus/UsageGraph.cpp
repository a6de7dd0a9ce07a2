#include "usage-solver/calculus/UsageGraph.h"

#include "usage-solver/Budgets.h"

namespace wakeproof {

UsageGraph::UsageGraph(Exploration &Run) : Run(Run) {
  nodeOf(Run.Start);
  if (Run.Context.EntryKind == ir::Entry::Process) {
    typeProcess();
    return;
  }
  for (const EdgeId Id : Run.firedEdges())
    if (const StateId To = Run.Transitions.edge(Id).To; To != NoState)
      if (const StateInfo &S = Run.Transitions.States.info(To);
          S.WaitLock != NoCell)
        MutexOfWaitSet.try_emplace(S.WaitSet, S.WaitLock);
  for (const EdgeId Id : Run.firedEdges())
    add(Id);
}

void UsageGraph::typeProcess() {
  Catalog &Names = Run.Context.Names;
  for (uint32_t Next = 0; Next < Nodes.size() && Next < budget::UsageNodes;
       ++Next) {
    const StateId State = Nodes[Next].State;
    if (NodeIds.lookup(State) != Next)
      continue;
    // A new object needs a name that differs from those in scope.
    auto Memory = [&](CellId C) -> FactId {
      const Catalog::Cell Cell = Names.cell(C);
      const bool IsTaken =
          Names.last(Cell.Path) == Key::hidden(Hidden::Alive) &&
          llvm::is_contained(Run.Transitions.States.info(State).Roots,
                             Cell.Object);
      return IsTaken ? Names.fact(C, Value::integer(1)) : 0;
    };
    for (const EdgeId Id : Run.Transitions.offer(State, Memory).Edges)
      add(Id);
  }
}

uint32_t UsageGraph::nodeOf(StateId State) {
  // Being woken is part of the wait.
  if (Run.Transitions.States.info(State).WaitSet != NoCell)
    State = Run.Transitions.States.woken(State);
  const auto [It, IsNew] = NodeIds.try_emplace(State, Nodes.size());
  if (IsNew)
    Nodes.push_back({{}, State});
  return It->second;
}

uint32_t UsageGraph::objectOf(CellId C) {
  Catalog &Names = Run.Context.Names;
  if (const auto It = MutexOfWaitSet.find(C); It != MutexOfWaitSet.end())
    C = It->second;
  const Catalog::Cell Cell = Names.cell(C);
  Root Owner = Names.root(Cell.Object);
  if (Owner.Serial == Root::Unshared)
    Owner.Serial = 0;
  const PathId Path = Names.isData(C) ? Cell.Path : Names.parent(Cell.Path);
  const auto [It, IsNew] =
      ObjectIds.try_emplace({Names.root(Owner), Path}, Objects.size());
  if (IsNew)
    Objects.push_back(C);
  return It->second;
}

void UsageGraph::add(EdgeId Id) {
  const Edge &E = Run.Transitions.edge(Id);
  llvm::ArrayRef<Act> Acts = E.Acts;
  // Taking the lock back is part of the wait too.
  if (!Acts.empty() && Acts.front().Kind == Act::Acquire &&
      Run.Transitions.States.load(E.From).WaitLock != NoCell)
    Acts = Acts.drop_front();

  uint32_t At = nodeOf(E.From);
  auto Fresh = [&] {
    Nodes.push_back({{}, E.From});
    return static_cast<uint32_t>(Nodes.size() - 1);
  };
  for (const Act A : Acts) {
    const uint32_t Object = A.Kind == Act::Fork   ? nodeOf(A.Object)
                            : A.Kind == Act::Join ? A.Object
                                                  : objectOf(A.Object);
    // Edges that begin alike choose only where they part.
    const auto *Same = llvm::find_if(Nodes[At].Arcs, [&](const Arc &Known) {
      return Known.Kind == A.Kind && Known.Object == Object;
    });
    if (Same != Nodes[At].Arcs.end()) {
      At = Same->To;
      continue;
    }
    const uint32_t To = Fresh();
    Nodes[std::exchange(At, To)].Arcs.push_back({A.Kind, Object, To, Id});
  }
  const uint32_t To = E.To == NoState ? Fresh() : nodeOf(E.To);
  Nodes[At].Arcs.push_back({std::nullopt, 0, To, Id});
}

} // namespace wakeproof
