/// \file
/// The file system as Clang should see it.

#ifndef WAKEPROOF_ANALYZER_DRIVER_SOURCEFILESYSTEM_H
#define WAKEPROOF_ANALYZER_DRIVER_SOURCEFILESYSTEM_H

#include "llvm/Support/VirtualFileSystem.h"

namespace wakeproof {

using FileSystemRef = llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem>;

/// A file whose bytes have been read, and so cannot change any more.
std::unique_ptr<llvm::vfs::File>
makeLoadedFile(const llvm::vfs::Status &Status,
               std::unique_ptr<llvm::MemoryBuffer> Bytes);

/// Shows UTF-16 and UTF-32 files as UTF-8. Clang itself copes with a UTF-8
/// byte-order mark, CRLF and Latin-1. Without \p Base it reads the disk, and
/// has a current directory of its own.
FileSystemRef createSourceFileSystem(FileSystemRef Base = nullptr);

} // namespace wakeproof

#endif
