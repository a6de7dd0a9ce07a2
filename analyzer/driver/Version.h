/// \file
/// What this build of the tool is, and where its parts are.

#ifndef WAKEPROOF_ANALYZER_DRIVER_VERSION_H
#define WAKEPROOF_ANALYZER_DRIVER_VERSION_H

#include "llvm/ADT/StringRef.h"

#include <optional>
#include <string>

namespace wakeproof {

/// The release, such as "0.1.0".
llvm::StringRef toolVersion();

/// That of the Clang library in use.
std::string clangVersion();

/// Differs between any two builds that could give different answers. Nothing if
/// the executable cannot be read.
std::optional<std::string> buildDigest(const char *Argv0);

/// The folder of the Clang library's own headers, such as stddef.h, or empty.
/// It does not depend on where the tool is.
llvm::StringRef clangResourceFolder();

} // namespace wakeproof

#endif
