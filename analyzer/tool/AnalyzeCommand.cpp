#include "analyzer/driver/Paths.h"
#include "analyzer/driver/Version.h"
#include "analyzer/tool/Commands.h"
#include "analyzer/tool/FixFlags.h"
#include "analyzer/tool/Output.h"
#include "analyzer/tool/SourceFlags.h"

#include "llvm/Support/Format.h"

using namespace llvm;
using namespace wakeproof;

static constexpr StringLiteral Introduction =
    R"(wakeproof finds threads that can block for ever, or proves that none can.

Usage:
  wakeproof [OPTIONS] FILE... [-- FLAGS]  C++, C, headers or .proc: one program
  wakeproof [OPTIONS] -p BUILD [FILE...]  a project; with FILEs, what touches them
  wakeproof extract|link|merge ...        the same in steps, across machines
  wakeproof net [--count] MODEL.pnml      can this Petri net deadlock?
  wakeproof lsp                           a language server for editors

Exit status: 0 no finding, 1 findings, 2 a wrong call or a file that failed.
)";

static constexpr StringLiteral Examples =
    R"(  wakeproof pool.cpp -- -std=c++17 -Iinclude
  wakeproof queue.h
  wakeproof -p build
  wakeproof -p build --baseline=known.json --format=sarif > wakeproof.sarif
)";

int wakeproof::analyzeCommand(ArrayRef<const char *> Arguments) {
  CommandLine Line;
  SourceFlags Input(Arguments);
  ProjectFlags Project;
  RunFlags Running;
  SolverFlags Solver;
  ReportFlags Reporting;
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

  ArrayRef<std::string> Files = Input.files();
  Settings With;
  if (Error E = Project.apply(Files.empty() ? "" : Files.front(), With))
    return fail(std::move(E));
  if (Error E = Solver.apply(With))
    return fail(std::move(E));
  if (Error E = Reporting.apply(With))
    return fail(std::move(E));
  std::optional<Database> Commands;
  if (Error E = Input.loadDatabase().moveInto(Commands))
    return fail(std::move(E));
  if (!Commands && Files.empty())
    return fail(createStringError(
        "no input files, and no compile_commands.json here, above or in "
        "build/; see 'wakeproof --help'"));
  if (Error E = Running.apply(Arguments.front(), With))
    return fail(std::move(E));

  Parses Parsed;
  Outcome Done;
  if (!Commands || (!Files.empty() && !Input.namesDatabase())) {
    Done = analyzeProgram(Files, Commands ? &*Commands : nullptr,
                          Input.compilerFlags(), With.Analysis, &Parsed);
  } else {
    for (const std::string &File : Files)
      With.Analysis.Solving.Focus.push_back(canonicalPath(File));
    Done = analyzeProject(*Commands, With.Analysis, &Parsed);
  }
  return Fixing.finish(std::move(Done), Parsed, With);
}
