/// \file
/// The language server's side of the protocol.

#ifndef WAKEPROOF_ANALYZER_LSP_SERVER_H
#define WAKEPROOF_ANALYZER_LSP_SERVER_H

#include "analyzer/lsp/Checker.h"

namespace wakeproof::lsp {

struct ServerOptions {
  CheckerOptions Checking;
  std::chrono::milliseconds Debounce{300};
};

/// Serves standard input and output. Returns 0 if the client asked for a
/// shutdown before it left, else 1.
int serve(const ServerOptions &Options);

} // namespace wakeproof::lsp

#endif
