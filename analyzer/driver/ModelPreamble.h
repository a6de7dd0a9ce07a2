/// \file
/// The models, parsed once for all files that have the same flags.

#ifndef WAKEPROOF_ANALYZER_DRIVER_MODELPREAMBLE_H
#define WAKEPROOF_ANALYZER_DRIVER_MODELPREAMBLE_H

#include "analyzer/driver/SourceFileSystem.h"

#include <memory>

namespace clang {
class CompilerInvocation;
class PrecompiledPreamble;
} // namespace clang

namespace wakeproof {

/// Only the command line's macros come before the models, so a file lowers to
/// the same module with this as without. The file's own headers are not shared:
/// each may mean something else after another file's includes.
class ModelPreamble {
public:
  /// Uses up \p Invocation, which is from buildInvocation(). May return null.
  static std::unique_ptr<ModelPreamble>
  build(clang::CompilerInvocation &Invocation, const FileSystemRef &FS);

  explicit ModelPreamble(clang::PrecompiledPreamble Compiled);
  ~ModelPreamble();

  /// \p Invocation must differ from that of build() in its file at most.
  /// Returns the file system to parse with.
  FileSystemRef addTo(clang::CompilerInvocation &Invocation,
                      FileSystemRef FS) const;

private:
  std::unique_ptr<clang::PrecompiledPreamble> Compiled;
};

} // namespace wakeproof

#endif
