/// \file
/// The file that clang-tidy is at, analyzed once for all checks.

#ifndef WAKEPROOF_ANALYZER_TIDY_HOSTUNIT_H
#define WAKEPROOF_ANALYZER_TIDY_HOSTUNIT_H

#include "checks/Report.h"

namespace clang {
class Preprocessor;
} // namespace clang

namespace wakeproof {

/// What .clang-tidy says.
struct TidyOptions {
  /// If empty, the nearest .wakeproof.yaml.
  std::string ConfigFile;
  /// With 0, that of the configuration.
  uint64_t MaxMarkings = 0;
  bool IsStrict = false;
  bool ChecksCallbacks = false;
  bool OffersFixes = true;
  std::function<bool(Fault)> IsEnabled;
};

/// Parses the file that \p Host reads a second time, with the host's flags and
/// the models. So the host's AST stays as other checks expect it. An error is a
/// mistake in the configuration.
llvm::Expected<Report> analyzeHostUnit(clang::Preprocessor &Host,
                                       const TidyOptions &Options);

} // namespace wakeproof

#endif
