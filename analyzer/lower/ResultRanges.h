/// \file
/// What POSIX promises about the results of functions that have no model. A
/// witness may choose any input, so an input must not allow an impossible
/// value.

#ifndef WAKEPROOF_ANALYZER_LOWER_RESULTRANGES_H
#define WAKEPROOF_ANALYZER_LOWER_RESULTRANGES_H

#include "llvm/ADT/StringRef.h"

#include <cstdint>
#include <optional>

namespace wakeproof::lower {

struct ResultRange {
  int64_t Low;
  int64_t High;
  /// The position of an argument that the result never exceeds.
  std::optional<unsigned> Limit;
};

std::optional<ResultRange> resultRangeOf(llvm::StringRef Function);

} // namespace wakeproof::lower

#endif
