#include "analyzer/driver/Pipeline.h"

#include "analyzer/driver/Paths.h"
#include "checks/ResultJson.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Regex.h"

#include <set>

using namespace llvm;
using namespace wakeproof;

static Error addModel(const ModelRecord &Model, ApiTable &Table) {
  std::map<std::string, std::string> Fields = Model.Fields;
  auto Take = [&](const char *Key) {
    auto Field = Fields.extract(Key);
    return Field ? Field.mapped() : "";
  };
  if (Error E = Table.add(Model.Function, Model.Effect, Take("object"),
                          Take("mutex"), Take("success")))
    return E;
  if (Fields.empty())
    return Error::success();
  return createStringError("unknown key '" + Fields.begin()->first +
                           "'; a model has function, effect, object, mutex and "
                           "success");
}

static Error choosePolicies(StringRef Scheduler, StringRef Fairness,
                            SolverOptions &Options) {
  if (!Scheduler.empty())
    if (Error E = parseScheduler(Scheduler).moveInto(Options.Policy))
      return E;
  return Fairness.empty() ? Error::success()
                          : parseFairness(Fairness).moveInto(Options.Fairness);
}

Error wakeproof::applyConfig(const Config &Settings, AnalysisOptions &Options) {
  Options.Solving.Settings = &Settings;
  if (Settings.MaxMarkings)
    Options.Solving.Solver.MaxMarkings = *Settings.MaxMarkings;
  CheckFilter Checks;
  // Whoever reports findings also reports a wrong glob.
  consumeError(Checks.apply(Settings.Checks));
  Options.Solving.Solver.ChecksCallbacks =
      Checks.isEnabled(Fault::CallbackUnderLock);
  if (Error E = choosePolicies(Settings.Scheduler, Settings.Fairness,
                               Options.Solving.Solver))
    return E;
  for (const ModelRecord &Model : Settings.Models)
    if (Error E = addModel(Model, Options.UserModels))
      return createStringError(
          Model.Place.File + ":" + Twine(Model.Place.Line) + ":" +
          Twine(Model.Place.Column) + ": error: " + toString(std::move(E)));
  return Error::success();
}

ParseOptions wakeproof::parseOptionsFor(Extent Scope, size_t NumFiles,
                                        const AnalysisOptions &Options) {
  ParseOptions Parsing;
  if (Scope == Extent::Project)
    Parsing.Entries = LowerOptions::Everything;
  Parsing.KeepExternal = Scope == Extent::Project || NumFiles > 1;
  if (!Options.UserModels.empty())
    Parsing.UserModels = &Options.UserModels;
  Parsing.SourceRoot = Options.Solving.SourceRoot;
  return Parsing;
}

std::vector<Command> wakeproof::commandsFor(ArrayRef<std::string> Files,
                                            const Database *Project,
                                            ArrayRef<std::string> Flags,
                                            const AnalysisOptions &Options,
                                            std::vector<Failure> &Failures) {
  std::vector<Command> Commands;
  StringSet<> Seen;
  for (const std::string &File : Files) {
    std::string Canonical = canonicalPath(File);
    if (!Seen.insert(Canonical).second)
      continue;
    std::string Name(relativePath(Canonical, Options.Solving.SourceRoot));
    if (Expected<Command> C =
            Project ? Project->commandFor(File) : commandFromFlags(File, Flags))
      Commands.push_back(std::move(*C));
    else
      Failures.push_back({Name, Name + ": error: " + toString(C.takeError())});
  }
  return Commands;
}

static void extractInto(Parses &Parsed, ArrayRef<Command> Commands,
                        const RunOptions &Run, const FileSystemRef &Files) {
  Extraction New = extractUnits(Commands, Parsed.Parsing, Run, Files);
  std::ranges::move(New.Units, std::back_inserter(Parsed.Units));
  append_range(Parsed.Failures, New.Failures);
}

static void parseFiles(ArrayRef<std::string> Files, const Database *Project,
                       ArrayRef<std::string> Flags,
                       const AnalysisOptions &Options, Parses &Parsed) {
  std::vector<Command> Commands =
      commandsFor(Files, Project, Flags, Options, Parsed.Failures);
  Parsed.Parsing = parseOptionsFor(Parsed.Scope, Commands.size(), Options);
  extractInto(Parsed, Commands, Options.Run, Options.Files);
  append_range(Parsed.Commands, Commands);
}

static Outcome solveParses(const Parses &Parsed,
                           const AnalysisOptions &Options) {
  SolveOptions Solving = Options.Solving;
  Solving.Scope = Parsed.Scope;
  Focus Scope = focusOn(Solving.Focus, Parsed.Units, Solving.SourceRoot);
  if (!Solving.Focus.empty() && Scope.Named.empty())
    return {.Failures = Parsed.Failures, .IsVacuous = true};
  Solving.Focus = Scope.Affected;
  Outcome Result = solveUnits(Parsed.Units, Solving, Options.Run);
  Result.Scope = std::move(Scope);
  ArrayRef<Failure> Failures = Parsed.Failures;
  // Nothing need call the missing part: its static objects may block, and it
  // may keep any lock.
  const auto Limit = [&](auto &Item, Verdict Outcome) {
    if (Failures.empty() || Item.Outcome <= Outcome)
      return;
    Item.Outcome = Outcome;
    Item.Reason = "'" + Failures.front().File +
                  "' is part of the program, and could not be analyzed";
    Item.ReasonPlace = {};
  };
  for (EntryResult &Entry : Result.Results) {
    if (Parsed.Scope == Extent::Program)
      Limit(Entry, Verdict::Unknown);
    for (SiteResult &Site : Entry.Sites)
      Limit(Site, Verdict::Bounded);
  }
  Result.Failures.insert(Result.Failures.begin(), Failures.begin(),
                         Failures.end());
  return Result;
}

Outcome wakeproof::analyzeProgram(ArrayRef<std::string> Files,
                                  const Database *Project,
                                  ArrayRef<std::string> Flags,
                                  const AnalysisOptions &Options,
                                  Parses *Kept) {
  Parses Parsed{Extent::Program};
  parseFiles(Files, Project, Flags, Options, Parsed);
  Outcome Result = solveParses(Parsed, Options);
  if (Kept)
    *Kept = std::move(Parsed);
  return Result;
}

Outcome wakeproof::analyzeProject(const Database &Project,
                                  const AnalysisOptions &Options,
                                  Parses *Kept) {
  Parses Parsed{Extent::Project};
  std::vector<std::string> Files = Project.files();
  if (const Config *Settings = Options.Solving.Settings)
    erase_if(Files, [&](StringRef File) { return Settings->excludes(File); });
  parseFiles(Files, &Project, {}, Options, Parsed);

  StringSet<> Covered;
  Covered.insert(Files.begin(), Files.end());
  for (const Unit &U : Parsed.Units)
    Covered.insert(U.UserFiles.begin(), U.UserFiles.end());
  Files = Options.Solving.Focus;
  erase_if(Files, [&](StringRef File) {
    return Covered.contains(File) || sys::fs::is_directory(File);
  });
  parseFiles(Files, &Project, {}, Options, Parsed);

  // The order that `link` uses too.
  std::ranges::sort(Parsed.Units, {}, &Unit::File);
  Outcome Result = solveParses(Parsed, Options);
  if (Kept)
    *Kept = std::move(Parsed);
  return Result;
}

Outcome wakeproof::analyzeAgain(Parses Parsed, const Buffers &Edited,
                                const AnalysisOptions &Options) {
  StringMap<size_t> Order;
  StringSet<> Stale;
  for (auto [Index, U] : enumerate(Parsed.Units)) {
    Order[U.File] = Index;
    if (any_of(U.UserFiles,
               [&](const std::string &File) { return Edited.contains(File); }))
      Stale.insert(U.File);
  }
  erase_if(Parsed.Units, [&](const Unit &U) { return Stale.contains(U.File); });
  erase_if(Parsed.Commands, [&](const Command &C) {
    return !Stale.contains(relativePath(C.File, Parsed.Parsing.SourceRoot));
  });
  extractInto(Parsed, Parsed.Commands, Options.Run,
              createBufferFileSystem(Edited, Options.Files));
  std::ranges::sort(Parsed.Units, {},
                    [&](const Unit &U) { return Order.lookup(U.File); });
  return solveParses(Parsed, Options);
}

/// The words of the first error in a compiler's output.
static std::string firstErrorIn(StringRef Message) {
  std::string Plain = Message.str();
  Regex Color("\x1b\\[[0-9;]*m");
  Plain.resize(std::min(Plain.size(), Plain.find('\n', Plain.find("error: "))));
  while (Color.match(Plain))
    Plain = Color.sub("", Plain);
  StringRef Words = StringRef(Plain).split("error: ").second;
  return Words.empty() ? Plain : Words.str();
}

Report wakeproof::reportOf(Outcome Done, const SolveOptions &Solving,
                           Sources &Files, ReportOptions Options) {
  const Focus &On = Done.Scope;
  const auto IsExcluded = [&](const auto &Item) {
    return Solving.Settings && Solving.Settings->excludes(Item.Place.File);
  };
  std::set<std::pair<std::string, SourcePlace>> EntriesInFocus;
  std::vector<SiteResult> Sites;
  for (EntryResult &Result : Done.Results) {
    bool Touches = On.Named.empty();
    forEachFileName(Result, [&](std::string &File) {
      File = absolutePath(File, Solving.SourceRoot);
      Touches = Touches || binary_search(On.Affected, File);
    });
    // An analysis that stopped early does not know all that it touches.
    if (Touches || Result.Outcome == Verdict::Unknown)
      EntriesInFocus.emplace(Result.Entry, Result.EntryPlace);
    append_range(Sites, Result.Sites);
  }
  Options.Keep = [&, Keep = std::move(Options.Keep)](const Finding &F) {
    return concerns(F, On, Sites, Files) &&
           !(IsExcluded(F) && all_of(F.Parts, IsExcluded)) &&
           (!Keep || Keep(F));
  };
  if (Options.ConfirmFix)
    Options.ConfirmFix = [&, Confirm = std::move(Options.ConfirmFix)](
                             const Finding &F, const Fix &Proposal) {
      return none_of(Proposal.Edits, IsExcluded) && Confirm(F, Proposal);
    };
  Report Result = makeReport(Done.Results, Files, Options);
  Result.IsVacuous = Done.IsVacuous;
  erase_if(Result.Verdicts, [&](const EntryVerdict &V) {
    return !EntriesInFocus.contains({V.Entry, V.Place}) &&
           none_of(Result.Findings,
                   [&](const Finding &F) { return F.Entry == V.Entry; });
  });
  erase_if(Result.Sites, [&](const SiteResult &Site) {
    return IsExcluded(Site) ||
           !(On.Named.empty() || binary_search(On.Named, Site.Place.File));
  });
  for (const Failure &F : Done.Failures)
    Result.Failures.push_back(
        {absolutePath(F.File, Solving.SourceRoot), firstErrorIn(F.Message)});
  return Result;
}
