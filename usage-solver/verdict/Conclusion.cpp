#include "usage-solver/verdict/Conclusion.h"

#include "petri/Dot.h"
#include "petri/Pnml.h"
#include "usage-solver/calculus/ForkRule.h"
#include "usage-solver/calculus/Notation.h"
#include "usage-solver/encode/Export.h"
#include "usage-solver/verdict/Waits.h"

namespace wakeproof {

template <class T> static void sortUniquely(std::vector<T> &List) {
  llvm::sort(List);
  List.erase(llvm::unique(List), List.end());
}

void collectCode(const Program &P, EntryResult &Result) {
  llvm::DenseSet<ir::Symbol> Seen;
  for (const Routine &R : P.Routines)
    if (R.isUsers() && Seen.insert(R.Source->Loc.File).second)
      Result.Files.push_back(P.View->text(R.Source->Loc.File).str());
  sortUniquely(Result.Files);
  Result.UnreachedWaits = waitsIn(P);
}

void collect(SearchDriver &Done, EntryResult &Result) {
  const Exploration &Run = Done.exploration();
  llvm::append_range(Result.Witnesses, Done.Witnesses);
  Result.Markings += Done.Markings;
  Result.StoppedEarly |= !Done.isComplete();
  std::vector<StateId> States;
  for (const Offer &Known : Run.Transitions.offers())
    States.push_back(Known.From);
  llvm::append_range(Result.Waits, waitsAmong(Run.Transitions, States));
  sortUniquely(Result.Waits);
}

void conclude(EntryResult &Result, const std::optional<Caveat> &Worst) {
  llvm::erase_if(Result.UnreachedWaits, [&](const SourcePlace &Wait) {
    return llvm::is_contained(Result.Waits, Wait);
  });
  if (!Result.Witnesses.empty()) {
    Result.Outcome = Verdict::Deadlock;
    Result.Reason = Result.Witnesses.front().Kind == Fault::ForkCycle
                        ? "a fork breaks the fork rule"
                        : "a schedule ends with a thread stuck";
  } else if (Worst) {
    Result.Outcome = Worst->Limit;
    Result.Reason = Worst->Reason;
    Result.ReasonPlace = Worst->Place;
  } else {
    Result.Outcome = Verdict::Proved;
    Result.Reason = "no schedule and no input gets a thread stuck";
  }
}

void inspect(SearchDriver &Done, const SolverOptions &Options,
             EntryResult &Result) {
  Exploration &Run = Done.exploration();
  if (Options.Strict)
    llvm::append_range(Result.Witnesses, checkForkRule(Run));
  if (!Options.DumpStream)
    return;
  llvm::raw_ostream &OS = *Options.DumpStream;
  if (Options.Dump == Stage::Slice)
    print(Run.program(), OS);
  else if (Options.Dump == Stage::Usages)
    printUsages(UsageGraph(Run), Run.Context.Names, OS);
  else if (Options.Dump == Stage::Pnml)
    petri::writePnml(exportNet(Run.Net, Run.graph(), Run.Start), OS);
  else if (Options.Dump == Stage::Dot)
    petri::writeDot(exportNet(Run.Net, Run.graph(), Run.Start), OS);
}

std::string pastBudget(uint64_t Markings) {
  return "the search stopped at its budget of " + std::to_string(Markings) +
         " markings; a larger budget would help";
}

} // namespace wakeproof
