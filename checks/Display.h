/// \file
/// How bytes, columns and file names are shown.

#ifndef WAKEPROOF_CHECKS_DISPLAY_H
#define WAKEPROOF_CHECKS_DISPLAY_H

#include "usage-solver/Result.h"

#include "llvm/ADT/StringRef.h"

#include <string>

namespace wakeproof {

/// Valid UTF-8. A byte that is no part of a character counts as Latin-1.
std::string toUtf8(llvm::StringRef Bytes);

/// As toUtf8(), but what a terminal would obey or hide reads "<U+001B>". Tabs
/// become spaces.
std::string toPrintable(llvm::StringRef Bytes);

/// How many cells of a terminal toPrintable(Bytes) fills.
unsigned printedWidth(llvm::StringRef Bytes);

/// Turns a column in bytes of \p Line into one in code points. Both count
/// from 1.
unsigned codePointColumn(llvm::StringRef Line, unsigned Column);

/// \p File from \p Root on, or its absolute path if it lies elsewhere. An empty
/// \p Root is the current folder.
std::string pathFromRoot(llvm::StringRef File, llvm::StringRef Root);

/// "FILE:LINE:COLUMN", less the parts that are not known.
std::string placeText(const SourcePlace &Place);

} // namespace wakeproof

#endif
