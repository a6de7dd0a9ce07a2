/// \file
/// One entry's slot in the cache. A result without a finding outlives edits
/// that only move code, so that a new line at the top of a file costs no
/// search.

#ifndef WAKEPROOF_ANALYZER_DRIVER_ENTRYCACHE_H
#define WAKEPROOF_ANALYZER_DRIVER_ENTRYCACHE_H

#include "analyzer/driver/Cache.h"
#include "analyzer/driver/Reach.h"
#include "usage-solver/Result.h"

namespace wakeproof {

class EntryCache {
public:
  /// \p Question stands for the options. \p Graph is that of \p M.
  EntryCache(const Cache &Store, llvm::StringRef Question, const ir::Module &M,
             Reach &Graph, const ir::Entry &E, const llvm::BitVector &Reached);

  std::optional<EntryResult> load() const;
  void store(EntryResult Result) const;

private:
  std::string digestOfLines() const;

  const Cache &Store;
  const ir::Module &M;
  std::string Key;
  /// A stored place is a position in this list.
  std::vector<ir::Location> Locations;
};

} // namespace wakeproof

#endif
