/// \file
/// NOLINT comments, with clang-tidy's meaning.

#ifndef WAKEPROOF_CHECKS_NOLINT_H
#define WAKEPROOF_CHECKS_NOLINT_H

#include "checks/Sources.h"
#include "usage-solver/Result.h"

#include <map>

namespace wakeproof {

class NoLintComments {
public:
  explicit NoLintComments(Sources &Files) : Files(Files) {}

  bool suppresses(const SourcePlace &Place, llvm::StringRef Check);

  /// Each NOLINTBEGIN or NOLINTEND without its partner, in the files that
  /// suppresses() was asked about. Such a comment suppresses nothing.
  const std::map<SourcePlace, std::string> &errors() const { return Errors; }

private:
  struct Range {
    SourcePlace First;
    SourcePlace Last;
    std::string Globs;
  };
  std::vector<Range> scan(const std::string &File);

  Sources &Files;
  std::map<std::string, std::vector<Range>> Ranges;
  std::map<SourcePlace, std::string> Errors;
};

} // namespace wakeproof

#endif
