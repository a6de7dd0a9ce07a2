/// \file
/// How a file is to be parsed.

#ifndef WAKEPROOF_ANALYZER_DRIVER_COMMAND_H
#define WAKEPROOF_ANALYZER_DRIVER_COMMAND_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>
#include <vector>

namespace wakeproof {

enum class FileKind : uint8_t {
  C,
  Cxx,
  Header,
  Proc, ///< The calculus of usages.
  IR,   ///< What --dump=ir prints.
  Other,
};

/// By the file's extension.
FileKind fileKindOf(llvm::StringRef File);

struct Command {
  /// Canonical.
  std::string File;
  std::string Directory;
  /// The compiler, its flags and the file. Empty for .proc and .ir files.
  std::vector<std::string> Arguments;
  /// It was written for another compiler, so a flag that Clang rejects is
  /// dropped. Otherwise such a flag is the user's mistake.
  bool IsForeign = false;
};

/// For a file that no database knows. A header is C++, and C++ is C++20,
/// unless \p Flags say otherwise.
llvm::Expected<Command> commandFromFlags(llvm::StringRef File,
                                         llvm::ArrayRef<std::string> Flags);

/// Makes a command from a build fit for Clang. Launchers and flags that are
/// unknown or do not bear on parsing go, response files are read, and a
/// precompiled header gives way to its source.
llvm::Expected<Command> adaptCommand(Command Original);

/// Drops the flags that the error \p Message quotes, but none that selects
/// headers or macros. Returns whether there was one.
bool dropRejectedFlags(std::vector<std::string> &Arguments,
                       llvm::StringRef Message);

/// The folders in which \p C looks for the user's headers, in order.
std::vector<std::string> includeFoldersOf(const Command &C);

} // namespace wakeproof

#endif
