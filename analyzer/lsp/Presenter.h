/// \file
/// A report as one document's diagnostics and code actions.

#ifndef WAKEPROOF_ANALYZER_LSP_PRESENTER_H
#define WAKEPROOF_ANALYZER_LSP_PRESENTER_H

#include "checks/Report.h"

#include "llvm/Support/JSON.h"

#include <map>

namespace wakeproof::lsp {

/// The one diagnostic of a document that could not be checked.
llvm::json::Value failureDiagnostic(llvm::StringRef Why,
                                    llvm::json::Value Range);

class Presenter {
public:
  /// \p Uris has the client's own spelling for each open file.
  Presenter(std::string File, const std::map<std::string, std::string> &Uris,
            Sources &Files)
      : File(std::move(File)), Uris(Uris), Files(Files) {}

  /// Findings are warnings, and unknown entries and sites are hints.
  llvm::json::Array diagnostics(const Report &R);
  /// For the first error in \p Message, which is as a compiler prints it.
  llvm::json::Value failure(llvm::StringRef Message, llvm::StringRef Directory);

  /// Where the document shows \p F: the warning, else its first note there,
  /// else the entry. Nothing if it is another file's business.
  std::optional<SourcePlace> anchorOf(const Finding &F, const Report &R) const;

  /// Each item has an "action", and the "ranges" at which it is offered.
  /// Fixes come before suppressions.
  llvm::json::Array offers(const Report &R);

private:
  llvm::json::Value diagnostic(const Finding &F, const SourcePlace &Anchor);
  llvm::json::Value suppression(const Finding &F, const SourcePlace &Anchor);
  llvm::json::Value related(const Note &N);
  std::string uriOf(const std::string &Path) const;

  std::string File;
  const std::map<std::string, std::string> &Uris;
  Sources &Files;
};

} // namespace wakeproof::lsp

#endif
