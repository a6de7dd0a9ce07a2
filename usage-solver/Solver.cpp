#include "usage-solver/Solver.h"

#include "usage-solver/clients/Clients.h"
#include "usage-solver/clients/Harness.h"
#include "usage-solver/verdict/Summary.h"

namespace wakeproof {

static void solveProgram(ModuleView &View, const ir::Entry &E,
                         const SolverOptions &Options, EntryResult &Result) {
  const Program Code = slice(View, addProgramHarness(View, E), false);
  Subject Of(Code, E.Is);
  Of.Learnt.Unreduced = !Options.Reduce;
  Inquiry Whole(Of, {});
  Whole.pursue(Options.MaxMarkings);
  collect(Whole, Result);
  std::optional<Caveat> Worst = Whole.worstCaveat();
  if (!Whole.isComplete() && (!Worst || Worst->Limit != Verdict::Unknown))
    Worst = {Verdict::Bounded, pastBudget(Options.MaxMarkings)};
  conclude(Result, Worst);
  dump(Whole, Options);
}

EntryResult solve(const ir::Module &M, const ir::Entry &E,
                  const SolverOptions &Options) {
  ModuleView View(M);
  EntryResult Result{View.text(E.Name).str(), View.place(E.Loc)};
  if (E.Is == ir::Entry::Client)
    solveClients(View, E, Options, Result);
  else
    solveProgram(View, E, Options, Result);
  return Result;
}

} // namespace wakeproof
