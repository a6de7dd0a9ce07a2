#include "usage-solver/Solver.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/SchedulerComparison.h"
#include "usage-solver/clients/Clients.h"
#include "usage-solver/proof/Clusters.h"
#include "usage-solver/proof/Unbounded.h"
#include "usage-solver/slice/Harness.h"
#include "usage-solver/verdict/Conclusion.h"
#include "usage-solver/verdict/Starvation.h"

namespace wakeproof {

namespace {

class ProgramJudge {
public:
  ProgramJudge(ModuleView &View, const ir::Entry &E,
               const SolverOptions &Options, EntryResult &Result)
      : Options(Options), Result(Result),
        Code(slice(View, addProgramHarness(View, E), !Options.Policy.isAny())),
        Context(Code, E.Kind, Options.Policy) {
    startSearch();
    Context.Mode.Unreduced |= !Options.Reduce;
  }

  void run() {
    collectCode(Code, Result);
    const bool MayProve = Options.Reduce && !Context.Mode.OneAction &&
                          !Code.Unseen && !Code.Assumed;
    // The fork rule and the dumps are about the whole net.
    const bool MayReshape = !Options.Strict && !Options.DumpStream;
    const bool MaySplit = MayProve && MayReshape;
    if (MaySplit && proveInClusters(budget::ThreadsForClustersFirst))
      return;
    Whole->searchUpTo(std::min(budget::BeforeProofs, Options.MaxMarkings));
    if (MayReshape && !Whole->isComplete() && Whole->Witnesses.empty() &&
        elideLocks()) {
      if (MaySplit && proveInClusters(budget::ThreadsForClustersFirst))
        return;
      Whole->searchUpTo(std::min(budget::BeforeProofs, Options.MaxMarkings));
    }
    const bool IsOpen = !Whole->isComplete() && Whole->Witnesses.empty() &&
                        !Whole->worstCaveat();
    if (MayProve &&
        (IsOpen ? proveUnbounded(Whole->exploration()) : proveFolded()))
      return finish(std::nullopt,
                    "an invariant covers any number of threads and items");
    if (IsOpen && MaySplit && proveInClusters(2))
      return;

    Whole->searchUpTo(Options.MaxMarkings);
    std::optional<Caveat> Worst = Whole->worstCaveat();
    if (!Whole->isComplete() && (!Worst || Worst->Limit != Verdict::Unknown))
      Worst = {Verdict::Bounded, pastBudget(Options.MaxMarkings)};
    finish(Worst);
  }

private:
  void startSearch() {
    Result.Markings += Whole ? Whole->Markings : 0;
    Whole.emplace(Context, llvm::ArrayRef<int64_t>());
  }

  /// Starts again without the locks that order nothing, if there are any.
  bool elideLocks() {
    if (Context.Mode.Unreduced || Context.Mode.OneAction ||
        !Options.Policy.isAny() ||
        !llvm::is_contained(llvm::make_second_range(Context.Learnt.NeededLocks),
                            false))
      return false;
    Context.Mode.ElidesLocks = true;
    startSearch();
    return true;
  }

  /// Lifts the bound on a count that says how many threads there are.
  bool proveFolded() {
    const std::optional<Caveat> Worst = Whole->worstCaveat();
    if (!Whole->Witnesses.empty() || !Worst || Worst->Limit != Verdict::Bounded)
      return false;
    SearchContext Folded(Code, Context.EntryKind);
    Folded.Mode.Folds = true;
    SearchDriver Start(Folded, {});
    Start.searchUpTo(std::min(budget::BeforeProofs, Options.MaxMarkings));
    return Start.Witnesses.empty() && !Start.worstCaveat() &&
           proveUnbounded(Start.exploration());
  }

  bool proveInClusters(unsigned MinThreads) {
    std::optional<ClusterProof> Proof =
        proveByClusters(Context, MinThreads, Options.MaxMarkings);
    if (!Proof)
      return false;
    Result.Markings += Whole->Markings + Proof->Markings;
    Result.Waits = std::move(Proof->Waits);
    conclude(Result, Code.Missing);
    if (Code.Missing)
      return true;
    Result.Reason += "; decided in " + std::to_string(Proof->Clusters) +
                     (Proof->Clusters == 1 ? " cluster" : " clusters");
    return true;
  }

  void finish(std::optional<Caveat> Worst, llvm::StringRef How = "") {
    // The reason for unseen code names all missing functions already.
    if (Code.Missing && !Code.Unseen) {
      if (Worst && Worst->Limit <= Code.Missing->Limit)
        Worst->Reason += "; " + Code.Missing->Reason;
      else
        Worst = Code.Missing;
    }
    collect(*Whole, Result);
    inspect(*Whole, Options, Result);
    conclude(Result, Worst);
    if (Result.Outcome == Verdict::Proved && !How.empty())
      Result.Reason += "; " + How.str();
  }

  const SolverOptions &Options;
  EntryResult &Result;
  const Program Code;
  SearchContext Context;
  std::optional<SearchDriver> Whole;
};

} // namespace

EntryResult solve(const ir::Module &M, const ir::Entry &E,
                  const SolverOptions &Options) {
  ModuleView View(M);
  EntryResult Result{View.text(E.Name).str(), View.place(E.Loc)};
  if (E.Kind == ir::Entry::Client)
    solveClients(View, E, Options, Result);
  else
    ProgramJudge(View, E, Options, Result).run();
  if (Options.ExplainSchedulers)
    explainSchedulers(M, E, Options, Result);
  if (Options.Fairness && !Result.Entry.empty())
    addStarvation(View, E, Options, Result);
  limitToScheduler(Options.Policy, Result);
  assert((Result.Outcome == Verdict::Deadlock) == !Result.Witnesses.empty());
  return Result;
}

} // namespace wakeproof
