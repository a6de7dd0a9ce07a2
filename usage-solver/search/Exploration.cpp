#include "usage-solver/search/Exploration.h"

#include "usage-solver/Budgets.h"

namespace wakeproof {

Exploration::Exploration(SearchContext &Context,
                         llvm::ArrayRef<int64_t> Arguments)
    : Context(Context), Transitions(Context.Names, Context.Mode, Context.Learnt,
                                    Context.Conditions),
      Start(Transitions.start(Arguments)), Net(Transitions, true),
      Scheduled(schedule(Net, Context.Policy)),
      Search(Scheduled ? *Scheduled : Net, {placeOfState(Start)},
             !Context.Mode.Unreduced),
      Shared(Context.Names, Transitions.States, Transitions.Context.Mode,
             Context.Learnt) {}

uint64_t Exploration::cost() const {
  return std::max<uint64_t>(graph().size(),
                            Transitions.work() / budget::StatementsPerMarking);
}

bool Exploration::advance(uint64_t Markings) {
  const uint64_t DivingUpTo = cost() + Markings / budget::DiveShares;
  for (unsigned Dive = 0; Markings >= budget::DivesFrom &&
                          Dive < budget::DivesPerRound && cost() < DivingUpTo;
       ++Dive)
    Search.dive([&] { return cost() < Markings; });
  while (!Complete && cost() < Markings)
    Complete = !Search.widen();
  observeFirings();
  return !Shared.learn();
}

void Exploration::observeFirings() {
  Observed.resize(graph().size());
  HasFired.resize(Transitions.numEdges());
  for (NodeId N = 0; N < graph().size(); ++N) {
    if (Observed.test(N) || !graph().isExpanded(N))
      continue;
    Observed.set(N);
    for (const petri::Firing &F : graph().firings(N)) {
      const EdgeId Id = Net.move(F.Transition).Edge;
      if (HasFired.test(Id))
        continue;
      HasFired.set(Id);
      Fired.push_back(Id);
      const Edge &E = Transitions.edge(Id);
      Shared.observe(E);
      Granted.insert(E.Grants.begin(), E.Grants.end());
    }
  }
}

} // namespace wakeproof
