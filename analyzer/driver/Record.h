/// \file
/// Lists of byte strings: what workers send, and what caches and shards hold.

#ifndef WAKEPROOF_ANALYZER_DRIVER_RECORD_H
#define WAKEPROOF_ANALYZER_DRIVER_RECORD_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

#include <optional>
#include <string>
#include <vector>

namespace wakeproof {

void appendField(std::string &Record, llvm::StringRef Field);

template <class Range = llvm::ArrayRef<llvm::StringRef>>
std::string makeRecord(const Range &Fields) {
  std::string Record;
  for (llvm::StringRef Field : Fields)
    appendField(Record, Field);
  return Record;
}

/// Nothing if the record is malformed.
std::optional<std::vector<llvm::StringRef>> splitRecord(llvm::StringRef Record);

/// 128 bits of hash, in hexadecimal.
std::string digestOf(llvm::StringRef Bytes);

/// Puts a line with \p Format and a checksum in front of \p Payload.
std::string seal(llvm::StringRef Format, llvm::StringRef Payload);

/// Nothing if the format is another, or the bytes are cut off or damaged.
std::optional<llvm::StringRef> unseal(llvm::StringRef Format,
                                      llvm::StringRef Bytes);

} // namespace wakeproof

#endif
