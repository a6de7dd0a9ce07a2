/// \file
/// A store on disk that any number of runs may share.

#ifndef WAKEPROOF_ANALYZER_DRIVER_CACHE_H
#define WAKEPROOF_ANALYZER_DRIVER_CACHE_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <optional>
#include <string>

namespace wakeproof {

/// A value comes back only under the key that it was stored with, whole, and
/// to the build that stored it. Anything else is a miss.
class Cache {
public:
  /// Creates \p Directory if need be. \p Build tells builds of the tool apart.
  static llvm::Expected<Cache> open(llvm::StringRef Directory,
                                    llvm::StringRef Build);

  std::optional<std::string> load(llvm::StringRef Key) const;
  /// A store that fails, as on a full disk, only costs time later.
  void store(llvm::StringRef Key, llvm::StringRef Value) const;

  /// Now and then, removes what has not been used for long or no longer fits.
  void prune() const;

private:
  Cache(llvm::StringRef Directory, llvm::StringRef Build)
      : Directory(Directory), Build(Build) {}
  std::string nameOf(llvm::StringRef Key) const;

  std::string Directory;
  std::string Build;
};

} // namespace wakeproof

#endif
