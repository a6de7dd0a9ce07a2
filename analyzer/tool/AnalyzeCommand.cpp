#include "analyzer/driver/Paths.h"
#include "analyzer/driver/Version.h"
#include "analyzer/tool/Commands.h"
#include "analyzer/tool/ConfigChoice.h"
#include "analyzer/tool/FixFlags.h"
#include "analyzer/tool/Output.h"
#include "analyzer/tool/SourceFlags.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Format.h"

using namespace llvm;
using namespace wakeproof;

static constexpr StringLiteral Introduction =
    R"(wakeproof finds threads that can block for ever, or proves that none can.

Usage:
  wakeproof [OPTIONS] FILE... [-- FLAGS]  C++, C, headers or .proc: one program
  wakeproof [OPTIONS] -p BUILD [FILE...]  a project; with FILEs, what touches them
  wakeproof [OPTIONS] FOLDER              the project or the sources in it
  wakeproof extract|link|merge ...        the same in steps, across machines
  wakeproof net [--count] MODEL.pnml      can this Petri net deadlock?
  wakeproof lsp                           a language server for editors

Exit status: 0 no finding, 1 findings, 2 a wrong call or a file that failed.
)";

static constexpr StringLiteral Examples =
    R"(  wakeproof pool.cpp -- -std=c++17 -Iinclude
  wakeproof queue.h
  wakeproof -p build
  wakeproof -p build --baseline=known.json --format=sarif -o wakeproof.sarif
)";

int wakeproof::analyzeCommand(ArrayRef<const char *> Arguments) {
  CommandLine Line;
  SourceFlags Input(Arguments);
  ProjectFlags Project;
  RunFlags Running;
  SolverFlags Solver;
  ReportFlags Reporting;
  OutputFlag Output;
  FixFlags Fixing;
  cl::opt<bool> Version("version", cl::desc("Show the version"));
  cl::opt<bool> ListChecks("list-checks", cl::desc("Show the checks"));
  if (std::optional<int> Status = Line.parse(Arguments, Introduction, Examples))
    return *Status;
  if (Version) {
    outs() << "wakeproof " << toolVersion() << '\n' << clangVersion() << '\n';
    return 0;
  }
  if (ListChecks) {
    for (const CheckInfo &Check : allChecks())
      outs() << left_justify(Check.Name, 30) << Check.Description << '\n';
    return 0;
  }

  std::optional<Database> Commands;
  if (Error E = Input.resolveFolders())
    return fail(std::move(E));
  if (Error E = Input.loadDatabase().moveInto(Commands))
    return fail(std::move(E));
  std::vector<std::string> Files = Input.files();
  const bool IsProject = Commands && (Files.empty() || Input.namesDatabase());
  Settings With;
  if (Error E = Project.apply(
          IsProject ? configStartFor(*Commands) : configStartFor(Files), With))
    return fail(std::move(E));
  if (Error E = Output.apply(With))
    return fail(std::move(E));
  if (Error E = Solver.apply(With))
    return fail(std::move(E));
  if (Error E = Reporting.apply(With))
    return fail(std::move(E));
  if (!Commands && Files.empty())
    return fail(createStringError(
        "no input files, and no compile_commands.json here, above or in "
        "build/; see 'wakeproof --help'"));
  if (Error E = Running.apply(Arguments.front(), With))
    return fail(std::move(E));
  if (!Project.namesConfig())
    warn(ignoredConfigs(Files, With.Project), With);

  const bool NamesFiles = !Files.empty();
  erase_if(Files, [&](StringRef File) {
    return sys::fs::exists(File) && With.Project.excludes(canonicalPath(File));
  });
  if (NamesFiles) {
    With.Covered.emplace();
    for (const std::string &File : Files)
      With.Covered->push_back(canonicalPath(File));
  }

  Parses Parsed;
  Outcome Done;
  if (NamesFiles && Files.empty()) {
    warn({"wakeproof: warning: '" + With.Project.Path +
          "' excludes every file that is named"},
         With);
    Done.IsVacuous = true;
  } else if (IsProject) {
    With.Analysis.Solving.Focus =
        With.Covered.value_or(std::vector<std::string>());
    Done = analyzeProject(*Commands, With.Analysis, &Parsed);
    if (NamesFiles)
      With.Covered = Done.Scope.Named;
  } else {
    Done = analyzeProgram(Files, Commands ? &*Commands : nullptr,
                          Input.compilerFlags(), With.Analysis, &Parsed);
  }
  warn(unusedSettings(With.Project, Parsed), With);
  return Fixing.finish(std::move(Done), Parsed, With);
}
