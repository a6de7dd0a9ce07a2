/// \file
/// The process that checks one document, and keeps its preamble in between.
///
/// A request has the number of the "check", and the text of the open "buffers"
/// by URI. Each answer has that number. The first has the "diagnostics" and the
/// URIs of the "files" that were read, and the last has the "offers" of fixes,
/// which take longer. A new request stops the check that is under way.

#ifndef WAKEPROOF_ANALYZER_LSP_CHECKER_H
#define WAKEPROOF_ANALYZER_LSP_CHECKER_H

#include "analyzer/lsp/Channel.h"

namespace wakeproof::lsp {

/// As on the tool's command line.
struct CheckerOptions {
  std::optional<std::string> Database;
  std::optional<std::vector<std::string>> Flags;
  bool IsStrict = false;
  bool IsVerbose = false;
};

/// Answers requests for the canonical \p File until \p Server ends.
/// \p Language is the client's languageId, and may be empty.
void runChecker(const std::string &File, llvm::StringRef Language,
                const CheckerOptions &Options, Channel &Server);

/// The first and last answer to a check that came to nothing.
llvm::json::Value failedAnswer(int64_t Check, const llvm::Twine &Why);

} // namespace wakeproof::lsp

#endif
