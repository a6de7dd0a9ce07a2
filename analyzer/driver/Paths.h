/// \file
/// One name for each file, however a command or an #include spells it.

#ifndef WAKEPROOF_ANALYZER_DRIVER_PATHS_H
#define WAKEPROOF_ANALYZER_DRIVER_PATHS_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/VirtualFileSystem.h"

#include <string>

namespace wakeproof {

/// Absolute, without dots or symbolic links. The file need not exist.
std::string canonicalPath(const llvm::Twine &Path, llvm::vfs::FileSystem &FS);
std::string canonicalPath(const llvm::Twine &Path);

/// \p Path from \p Root if it lies below it, else \p Path. Both are canonical,
/// but \p Root may be empty.
llvm::StringRef relativePath(llvm::StringRef Path, llvm::StringRef Root);

/// Undoes relativePath().
std::string absolutePath(llvm::StringRef Path, llvm::StringRef Root);

} // namespace wakeproof

#endif
