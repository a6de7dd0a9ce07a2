/// \file
/// Text that stands in for files: an editor's, or that of a fix on trial.

#ifndef WAKEPROOF_ANALYZER_DRIVER_BUFFERS_H
#define WAKEPROOF_ANALYZER_DRIVER_BUFFERS_H

#include "analyzer/driver/SourceFileSystem.h"

#include <map>

namespace wakeproof {

/// The text of each file, by its canonical path. The file need not exist.
using Buffers = std::map<std::string, std::string>;

/// Shows \p Texts in place of their files, through whichever link a file is
/// reached. Without \p Base, all else is read from the disk.
FileSystemRef createBufferFileSystem(const Buffers &Texts,
                                     FileSystemRef Base = nullptr);

} // namespace wakeproof

#endif
