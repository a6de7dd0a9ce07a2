/// \file
/// The arguments that name sources and say how they are compiled.

#ifndef WAKEPROOF_ANALYZER_TOOL_SOURCEFLAGS_H
#define WAKEPROOF_ANALYZER_TOOL_SOURCEFLAGS_H

#include "analyzer/driver/Database.h"

#include "llvm/Support/CommandLine.h"

namespace wakeproof {

class SourceFlags {
public:
  /// Takes "--" and what follows it off \p Arguments.
  explicit SourceFlags(llvm::ArrayRef<const char *> &Arguments);

  llvm::ArrayRef<std::string> files() const {
    return Resolved ? *Resolved : *&Files;
  }
  llvm::ArrayRef<std::string> compilerFlags() const { return CompilerFlags; }
  bool hasCompilerFlags() const { return HasCompilerFlags; }
  const std::string &databasePath() const { return Build; }
  bool namesDatabase() const {
    return Build.getNumOccurrences() > 0 || !Build.empty();
  }

  /// Reads a compile database, or a folder that has one, among the files as
  /// -p. Any other folder is a part of the project above it, or else stands for
  /// the sources in it.
  llvm::Error resolveFolders();

  /// The one that -p names, or without "--" the one that is found.
  llvm::Expected<std::optional<Database>> loadDatabase() const;

private:
  mutable llvm::cl::list<std::string> Files;
  llvm::cl::opt<std::string> Build;
  std::optional<std::vector<std::string>> Resolved;
  bool HasCompilerFlags = false;
  std::vector<std::string> CompilerFlags;
};

} // namespace wakeproof

#endif
