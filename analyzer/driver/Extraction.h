/// \file
/// The first half of a run: each file becomes a summary.

#ifndef WAKEPROOF_ANALYZER_DRIVER_EXTRACTION_H
#define WAKEPROOF_ANALYZER_DRIVER_EXTRACTION_H

#include "analyzer/driver/Cache.h"
#include "analyzer/driver/Frontend.h"
#include "analyzer/driver/Progress.h"
#include "analyzer/driver/Workers.h"

namespace wakeproof {

/// How work is done. None of it changes an answer, and the defaults suit a host
/// that has threads.
struct RunOptions {
  /// With 0, everything runs in the caller's process.
  unsigned Processes = 0;
  JobLimits Limits;
  const Cache *Store = nullptr;
  ProgressStyle Shows = ProgressStyle::None;
  bool UsesColor = false;
};

struct Unit {
  /// Named as in modules: see ParseOptions::SourceRoot.
  std::string File;
  /// See ir::writeSummary().
  std::string Summary;
  /// See LoweredFile.
  std::vector<std::string> UserFiles;
};

struct Failure {
  /// Absolute, or named as in modules.
  std::string File;
  /// One or more lines, as a compiler prints them.
  std::string Message;
};

/// In the order of the commands.
struct Extraction {
  std::vector<Unit> Units;
  std::vector<Failure> Failures;
};

/// A file that fails does not stop the others. \p Files replaces the disk, as
/// for unsaved buffers, and then the cache is not used.
Extraction extractUnits(llvm::ArrayRef<Command> Commands, ParseOptions Parsing,
                        const RunOptions &Run,
                        const FileSystemRef &Files = nullptr);

} // namespace wakeproof

#endif
