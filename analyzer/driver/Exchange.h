/// \file
/// The files that carry a run from one machine to another.

#ifndef WAKEPROOF_ANALYZER_DRIVER_EXCHANGE_H
#define WAKEPROOF_ANALYZER_DRIVER_EXCHANGE_H

#include "analyzer/driver/Solving.h"

namespace wakeproof {

/// What `extract` writes. It names no file outside the module.
std::string encodeUnit(const Unit &U);
/// Each summary holds the models of its release, and those of two releases do
/// not link. So the first file sets \p Release, and the others must match it.
llvm::Expected<Unit> readUnit(llvm::StringRef Path, std::string &Release);

struct ShardResult {
  Shard Share;
  /// See questionDigest().
  std::string Question;
  Outcome Done;
};

/// What `link -o` writes.
std::string encodeShard(const ShardResult &Part);

/// Refuses shards of different runs, and a set that lacks one or has one twice.
llvm::Expected<Outcome> mergeShards(llvm::ArrayRef<std::string> Paths);

/// Reads "I/N".
llvm::Expected<Shard> parseShard(llvm::StringRef Text);

} // namespace wakeproof

#endif
