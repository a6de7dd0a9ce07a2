/// \file
/// Turns the bytes of a text file into UTF-8. The encoding is told from the
/// byte-order mark, or else from the bytes themselves.
///
/// Invariant: the result is valid UTF-8 with LF line ends, so no reader of it
/// needs to know of encodings.

#ifndef WAKEPROOF_USAGE_SOLVER_DECODE_H
#define WAKEPROOF_USAGE_SOLVER_DECODE_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <string>

namespace wakeproof {

/// Takes UTF-8, UTF-16 and UTF-32 with or without a byte-order mark, and
/// Latin-1 where the bytes are none of these. The result is valid UTF-8 with no
/// mark and no NUL, and its lines end in LF. An error reads `File: error: ...`.
llvm::Expected<std::string> decodeText(llvm::StringRef Bytes,
                                       llvm::StringRef File);

} // namespace wakeproof

#endif
