/// \file
/// What the files with the same flags parse only once: the models, and the
/// headers of the C++ library that many of them include.
///
/// The standard lets those headers come in any order, and lets each include any
/// other. So a file means the same with them in front, unless it sets a macro
/// that configures the library. Such a file must be parsed without them.

#ifndef WAKEPROOF_ANALYZER_DRIVER_SHAREDPREAMBLE_H
#define WAKEPROOF_ANALYZER_DRIVER_SHAREDPREAMBLE_H

#include "analyzer/driver/Frontend.h"

namespace wakeproof {

struct SharedPreamble {
  /// May be null.
  std::unique_ptr<ModelPreamble> Compiled;
  bool HasLibraryHeaders = false;
  /// What it read: see RecordingFileSystem. Nothing if that may not repeat.
  std::optional<std::string> Recording = "";
};

/// \p Commands differ only in their files. \p Files may be null.
SharedPreamble buildSharedPreamble(llvm::ArrayRef<const Command *> Commands,
                                   const ParseOptions &Parsing,
                                   const FileSystemRef &Files);

/// Whether the C or C++ library's headers depend on the macro \p Name.
bool configuresLibrary(llvm::StringRef Name);

} // namespace wakeproof

#endif
