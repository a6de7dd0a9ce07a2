/// \file
/// A project's compile_commands.json.

#ifndef WAKEPROOF_ANALYZER_DRIVER_DATABASE_H
#define WAKEPROOF_ANALYZER_DRIVER_DATABASE_H

#include "analyzer/driver/Command.h"

#include <optional>

namespace wakeproof {

class Database {
public:
  /// Looks in the file or folder \p Start and in each folder above it, and in
  /// the `build` folder of each.
  static std::optional<std::string> find(llvm::StringRef Start);

  /// \p Path is the file or its folder. \p ExtraFlags join each command.
  static llvm::Expected<Database>
  load(llvm::StringRef Path, llvm::ArrayRef<std::string> ExtraFlags = {});

  /// The canonical folder that the database lies in.
  const std::string &folder() const { return Folder; }

  /// The C and C++ files, canonical and sorted. Each counts once.
  std::vector<std::string> files() const;

  /// The first command that the database has for \p File. A header borrows
  /// that of a file which includes it, and any other file that of the one with
  /// the nearest path.
  llvm::Expected<Command> commandFor(llvm::StringRef File) const;

private:
  Database() = default;
  const Command *includerOf(llvm::StringRef Header) const;

  /// As the database has them, sorted by file.
  std::vector<Command> Commands;
  std::vector<std::string> ExtraFlags;
  std::string Folder;
};

} // namespace wakeproof

#endif
