/// \file
/// Files and places as the protocol spells them.

#ifndef WAKEPROOF_ANALYZER_LSP_POSITIONS_H
#define WAKEPROOF_ANALYZER_LSP_POSITIONS_H

#include "checks/Sources.h"
#include "usage-solver/Result.h"

#include "llvm/Support/JSON.h"

namespace wakeproof::lsp {

/// The canonical path. Nothing unless \p Uri names a local file.
std::optional<std::string> fileOfUri(llvm::StringRef Uri);
std::string uriOfFile(llvm::StringRef File);

/// \p Length bytes from \p Start, counted in UTF-16 code units.
llvm::json::Value rangeOf(const SourcePlace &Start, unsigned Length,
                          Sources &Files);

/// The word or the character at \p Place.
llvm::json::Value wordRange(const SourcePlace &Place, Sources &Files);

/// Whether two ranges have a line in common.
bool shareALine(const llvm::json::Value &A, const llvm::json::Value &B);

} // namespace wakeproof::lsp

#endif
