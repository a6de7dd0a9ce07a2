#include "usage-solver/verdict/Routes.h"

#include "usage-solver/Budgets.h"

namespace wakeproof {

using petri::Firing;

const petri::ShortestPaths &Routes::paths(Trust Level) {
  if (!Known[Level])
    Known[Level].emplace(Run.graph(), 0, [&](const Firing &F) {
      const Edge &E = Run.Net.edge(F.Transition);
      return Level == Anything || (!E.Guess && !isBlind(E) &&
                                   (Level == WithSpurious || !E.IsSpurious));
    });
  return *Known[Level];
}

std::optional<Routes::Route> Routes::nearest(const petri::ShortestPaths &Paths,
                                             llvm::ArrayRef<NodeId> Goals) {
  const NodeId *Best = llvm::min_element(Goals, [&](NodeId A, NodeId B) {
    return Paths.distance(A) < Paths.distance(B);
  });
  if (!Paths.reaches(*Best))
    return std::nullopt;
  return Route{static_cast<size_t>(Best - Goals.begin()), Paths.pathTo(*Best)};
}

Routes::Route Routes::find(llvm::ArrayRef<NodeId> Goals) {
  assert(!Goals.empty());
  for (const Trust Level : {Plain, WithSpurious})
    if (std::optional<Route> Found = nearest(paths(Level), Goals))
      return std::move(*Found);

  auto Sees = [&](const Firing &F) {
    return !isBlind(Run.Net.edge(F.Transition));
  };
  if (const llvm::BitVector Forced = forcingIfLoopsEnd(Goals, Sees);
      Forced.test(0)) {
    const petri::ShortestPaths Within(Run.graph(), 0, [&](const Firing &F) {
      return Sees(F) && Forced.test(F.Target);
    });
    if (std::optional<Route> Found = nearest(Within, Goals))
      return std::move(*Found);
  }

  // Each node but the first was found by a firing, so there is a route.
  Route Doubtful = nearest(paths(Anything), Goals).value_or(Route());
  for (const TransitionId T : Doubtful.Path)
    if (const Edge &E = Run.Net.edge(T); isBlind(E) || E.Guess)
      Doubtful.Doubt = isBlind(E) ? E.Limit.get() : E.Guess.get();
  return Doubtful;
}

llvm::BitVector Routes::attract(llvm::ArrayRef<NodeId> Goals,
                                petri::FiringFilter MayUse,
                                const llvm::BitVector *Safe) const {
  const petri::Graph &G = Run.graph();
  std::vector<llvm::SmallVector<NodeId, 2>> Sources(G.size());
  for (NodeId N = 0; N < G.size(); ++N)
    for (const Firing &F : G.firings(N))
      Sources[F.Target].push_back(N);

  llvm::BitVector Forced(G.size());
  const llvm::BitVector &Bearable = Safe ? *Safe : Forced;
  auto CanForce = [&](NodeId N) {
    return llvm::any_of(G.firings(N), [&](const Firing &F) {
      const Edge &E = Run.Net.edge(F.Transition);
      return MayUse(F) && Forced.test(F.Target) &&
             (!E.Guess || llvm::all_of(G.firings(N), [&](const Firing &Other) {
               const Edge &Rival = Run.Net.edge(Other.Transition);
               return !Rival.Guess || Rival.From != E.From ||
                      Rival.ChoicesBeforeGuess != E.ChoicesBeforeGuess ||
                      (MayUse(Other) && Bearable.test(Other.Target)) ||
                      (Safe && !Rival.GuessesMidway &&
                       givesUp(Other, budget::StepsToGiveUp));
             }));
    });
  };
  std::vector<NodeId> Queue = Goals.vec();
  for (const NodeId Goal : Goals)
    Forced.set(Goal);
  for (size_t Next = 0; Next < Queue.size(); ++Next)
    for (const NodeId Source : Sources[Queue[Next]])
      if (!Forced.test(Source) && CanForce(Source)) {
        Forced.set(Source);
        Queue.push_back(Source);
      }
  return Forced;
}

bool Routes::givesUp(const Firing &F, unsigned Steps) const {
  const Edge &E = Run.Net.edge(F.Transition);
  if (!E.Acts.empty() || E.Limit)
    return false;
  if (E.Ends != Ending::Pause)
    return E.Ends == Ending::Exit;
  const llvm::ArrayRef<Firing> Next = Run.graph().firings(F.Target);
  return Steps > 1 && !Next.empty() &&
         llvm::all_of(Next, [&](const Firing &Later) {
           return givesUp(Later, Steps - 1);
         });
}

llvm::BitVector Routes::aborting() const {
  const petri::Graph &G = Run.graph();
  llvm::BitVector Aborts(G.size());
  // Most firings lead to later nodes, so a few passes from the end will do.
  for (bool Changed = true; std::exchange(Changed, false);)
    for (NodeId N = G.size(); N-- > 0;) {
      if (Aborts.test(N))
        continue;
      bool Moves = false;
      bool Escapes = false;
      for (const Firing &F : G.firings(N)) {
        const Edge &E = Run.Net.edge(F.Transition);
        // A null pointer may be the doing of what was not followed.
        if (E.Ends == Ending::Abort && !E.Limit)
          Aborts.set(F.Target);
        if (!E.IsSpurious)
          (Aborts.test(F.Target) && !E.Limit ? Moves : Escapes) = true;
      }
      Aborts[N] = Moves && !Escapes;
      Changed |= Aborts.test(N);
    }
  return Aborts;
}

llvm::BitVector Routes::forcingIfLoopsEnd(llvm::ArrayRef<NodeId> Goals,
                                          petri::FiringFilter MayUse) const {
  const llvm::BitVector Refused = aborting();
  llvm::BitVector Safe(Run.graph().size(), true);
  for (unsigned Round = 0; Round < budget::AttractorRounds; ++Round) {
    llvm::BitVector Smaller = attract(Goals, MayUse, &Safe);
    const llvm::BitVector Before = std::exchange(Safe, Smaller);
    Safe |= Refused;
    if (Safe == Before || !Smaller.test(0))
      return Smaller;
  }
  return forcing(Goals, MayUse);
}

} // namespace wakeproof
