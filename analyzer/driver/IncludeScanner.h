/// \file
/// Which file includes which, quickly and without a preprocessor.

#ifndef WAKEPROOF_ANALYZER_DRIVER_INCLUDESCANNER_H
#define WAKEPROOF_ANALYZER_DRIVER_INCLUDESCANNER_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

#include <string>
#include <vector>

namespace wakeproof {

/// Follows every #include, whatever #if stands around it, and none that a macro
/// spells. That is enough to choose whose flags a header borrows, and which
/// headers are worth sharing.
class IncludeScanner {
public:
  /// Whether \p File includes \p Header, directly or not. Both are canonical.
  bool includes(llvm::StringRef File, llvm::StringRef Header,
                llvm::ArrayRef<std::string> Folders);

  /// The names that \p File includes, directly or not, and that lie in none of
  /// \p Folders.
  llvm::StringSet<> systemHeadersOf(llvm::StringRef File,
                                    llvm::ArrayRef<std::string> Folders);

private:
  /// Visits each include below \p File with its name and the file that it
  /// leads to, which may be empty. It stops once \p Visit returns true.
  bool
  anyInclude(llvm::StringRef File, llvm::ArrayRef<std::string> Folders,
             llvm::function_ref<bool(llvm::StringRef, llvm::StringRef)> Visit);
  const std::vector<std::string> &namesIncludedBy(llvm::StringRef File);
  /// Canonical, or empty if there is no such file.
  const std::string &resolve(llvm::StringRef Folder, llvm::StringRef Name);

  llvm::StringMap<std::vector<std::string>> Names;
  llvm::StringMap<std::string> Resolved;
};

} // namespace wakeproof

#endif
