/// \file
/// A project's analysis in steps that other tools can distribute.

#include "analyzer/driver/Exchange.h"
#include "analyzer/driver/Paths.h"
#include "analyzer/tool/Commands.h"
#include "analyzer/tool/Output.h"
#include "analyzer/tool/SourceFlags.h"
#include "checks/AtomicFile.h"

using namespace llvm;
using namespace wakeproof;

/// "-" is standard output.
static Error writeOutput(StringRef Path, StringRef Bytes) {
  if (Path != "-")
    return writeFileAtomically(Path, Bytes);
  outs() << Bytes;
  return Error::success();
}

/// In the form that Make and Ninja read.
static std::string dependencyRule(StringRef Target,
                                  ArrayRef<std::string> Sources) {
  std::string Rule;
  auto AddName = [&](StringRef Name) {
    for (char C : Name) {
      if (C == ' ' || C == '#' || C == '$')
        Rule += C == '$' ? '$' : '\\';
      Rule += C;
    }
  };
  AddName(Target);
  Rule += ':';
  for (const std::string &Source : Sources) {
    Rule += " \\\n  ";
    AddName(Source);
  }
  return Rule + '\n';
}

int wakeproof::extractCommand(ArrayRef<const char *> Arguments) {
  CommandLine Line;
  SourceFlags Input(Arguments);
  ProjectFlags Project;
  RunFlags Running;
  cl::opt<std::string> Output("o", cl::value_desc("SUMMARY"),
                              cl::desc("Write the summary here"));
  cl::opt<std::string> Depfile(
      "depfile", cl::value_desc("FILE"),
      cl::desc("List the user's headers, for Make or Ninja"));
  if (std::optional<int> Status = Line.parse(
          Arguments,
          "Usage: wakeproof extract [OPTIONS] FILE -o SUMMARY [-- FLAGS]\n\n"
          "Writes what 'wakeproof link' needs to know of one file.\n",
          "  wakeproof extract -p build src/pool.cpp -o pool.wps\n"))
    return *Status;
  if (Input.files().size() != 1 || Output.empty())
    return fail(createStringError("'extract' takes one file and -o SUMMARY"));

  Settings With;
  std::optional<Database> Commands;
  if (Error E = Project.apply(Input.files().front(), With))
    return fail(std::move(E));
  if (Error E = Input.loadDatabase().moveInto(Commands))
    return fail(std::move(E));
  if (Error E = Running.apply(Arguments.front(), With))
    return fail(std::move(E));

  std::vector<Failure> Failures;
  Extraction Parsed = extractUnits(
      commandsFor(Input.files(), Commands ? &*Commands : nullptr,
                  Input.compilerFlags(), With.Analysis, Failures),
      parseOptionsFor(Extent::Project, 1, With.Analysis), With.Analysis.Run);
  if (Parsed.Units.empty())
    return printFailures(Failures.empty() ? Parsed.Failures : Failures);
  const Unit &U = Parsed.Units.front();
  if (!Depfile.empty())
    if (Error E = writeOutput(Depfile, dependencyRule(Output, U.UserFiles)))
      return fail(std::move(E));
  if (Error E = writeOutput(Output, encodeUnit(U)))
    return fail(std::move(E));
  return 0;
}

/// In the order of a single run, and with each source once.
static std::vector<Unit> readUnits(ArrayRef<std::string> Paths,
                                   const Settings &With,
                                   std::vector<Failure> &Failures) {
  std::vector<Unit> Units;
  std::string Release;
  for (const std::string &Path : Paths) {
    Expected<Unit> U = readUnit(Path, Release);
    if (!U)
      Failures.push_back({Path, toString(U.takeError())});
    else if (!With.Project.excludes(absolutePath(U->File, With.Style.Root)))
      Units.push_back(std::move(*U));
  }
  std::ranges::stable_sort(Units, {}, &Unit::File);
  auto Repeats = std::ranges::unique(Units, {}, &Unit::File);
  Units.erase(Repeats.begin(), Repeats.end());
  return Units;
}

int wakeproof::linkCommand(ArrayRef<const char *> Arguments) {
  CommandLine Line;
  cl::list<std::string> Paths(cl::Positional);
  ProjectFlags Project;
  RunFlags Running;
  SolverFlags Solver;
  ReportFlags Reporting;
  cl::opt<std::string> Share(
      "shard", cl::value_desc("I/N"), cl::init("1/1"),
      cl::desc("Take the I-th of N shares of the entries"));
  cl::opt<std::string> Output(
      "o", cl::value_desc("SHARD"),
      cl::desc("Write results for 'wakeproof merge', and no report"));
  if (std::optional<int> Status = Line.parse(
          Arguments,
          "Usage: wakeproof link [OPTIONS] SUMMARY...\n\n"
          "Analyzes the summaries from 'wakeproof extract' as one project.\n",
          "  wakeproof link *.wps\n"
          "  wakeproof link --shard=2/4 *.wps -o 2.shard\n"))
    return *Status;
  if (Paths.empty())
    return fail(createStringError("'link' takes at least one summary"));

  Settings With;
  SolveOptions &Solving = With.Analysis.Solving;
  Solving.Scope = Extent::Project;
  if (Error E = parseShard(Share).moveInto(Solving.Share))
    return fail(std::move(E));
  if (Error E = Project.apply("", With))
    return fail(std::move(E));
  if (Error E = Solver.apply(With))
    return fail(std::move(E));
  if (Error E = Reporting.apply(With))
    return fail(std::move(E));
  if (!With.NewBaseline.empty() && (Solving.Share.Count > 1 || !Output.empty()))
    return fail(createStringError("with shards, give --write-baseline to "
                                  "'wakeproof merge'"));
  if (Error E = Running.apply(Arguments.front(), With))
    return fail(std::move(E));

  std::vector<Failure> Unread;
  std::vector<Unit> Units = readUnits(*&Paths, With, Unread);
  Outcome Done = solveUnits(Units, Solving, With.Analysis.Run);
  append_range(Done.Failures, Unread);
  // Entries of other shards would look as if they no longer matched.
  if (Solving.Share.Count > 1)
    With.Covered.emplace();
  if (Output.empty())
    return printOutcome(std::move(Done), With);
  if (Error E = writeOutput(
          Output,
          encodeShard({Solving.Share, questionDigest(Units, Solving), Done})))
    return fail(std::move(E));
  return printFailures(Done.Failures);
}

int wakeproof::mergeCommand(ArrayRef<const char *> Arguments) {
  CommandLine Line;
  cl::list<std::string> Paths(cl::Positional);
  ProjectFlags Project;
  ReportFlags Reporting;
  OutputFlag Output;
  if (std::optional<int> Status = Line.parse(
          Arguments,
          "Usage: wakeproof merge [OPTIONS] SHARD...\n\n"
          "Makes one report of all shards from 'wakeproof link -o'.\n",
          "  wakeproof merge --format=sarif *.shard\n"))
    return *Status;
  if (Paths.empty())
    return fail(createStringError("'merge' takes at least one shard"));

  Settings With;
  if (Error E = Project.apply("", With))
    return fail(std::move(E));
  if (Error E = Output.apply(With))
    return fail(std::move(E));
  if (Error E = Reporting.apply(With))
    return fail(std::move(E));
  Expected<Outcome> Done = mergeShards(*&Paths);
  if (!Done)
    return fail(Done.takeError());
  return printOutcome(std::move(*Done), With);
}
