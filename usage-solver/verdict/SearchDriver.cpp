#include "usage-solver/verdict/SearchDriver.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/verdict/Routes.h"
#include "usage-solver/verdict/WitnessBuilder.h"

namespace wakeproof {

using petri::Firing;

void keepWorse(std::optional<Caveat> &Worst, const Caveat &Other) {
  assert(Other.Limit == Verdict::Unknown || Other.Limit == Verdict::Bounded);
  if (!Worst || Other.Limit < Worst->Limit)
    Worst = Other;
}

void SearchDriver::restart() {
  Run.reset();
  Run = std::make_unique<Exploration>(Context, Arguments);
  Version = Context.Learnt.Version;
  Limit = 0;
  Judged.clear();
  Stalls.emplace(*Run);
  Cases.clear();
  Unreported.reset();
}

void SearchDriver::searchUpTo(uint64_t MaxMarkings) {
  if (!Run || Version != Context.Learnt.Version)
    restart();
  while (!Run->isComplete() && Limit < MaxMarkings &&
         Cost < MaxMarkings * budget::RestartFactor &&
         (Witnesses.empty() || Limit < budget::EnoughWithFinding)) {
    Limit = std::min(std::max(budget::FirstRound, Limit * budget::RoundGrowth),
                     MaxMarkings);
    const size_t Before = Run->graph().size();
    const uint64_t CostBefore = Run->cost();
    const bool IsSound = Run->advance(Limit);
    Cost += Run->cost() - CostBefore;
    Markings += Run->graph().size() - Before;
    if (!IsSound) {
      restart();
      continue;
    }
    judgeComponents();
    buildWitnesses();
  }
}

void SearchDriver::judgeComponents() {
  assert(Version == Context.Learnt.Version && "the graph may lack schedules");
  const auto Components = Run->graph().terminalComponents(
      [&](const Firing &F) { return !Run->Net.edge(F.Transition).IsSpurious; });
  for (const std::vector<NodeId> &Component : Components) {
    if (!Judged.insert(Component.front()))
      continue;
    record(Component.front(),
           assignBlame(*Run, buildWaitForGraph(*Run, Component)));
  }
  // A process of the calculus ends only with its last thread.
  if (Context.EntryKind != ir::Entry::Process)
    Stalls->run([&](NodeId First, Blame Verdict) {
      record(First, std::move(Verdict));
    });
}

void SearchDriver::record(NodeId First, Blame Verdict) {
  if (Verdict.Unreported)
    keepWorse(Unreported, *Verdict.Unreported);
  if (!Verdict.Found)
    return;
  Case &Same = Cases[Verdict.Found->Identity];
  if (Same.Nodes.size() < budget::HangsPerCause) {
    Same.Nodes.push_back(First);
    Same.Hangs.push_back(std::move(*Verdict.Found));
  }
}

void SearchDriver::doubt(const Caveat &Why) {
  keepWorse(Doubt,
            {Verdict::Unknown,
             "whether a thread hangs depends on " + Why.Reason, Why.Place});
}

void SearchDriver::buildWitnesses() {
  Witnesses.clear();
  Doubt.reset();
  Routes Ways(*Run);
  Routes WaysToDeadlocks(*Run, /*PassesConstructs=*/true);
  for (const Case &Same : llvm::make_second_range(Cases)) {
    const Routes::Route Way =
        (llvm::all_of(Same.Hangs, isDeadlock) ? WaysToDeadlocks : Ways)
            .find(Same.Nodes);
    const Hang &Found = Same.Hangs[Way.Goal];
    if (Way.Doubt)
      doubt(*Way.Doubt);
    else if (std::optional<Witness> W =
                 witnessOfHang(*Run, Found, Way.Path,
                               loopThrough(Same.Nodes[Way.Goal], Found)))
      Witnesses.push_back(std::move(*W));
    else
      doubt({Verdict::Unknown, "a schedule that does not replay"});
  }
  // What a synthesized client gets wrong is not the fault of the class.
  if (Context.EntryKind != ir::Entry::Client)
    buildMisuseWitnesses(Ways);
}

void SearchDriver::buildMisuseWitnesses(Routes &Ways) {
  struct MisuseFirings {
    std::vector<NodeId> Nodes;
    std::vector<TransitionId> Moves;
  };
  std::map<std::pair<ir::Location, ir::MisuseKind>, MisuseFirings> ByPlace;
  for (NodeId N = 0; N < Run->graph().size(); ++N)
    for (const Firing &F : Run->graph().firings(N)) {
      const Edge &E = Run->Net.edge(F.Transition);
      if (Run->Net.move(F.Transition).Ends != Misused)
        continue;
      if (E.Guess || E.IsBlind || E.SkipsConstruct) {
        doubt(E.Guess ? *E.Guess : *E.Limit);
        continue;
      }
      MisuseFirings &Same = ByPlace[{E.MisuseAt, E.Misuse}];
      Same.Nodes.push_back(N);
      Same.Moves.push_back(F.Transition);
    }
  for (const MisuseFirings &Same : llvm::make_second_range(ByPlace)) {
    Routes::Route Way = Ways.find(Same.Nodes);
    Way.Path.push_back(Same.Moves[Way.Goal]);
    if (Way.Doubt)
      doubt(*Way.Doubt);
    else if (std::optional<Witness> W = witnessOfMisuse(*Run, Way.Path))
      Witnesses.push_back(std::move(*W));
    else
      doubt({Verdict::Unknown, "a schedule that does not replay"});
  }
}

/// A short way round the component of \p N, in which the culprit moves.
std::vector<TransitionId> SearchDriver::loopThrough(NodeId N,
                                                    const Hang &Found) const {
  const Waiter &Culprit = Found.Waiters[Found.Stuck.front()];
  if (Culprit.Blocked.Kind != Obstacle::Loop)
    return {};
  const petri::Graph &G = Run->graph();
  auto IsReal = [&](const Firing &F) {
    return !Run->Net.edge(F.Transition).IsSpurious;
  };
  const petri::ShortestPaths Out(G, N, IsReal);
  std::vector<std::pair<NodeId, Firing>> Moves;
  for (NodeId At = 0; At < G.size(); ++At)
    for (const Firing &F : G.firings(At))
      if (Out.reaches(At) && IsReal(F) &&
          Run->Net.edge(F.Transition).From == Culprit.State)
        Moves.emplace_back(At, F);
  llvm::stable_sort(Moves, [&](const auto &A, const auto &B) {
    return Out.distance(A.first) < Out.distance(B.first);
  });
  for (const auto &[From, Own] : Moves) {
    // An input may lead out of the component.
    const petri::ShortestPaths Back(G, Own.Target, IsReal);
    if (!Back.reaches(N))
      continue;
    std::vector<TransitionId> Loop = Out.pathTo(From);
    Loop.push_back(Own.Transition);
    llvm::append_range(Loop, Back.pathTo(N));
    return Loop;
  }
  return {};
}

std::optional<Caveat> SearchDriver::worstCaveat() const {
  std::optional<Caveat> Worst = Run->program().Unseen;
  for (const EdgeId Id : Run->firedEdges())
    if (const Edge &E = Run->Transitions.edge(Id); E.Limit)
      keepWorse(Worst, *E.Limit);
  for (const std::optional<Caveat> &Other :
       {Doubt, Unreported, doubtAboutEndings(), Run->program().Assumed})
    if (Other)
      keepWorse(Worst, *Other);
  return Worst;
}

/// A caveat if a complete search is clean only because its runs abort, are cut
/// off, or leave a loop by a guess.
std::optional<Caveat> SearchDriver::doubtAboutEndings() const {
  if (!isComplete())
    return std::nullopt;
  const Caveat *Guess = nullptr;
  for (const EdgeId Id : Run->firedEdges())
    if (const Edge &E = Run->Transitions.edge(Id); E.Guess && !Guess)
      Guess = E.Guess.get();
  const bool EndsCall = llvm::any_of(Run->firedEdges(), [&](EdgeId Id) {
    const Edge &E = Run->Transitions.edge(Id);
    return E.EndsCall &&
           Run->Transitions.States.info(E.From).Group != FirstThread;
  });
  bool EndsWell = false;
  for (const NodeId N : Judged) {
    const petri::Tokens Last = Run->Search.marking(N);
    if (Last == petri::Tokens{CutOff})
      return Caveat{Verdict::Bounded, "some runs were cut off"};
    EndsWell |= Last != petri::Tokens{Aborted};
  }
  // A class may abort on purpose when a synthesized client destroys it, so it
  // is enough that some call has returned.
  if (!EndsWell && (Context.EntryKind != ir::Entry::Client || !EndsCall))
    return Caveat{Verdict::Unknown,
                  "every run ends in an abort or an uncaught exception"};
  if (!Guess)
    return std::nullopt;

  // A loop that only a guess can leave is not shown to end.
  const llvm::BitVector Settles =
      Routes(*Run).forcing(Judged.getArrayRef(), [&](const Firing &F) {
        return !Run->Net.edge(F.Transition).IsSpurious;
      });
  for (NodeId N = 0; N < Settles.size(); ++N)
    if (!Settles.test(N))
      for (const Firing &F : Run->graph().firings(N))
        if (const Edge &E = Run->Net.edge(F.Transition);
            E.Guess && Settles.test(F.Target))
          return Caveat{Verdict::Bounded,
                        "a loop is taken to end although it tests " +
                            E.Guess->Reason,
                        E.Guess->Place};
  return std::nullopt;
}

} // namespace wakeproof
