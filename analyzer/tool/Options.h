/// \file
/// The options that commands share, in groups.

#ifndef WAKEPROOF_ANALYZER_TOOL_OPTIONS_H
#define WAKEPROOF_ANALYZER_TOOL_OPTIONS_H

#include "analyzer/driver/Pipeline.h"
#include "checks/Baseline.h"
#include "checks/Format.h"

#include "llvm/Support/CommandLine.h"

namespace wakeproof {

/// Reads one command's arguments. Construct it before any option: it removes
/// those that LLVM's libraries have registered.
class CommandLine {
public:
  CommandLine();

  /// Returns the exit status if the command has nothing more to do.
  std::optional<int> parse(llvm::ArrayRef<const char *> Arguments,
                           llvm::StringRef Introduction,
                           llvm::StringRef Examples) const;
};

/// The settings that a command's options come to.
struct Settings {
  Settings() = default;
  /// Analysis points into the other members.
  Settings(const Settings &) = delete;
  Settings &operator=(const Settings &) = delete;

  Config Project;
  std::optional<Cache> Store;
  AnalysisOptions Analysis;
  ReportOptions Reporting;
  Format As = Format::Text;
  FormatOptions Style;
  std::optional<Verdict> Required;
  std::optional<Baseline> Known;
  std::string BaselineFile;
  std::string NewBaseline;
  /// The canonical files whose findings this run knows in full. Without a
  /// value, that is the whole project.
  std::optional<std::vector<std::string>> Covered;
  /// Where the report goes, or empty for standard output.
  std::string OutputFile;
  /// What --dump prints, if it goes to OutputFile.
  std::string Dumped;
  llvm::raw_string_ostream DumpStream{Dumped};
};

class ProjectFlags {
public:
  ProjectFlags();
  /// Comes first. \p Start is where the search for a configuration starts.
  llvm::Error apply(llvm::StringRef Start, Settings &Result) const;
  bool namesConfig() const { return ConfigFile.getNumOccurrences() > 0; }

private:
  llvm::cl::opt<std::string> ConfigFile;
  llvm::cl::opt<std::string> SourceRoot;
};

class OutputFlag {
public:
  OutputFlag();
  /// Comes before SolverFlags and ReportFlags.
  llvm::Error apply(Settings &Result) const;

private:
  llvm::cl::opt<std::string> File;
};

class RunFlags {
public:
  RunFlags();
  llvm::Error apply(const char *Argv0, Settings &Result) const;

private:
  llvm::cl::opt<unsigned> Jobs;
  llvm::cl::opt<unsigned> TimeLimit;
  llvm::cl::opt<unsigned> MemoryLimit;
  llvm::cl::opt<std::string> CacheDir;
  llvm::cl::opt<bool> NoCache;
  llvm::cl::opt<bool> Verbose;
  llvm::cl::opt<bool> InProcess;
};

class SolverFlags {
public:
  SolverFlags();
  llvm::Error apply(Settings &Result) const;

private:
  llvm::cl::opt<bool> Strict;
  llvm::cl::opt<uint64_t> MaxMarkings;
  llvm::cl::opt<std::string> Dump;
  llvm::cl::opt<std::string> SchedulerName;
  llvm::cl::opt<std::string> FairnessName;
  llvm::cl::opt<bool> ExplainSchedulers;
};

class ReportFlags {
public:
  ReportFlags();
  llvm::Error apply(Settings &Result) const;

private:
  llvm::cl::opt<std::string> FormatName;
  llvm::cl::opt<std::string> Color;
  llvm::cl::list<std::string> Checks;
  llvm::cl::opt<std::string> Require;
  llvm::cl::opt<bool> Sites;
  llvm::cl::opt<bool> Quiet;
  llvm::cl::opt<std::string> BaselineFile;
  llvm::cl::opt<std::string> NewBaselineFile;
};

} // namespace wakeproof

#endif
