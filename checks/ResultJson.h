/// \file
/// The solver's results as JSON, for caches and for merging shards.

#ifndef WAKEPROOF_CHECKS_RESULTJSON_H
#define WAKEPROOF_CHECKS_RESULTJSON_H

#include "usage-solver/Result.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

namespace wakeproof {

/// Loses nothing, not even a name that is no valid UTF-8.
std::string serializeResults(llvm::ArrayRef<EntryResult> Results);

/// Refuses another version, a cut-off text, and any index out of range.
llvm::Expected<std::vector<EntryResult>> parseResults(llvm::StringRef Json);

/// Visits each file name in \p Result, so that a caller can move it to another
/// checkout.
void forEachFileName(EntryResult &Result,
                     llvm::function_ref<void(std::string &)> Visit);

} // namespace wakeproof

#endif
