#include "usage-solver/verdict/Summary.h"

#include "petri/Dot.h"
#include "petri/Pnml.h"
#include "usage-solver/encode/Export.h"
#include "usage-solver/slice/Relevance.h"

namespace wakeproof {

template <class T> static void sortUniquely(std::vector<T> &List) {
  llvm::sort(List);
  List.erase(llvm::unique(List), List.end());
}

void collect(Inquiry &Done, EntryResult &Result) {
  const Exploration &Run = Done.exploration();
  const Program &P = Run.program();
  llvm::append_range(Result.Witnesses, Done.Witnesses);
  Result.Markings += Done.Markings;

  llvm::DenseSet<Site> Waits;
  for (const EdgeId Id : Run.firedEdges()) {
    const StateId To = Run.Usages.edge(Id).To;
    if (To == NoState)
      continue;
    const Site At = Run.Usages.States.summary(To).At;
    if ((P.Code[At].Is != ir::Op::Wait) || !Waits.insert(At).second)
      continue;
    if (const Site Shown = userSite(P, Run.Usages.States.load(To).Frames);
        Shown != NoSite)
      Result.Waits.push_back(P.View->place(P.Code[Shown].Loc));
  }
  for (const Routine &R : P.Routines)
    if (R.isUsers())
      Result.Files.push_back(P.View->text(R.Source->Loc.File).str());
  sortUniquely(Result.Waits);
  sortUniquely(Result.Files);
}

void conclude(EntryResult &Result, const std::optional<Caveat> &Worst) {
  if (!Result.Witnesses.empty()) {
    Result.Is = Verdict::Deadlock;
    Result.Reason = "a schedule ends with a thread stuck";
  } else if (Worst) {
    Result.Is = Worst->Limit;
    Result.Reason = Worst->Reason;
    Result.ReasonPlace = Worst->Place;
  } else {
    Result.Is = Verdict::Proved;
    Result.Reason = "no schedule and no input gets a thread stuck";
  }
}

void dump(Inquiry &Done, const SolverOptions &Options) {
  if (!Options.DumpStream)
    return;
  const Exploration &Run = Done.exploration();
  llvm::raw_ostream &OS = *Options.DumpStream;
  if (Options.Dump == Stage::Slice)
    print(Run.program(), OS);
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
