/// \file
/// The models, parsed once for all files that have the same flags, or together
/// with its includes for a file that is parsed again and again.

#ifndef WAKEPROOF_ANALYZER_DRIVER_MODELPREAMBLE_H
#define WAKEPROOF_ANALYZER_DRIVER_MODELPREAMBLE_H

#include "analyzer/driver/SourceFileSystem.h"

#include <map>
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
  /// The system's \p Headers follow the models: see SharedPreamble.h.
  static std::unique_ptr<ModelPreamble>
  build(clang::CompilerInvocation &Invocation, const FileSystemRef &FS,
        llvm::ArrayRef<std::string> Headers = {});

  /// As build(), but it also holds the includes at the top of the file. It
  /// serves that file alone, and only while it fits().
  static std::unique_ptr<ModelPreamble>
  buildWithIncludes(clang::CompilerInvocation &Invocation,
                    const FileSystemRef &FS);

  /// Whether those includes and what they read are still the same. Uses up
  /// \p Invocation, whose flags must be those that it was built with.
  bool fits(clang::CompilerInvocation &Invocation,
            const FileSystemRef &FS) const;

  /// The user's headers in it, by canonical path, with a digest of each.
  const std::map<std::string, std::string> &headers() const { return Headers; }

  explicit ModelPreamble(clang::PrecompiledPreamble Compiled);
  ~ModelPreamble();

  /// \p Invocation must differ from that of build() in its file at most.
  /// Returns the file system to parse with.
  FileSystemRef addTo(clang::CompilerInvocation &Invocation,
                      FileSystemRef FS) const;

private:
  std::unique_ptr<clang::PrecompiledPreamble> Compiled;
  std::map<std::string, std::string> Headers;
};

} // namespace wakeproof

#endif
