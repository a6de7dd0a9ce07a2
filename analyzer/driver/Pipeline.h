/// \file
/// A whole run: from files to verdicts, and from verdicts to a report.

#ifndef WAKEPROOF_ANALYZER_DRIVER_PIPELINE_H
#define WAKEPROOF_ANALYZER_DRIVER_PIPELINE_H

#include "analyzer/driver/Buffers.h"
#include "analyzer/driver/Database.h"
#include "analyzer/driver/Solving.h"
#include "analyzer/models/ApiTable.h"
#include "checks/Report.h"

namespace wakeproof {

struct AnalysisOptions {
  SolveOptions Solving;
  RunOptions Run;
  ApiTable UserModels;
  /// Replaces the disk for sources, as for unsaved buffers. May be null.
  FileSystemRef Files;
};

/// Takes over the models, budgets and exclusions of \p Settings, which must
/// outlive \p Options.
llvm::Error applyConfig(const Config &Settings, AnalysisOptions &Options);

/// How the files of a scope are lowered. The result refers to \p Options.
ParseOptions parseOptionsFor(Extent Scope, size_t NumFiles,
                             const AnalysisOptions &Options);

/// From \p Project if there is one, else from \p Flags. A file that gets no
/// command is added to \p Failures, and one that is named twice counts once.
std::vector<Command> commandsFor(llvm::ArrayRef<std::string> Files,
                                 const Database *Project,
                                 llvm::ArrayRef<std::string> Flags,
                                 const AnalysisOptions &Options,
                                 std::vector<Failure> &Failures);

/// What an analysis has parsed, for analyzeAgain().
struct Parses {
  Extent Scope = Extent::Program;
  ParseOptions Parsing;
  std::vector<Command> Commands;
  std::vector<Unit> Units;
  std::vector<Failure> Failures;
};

/// Analyzes \p Files as one program. See commandsFor().
Outcome analyzeProgram(llvm::ArrayRef<std::string> Files,
                       const Database *Project,
                       llvm::ArrayRef<std::string> Flags,
                       const AnalysisOptions &Options, Parses *Kept = nullptr);

/// Analyzes every file of \p Project, and each file of the focus that none of
/// them includes.
Outcome analyzeProject(const Database &Project, const AnalysisOptions &Options,
                       Parses *Kept = nullptr);

/// Repeats an analysis, and parses only the files that read an edited one.
Outcome analyzeAgain(Parses Parsed, const Buffers &Edited,
                     const AnalysisOptions &Options);

/// Puts \p Done into words. The report's file names are absolute, and it has
/// only what concerns the focus and lies outside excluded paths.
Report reportOf(Outcome Done, const SolveOptions &Solving, Sources &Files,
                ReportOptions Options = {});

} // namespace wakeproof

#endif
