#include "usage-solver/sites/SiteAnalysis.h"

#include "usage-solver/sites/LockJudge.h"
#include "usage-solver/sites/WaitJudge.h"
#include "usage-solver/typing/UsageNotation.h"

namespace wakeproof::sites {

/// A call of a function that another file defines, if there is one.
static CodePoint findUnseenCall(const ProjectFacts &Facts) {
  for (const FunctionId F : Facts.Code.functions())
    if (Facts.Code.hasFlag(F, ir::Foreign))
      return Facts.Graph.callers(F).empty() ? CodePoint{F, 0}
                                            : Facts.Graph.callers(F).front();
  return {};
}

static std::string objectName(const TypedProject &Typed,
                              const NamedOperation &Site) {
  const ProjectFacts &Facts = Typed.Facts;
  const TermId Name = Site.Op.Name ? Site.Op.Name : Site.Op.Object;
  if (const ir::Symbol Variable = Facts.variableOf(Name))
    return Facts.Code.qualifiedName(Variable);
  const Term &Root = Facts.Table[Facts.Table.rootOf(Name)];
  const FunctionId F = Site.Point.Function;
  if (Root.Kind == TermKind::Parameter)
    return Facts.Code.parameterName(F, Root.Value).str();
  return Root.Kind == TermKind::Object
             ? Facts.Code.view()
                   .text(Facts.Code.instr({F, Root.Birth - 1}).Name)
                   .str()
             : "";
}

EntryResult analyzeSites(const ir::Module &M, Coverage Covers,
                         const SolverOptions &Options) {
  const TypedProject Typed(M, /*IsLibrary=*/Covers != Coverage::Program);
  const Project &Code = Typed.Facts.Code;
  EntryResult Result;
  if (Options.Dump == Stage::Types)
    printUsages(Typed, *Options.DumpStream);
  else if (Options.Dump == Stage::LockOrder)
    Typed.order().print(*Options.DumpStream);
  if (Options.Dump != Stage::None)
    return Result;
  for (const ir::Entry &E : M.Entries)
    if (E.Kind == ir::Entry::Main && Covers == Coverage::Program)
      Result.EntryPlace = Code.view().place(E.Loc);

  // Classes are made as they are asked for, and each must be judged.
  for (const NamedOperation &Site : Typed.sites().all())
    Typed.classes().of(Site);
  Result.Nestings = Typed.order().nestings();
  LockRuns Runs(Typed);
  LockJudge Locks(Runs, Options.ChecksCallbacks, Result.Witnesses);
  const CodePoint Unseen =
      Covers == Coverage::Project ? CodePoint() : findUnseenCall(Typed.Facts);
  if (Unseen)
    Locks.allowForOtherFiles(Unseen);
  Locks.propagate();
  const WaitJudge Waits(Runs, /*SeesAllCode=*/!Unseen, Result.Witnesses);

  for (const NamedOperation &Site : Typed.sites().all()) {
    const EventKind Kind = Site.Op.Kind;
    if (Kind > EventKind::Join)
      continue;
    const SiteLimit Limit =
        Kind == EventKind::Acquire ? Locks.limitOf(Site) : Waits.limitOf(Site);
    Result.Sites.push_back(
        {Kind == EventKind::Acquire ? SiteKind::Lock
         : Kind == EventKind::Join  ? SiteKind::Join
                                    : SiteKind::Wait,
         objectName(Typed, Site), Code.name(Site.Point.Function).str(),
         Code.place(Site.Point), Limit.Outcome, Limit.Reason,
         Limit.Where ? Code.place(Limit.Where) : SourcePlace()});
  }
  return Result;
}

} // namespace wakeproof::sites
