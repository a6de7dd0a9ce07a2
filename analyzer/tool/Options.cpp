#include "analyzer/tool/Options.h"

#include "analyzer/driver/Paths.h"
#include "analyzer/driver/Version.h"
#include "analyzer/tool/Output.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Signals.h"
#include "llvm/Support/Threading.h"

using namespace llvm;
using namespace wakeproof;

CommandLine::CommandLine() {
  // LLVM registers some of its options on first use.
  cl::getRegisteredOptions();
  cl::ResetCommandLineParser();
}

static void printHelp(StringRef Introduction, StringRef Examples) {
  std::map<StringRef, const cl::Option *> Sorted;
  for (const auto &Option : cl::getRegisteredOptions())
    Sorted.emplace(Option.second->ArgStr, Option.second);
  constexpr unsigned Column = 26;
  outs() << Introduction << "\nOptions:\n";
  for (auto [Name, Option] : Sorted) {
    bool IsShort = Name.size() == 1;
    std::string Spelling = ((IsShort ? "  -" : "  --") + Name).str();
    if (!Option->ValueStr.empty())
      Spelling += ((IsShort ? " " : "=") + Option->ValueStr).str();
    for (StringRef Line : split(Option->HelpStr, '\n'))
      outs() << left_justify(std::exchange(Spelling, ""), Column) << Line
             << '\n';
  }
  outs() << "\nExamples:\n" << Examples;
}

/// Whether \p Word is no option of ours, and looks like one of a compiler.
static bool isCompilerFlag(StringRef Word) {
  if (cl::getRegisteredOptions().contains(Word.ltrim('-').split('=').first))
    return false;
  static constexpr StringLiteral Prefixes[] = {
      "-I",   "-D",    "-U",       "-W",        "-O",       "-L",
      "-l",   "-f",    "-m",       "-g",        "-x",       "-i",
      "-std", "--std", "-pthread", "-pedantic", "--target", "--sysroot"};
  return Word == "-c" || Word == "-w" ||
         any_of(Prefixes,
                [&](StringRef Prefix) { return Word.starts_with(Prefix); });
}

std::optional<int> CommandLine::parse(ArrayRef<const char *> Arguments,
                                      StringRef Introduction,
                                      StringRef Examples) const {
  cl::opt<bool> Help("help", cl::desc("Show this text"));
  bool WantsHelp = is_contained(Arguments, StringRef("-h"));
  // Only the commands that take a compile database also take compiler flags.
  if (const auto *Flag = find_if(drop_begin(Arguments), isCompilerFlag);
      !WantsHelp && Flag != Arguments.end() &&
      cl::getRegisteredOptions().contains("p"))
    return fail(
        createStringError("'" + Twine(*Flag) +
                          "' looks like a compiler flag; those go after "
                          "'--', as in: wakeproof FILE -- " +
                          *Flag));
  if (!WantsHelp &&
      !cl::ParseCommandLineOptions(static_cast<int>(Arguments.size()),
                                   Arguments.data(), "", &errs()))
    return FailureStatus;
  if (!WantsHelp && !Help)
    return std::nullopt;
  printHelp(Introduction, Examples);
  return 0;
}

template <class Value>
static Expected<Value>
choose(const cl::opt<std::string> &Option,
       std::initializer_list<std::pair<StringRef, Value>> Choices) {
  for (const auto &[Name, Choice] : Choices)
    if (Name == Option.getValue())
      return Choice;
  return createStringError("unknown value '" + Option.getValue() + "' for --" +
                           Option.ArgStr + "; the valid ones are " +
                           join(make_first_range(Choices), ", "));
}

static bool isGiven(const cl::Option &Option) {
  return Option.getNumOccurrences() > 0;
}

ProjectFlags::ProjectFlags()
    : ConfigFile("config", cl::value_desc("FILE"),
                 cl::desc("Settings (default: the nearest .wakeproof.yaml)")),
      SourceRoot("source-root", cl::value_desc("DIR"), cl::init("."),
                 cl::desc("Name files relative to this folder (default: .)")) {}

Error ProjectFlags::apply(StringRef Start, Settings &Result) const {
  if (!sys::fs::is_directory(SourceRoot))
    return createStringError("--source-root: '" + SourceRoot +
                             "' is not a folder");
  Result.Style.Root = canonicalPath(SourceRoot);
  Result.Analysis.Solving.SourceRoot = Result.Style.Root;
  if (Error E = (isGiven(ConfigFile)
                     ? readConfig(canonicalPath(ConfigFile))
                     : findConfig(Start.empty() ? Result.Style.Root
                                                : canonicalPath(Start)))
                    .moveInto(Result.Project))
    return E;
  return applyConfig(Result.Project, Result.Analysis);
}

OutputFlag::OutputFlag()
    : File("o", cl::value_desc("FILE"),
           cl::desc("Write the report here, not to standard output")) {}

Error OutputFlag::apply(Settings &Result) const {
  if (!isGiven(File) || File == "-")
    return Error::success();
  if (File.empty())
    return createStringError("-o needs a file");
  // These mistakes must not cost a long run, or a source.
  if (sys::path::has_extension(File) && fileKindOf(File) <= FileKind::Header)
    return createStringError(
        File + ": error: -o will not write a report over a source file");
  if (!sys::fs::is_directory(sys::path::parent_path(canonicalPath(File))))
    return createStringError(
        File + ": error: cannot write: its folder does not exist");
  Result.OutputFile = File;
  return Error::success();
}

RunFlags::RunFlags()
    : Jobs("j", cl::value_desc("N"), cl::Prefix,
           cl::desc("Run N jobs at once (default: one for each core)")),
      TimeLimit("time-limit", cl::value_desc("SECONDS"),
                cl::init(JobLimits().CpuSeconds),
                cl::desc("CPU time for one file or entry (default: 600)")),
      MemoryLimit("memory-limit", cl::value_desc("MB"),
                  cl::init(JobLimits().Megabytes),
                  cl::desc("Memory for one file or entry (default: 8192)")),
      CacheDir("cache-dir", cl::value_desc("DIR"),
               cl::desc("Keep the cache here (default: ~/.cache/wakeproof)")),
      NoCache("no-cache", cl::desc("Neither read nor write the cache")),
      Verbose("verbose",
              cl::desc("List the work that the cache does not save")),
      InProcess("in-process",
                cl::desc("Start no other process, and show the stack of a\n"
                         "crash; for debuggers and bug reports")) {}

Error RunFlags::apply(const char *Argv0, Settings &Result) const {
  RunOptions &Run = Result.Analysis.Run;
  if (TimeLimit == 0 || MemoryLimit == 0)
    return createStringError(
        "--time-limit and --memory-limit must be at least 1");
  Run.Limits = {TimeLimit, MemoryLimit};
  if (InProcess)
    sys::PrintStackTraceOnErrorSignal(Argv0);
  else
    Run.Processes = hardware_concurrency(Jobs).compute_thread_count();
  if (Verbose)
    Run.Shows = ProgressStyle::Log;
  else if (!Result.Style.IsQuiet && sys::Process::StandardErrIsDisplayed() &&
           sys::Process::GetEnv("TERM") != "dumb")
    Run.Shows = ProgressStyle::Line;

  SmallString<256> Folder(CacheDir);
  if (NoCache || (!isGiven(CacheDir) && !sys::path::cache_directory(Folder)))
    return Error::success();
  if (!isGiven(CacheDir))
    sys::path::append(Folder, "wakeproof");
  std::optional<std::string> Build = buildDigest(Argv0);
  if (!Build)
    return Error::success();
  Expected<Cache> Store = Cache::open(Folder, *Build);
  if (Store) {
    Store->prune();
    Run.Store = &Result.Store.emplace(std::move(*Store));
  } else if (isGiven(CacheDir)) {
    return Store.takeError();
  } else {
    errs() << "wakeproof: note: " << toString(Store.takeError()) << '\n';
  }
  return Error::success();
}

SolverFlags::SolverFlags()
    : Strict("strict", cl::desc("Also report deadlock-fork-cycle")),
      MaxMarkings("max-markings", cl::value_desc("N"),
                  cl::desc("The budget of one search")),
      Dump("dump", cl::value_desc("STAGE"),
           cl::desc("Print a stage instead of the report:\n"
                    "ir, types, lock-order, slice, usages, pnml or dot")),
      SchedulerName("scheduler", cl::value_desc("S"),
                    cl::desc("any (default), cyclic, cyclic:K, persistent,\n"
                             "cooperative, preemptions:K or fair-threads")),
      FairnessName("fairness", cl::value_desc("F"),
                   cl::desc("Also report deadlock-starvation: none,\n"
                            "impartial, live, weak or strong")),
      ExplainSchedulers("explain-schedulers",
                        cl::desc("Say which schedulers reach each finding")) {}

Error SolverFlags::apply(Settings &Result) const {
  SolveOptions &Solving = Result.Analysis.Solving;
  Solving.Solver.Strict = Strict;
  Solving.Solver.ExplainSchedulers = ExplainSchedulers;
  if (isGiven(SchedulerName))
    if (Error E = parseScheduler(SchedulerName).moveInto(Solving.Solver.Policy))
      return E;
  if (isGiven(FairnessName))
    if (Error E = parseFairness(FairnessName).moveInto(Solving.Solver.Fairness))
      return E;
  if (isGiven(MaxMarkings)) {
    if (MaxMarkings == 0)
      return createStringError("--max-markings must be at least 1");
    Solving.Solver.MaxMarkings = MaxMarkings;
  }
  if (!isGiven(Dump))
    return Error::success();
  if (Error E = choose<Stage>(Dump, {{"ir", Stage::None},
                                     {"types", Stage::Types},
                                     {"lock-order", Stage::LockOrder},
                                     {"slice", Stage::Slice},
                                     {"usages", Stage::Usages},
                                     {"pnml", Stage::Pnml},
                                     {"dot", Stage::Dot}})
                    .moveInto(Solving.Solver.Dump))
    return E;
  (Dump == "ir" ? Solving.IRStream : Solving.Solver.DumpStream) =
      Result.OutputFile.empty() ? static_cast<raw_ostream *>(&outs())
                                : &Result.DumpStream;
  return Error::success();
}

ReportFlags::ReportFlags()
    : FormatName(
          "format", cl::value_desc("FORMAT"), cl::init("text"),
          cl::desc("text (default), json, sarif, github, gitlab or html")),
      Color("color", cl::value_desc("WHEN"), cl::init("auto"),
            cl::desc("auto (default), always or never")),
      Checks("checks", cl::value_desc("GLOBS"),
             cl::desc("Turn checks on, or with '-' off, as in clang-tidy")),
      Require("require", cl::value_desc("VERDICT"),
              cl::desc("proved or bounded: exit 1 on a weaker verdict")),
      Sites("sites", cl::desc("List each site and entry that is not proved")),
      Quiet("quiet", cl::desc("Print findings and errors only")),
      BaselineFile("baseline", cl::value_desc("FILE"),
                   cl::desc("Report only the findings that FILE lacks")),
      NewBaselineFile("write-baseline", cl::value_desc("FILE"),
                      cl::desc("Accept all present findings into FILE")) {}

Error ReportFlags::apply(Settings &Result) const {
  if (Error E = parseFormat(FormatName).moveInto(Result.As))
    return E;
  std::optional<bool> Forced;
  if (Error E = choose<std::optional<bool>>(Color, {{"auto", std::nullopt},
                                                    {"always", true},
                                                    {"never", false}})
                    .moveInto(Forced))
    return E;
  if (!Forced && !sys::Process::GetEnv("NO_COLOR").value_or("").empty())
    Forced = false;
  Result.Style.UsesColor =
      Forced.value_or(Result.OutputFile.empty() && outs().has_colors());
  Result.Analysis.Run.UsesColor = Forced.value_or(errs().has_colors());

  if (Error E = Result.Reporting.Checks.apply(Result.Project.Checks))
    return E;
  for (const std::string &Globs : Checks)
    if (Error E = Result.Reporting.Checks.apply(Globs))
      return E;
  Result.Analysis.Solving.Solver.ChecksCallbacks =
      Result.Reporting.Checks.isEnabled(Fault::CallbackUnderLock);
  Result.Style.ListsSites = Sites;
  Result.Style.IsQuiet = Quiet;
  Result.Required = Result.Project.Require;
  if (isGiven(Require))
    if (Error E = parseRequirement(Require).moveInto(Result.Required))
      return E;
  Result.Style.Required = Result.Required;
  if (isGiven(NewBaselineFile) && NewBaselineFile.empty())
    return createStringError("--write-baseline needs a file");
  Result.NewBaseline = NewBaselineFile;
  // The configuration may name the baseline that this run is to create.
  if (isGiven(BaselineFile))
    Result.BaselineFile = BaselineFile;
  else if (Result.NewBaseline.empty())
    Result.BaselineFile = Result.Project.BaselineFile;
  if (Result.BaselineFile.empty())
    return Error::success();
  return readBaseline(Result.BaselineFile).moveInto(Result.Known);
}
