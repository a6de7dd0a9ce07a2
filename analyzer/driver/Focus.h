/// \file
/// Which findings concern the files that a user names, such as those of a
/// commit.
///
/// A file can cause a hang in which it has no step: it lacks a notification, or
/// it is a header with a constant. So a file counts if it could have had a
/// part.

#ifndef WAKEPROOF_ANALYZER_DRIVER_FOCUS_H
#define WAKEPROOF_ANALYZER_DRIVER_FOCUS_H

#include "analyzer/driver/Extraction.h"
#include "checks/Report.h"

namespace wakeproof {

/// All paths are canonical and sorted. Empty lists stand for the whole project.
struct Focus {
  /// The named files, and those below the named folders.
  std::vector<std::string> Named;
  /// Also each file that is only ever compiled together with a named header.
  std::vector<std::string> Affected;
  /// Also the headers that those files are compiled with.
  std::vector<std::string> Visible;
};

/// \p Root is what the names of \p Units are relative to.
Focus focusOn(llvm::ArrayRef<std::string> Paths, llvm::ArrayRef<Unit> Units,
              llvm::StringRef Root);

/// Whether a file of \p On has a part in \p F, or in one of its locks or
/// monitors. \p Sites are those of the whole project.
bool concerns(const Finding &F, const Focus &On,
              llvm::ArrayRef<SiteResult> Sites, Sources &Files);

} // namespace wakeproof

#endif
