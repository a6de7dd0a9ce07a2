/// \file
/// Replacing a file so that nobody ever sees half of it.

#ifndef WAKEPROOF_CHECKS_ATOMICFILE_H
#define WAKEPROOF_CHECKS_ATOMICFILE_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

namespace wakeproof {

/// An interrupt or a full disk leaves the old file whole. Keeps the file's
/// permissions, and writes through a symbolic link.
llvm::Error writeFileAtomically(llvm::StringRef Path, llvm::StringRef Contents);

} // namespace wakeproof

#endif
