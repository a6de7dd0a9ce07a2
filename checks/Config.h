/// \file
/// A project's settings, from .wakeproof.yaml.

#ifndef WAKEPROOF_CHECKS_CONFIG_H
#define WAKEPROOF_CHECKS_CONFIG_H

#include "usage-solver/Result.h"

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace wakeproof {

constexpr llvm::StringLiteral ConfigFileName = ".wakeproof.yaml";

/// One item of `models:`. The table of models gives the strings their meaning,
/// and refuses the values that it does not know.
struct ModelRecord {
  std::string Function;
  std::string Effect;
  /// Those of "object", "mutex" and "success" that are given.
  std::map<std::string, std::string> Fields;
  SourcePlace Place;
};

struct Config {
  /// The file that it was read from, or empty.
  std::string Path;
  /// Globs for CheckFilter::apply(), before those of the command line.
  std::string Checks;
  std::vector<std::string> Exclude;
  /// The path of the baseline from the current folder, or empty.
  std::string BaselineFile;
  /// budgets: markings.
  std::optional<uint64_t> MaxMarkings;
  std::optional<Verdict> Require;
  /// As on the command line, or empty.
  std::string Scheduler;
  std::string Fairness;
  std::vector<ModelRecord> Models;

  /// Whether an `exclude` glob, taken from the folder of Path, matches \p File
  /// or a folder above it.
  bool excludes(llvm::StringRef File) const;
};

/// As Config::excludes(), for one glob that starts from \p Folder.
bool globExcludes(llvm::StringRef Glob, llvm::StringRef Folder,
                  llvm::StringRef File);

/// An error names \p Path, the line and the cause.
llvm::Expected<Config> parseConfig(llvm::StringRef Text, llvm::StringRef Path);
llvm::Expected<Config> readConfig(llvm::StringRef Path);

/// Reads the nearest configuration in or above the file or folder \p Start.
/// Gives the defaults if there is none.
llvm::Expected<Config> findConfig(llvm::StringRef Start);

} // namespace wakeproof

#endif
