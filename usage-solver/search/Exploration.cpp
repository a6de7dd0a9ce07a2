#include "usage-solver/search/Exploration.h"

namespace wakeproof {

/// Running this many statements costs about as much as a marking does.
static constexpr uint64_t StatementsPerMarking = 150;
/// A smaller search is over before dives would pay.
static constexpr uint64_t DivesFrom = 2000;
static constexpr unsigned MaxDives = 64;

Exploration::Exploration(SearchContext &Context,
                         llvm::ArrayRef<int64_t> Arguments)
    : Context(Context),
      Transitions(Context.Names, Context.Learnt, Context.Conditions,
                  Context.EntryKind == ir::Entry::Process),
      Start(Transitions.start(Arguments)), Net(Transitions, true),
      Scheduled(schedule(Net, Context.Policy)),
      Search(Scheduled ? *Scheduled : Net, {placeOfState(Start)},
             !Context.Learnt.Unreduced),
      Shared(Context.Names, Transitions.States, Context.Learnt) {}

uint64_t Exploration::cost() const {
  return std::max<uint64_t>(graph().size(),
                            Transitions.work() / StatementsPerMarking);
}

bool Exploration::advance(uint64_t Markings) {
  const uint64_t DivingUpTo = cost() + Markings / 8;
  for (unsigned Dive = 0;
       Markings >= DivesFrom && Dive < MaxDives && cost() < DivingUpTo; ++Dive)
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
