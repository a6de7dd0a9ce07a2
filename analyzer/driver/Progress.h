/// \file
/// Says how far a stage has come.

#ifndef WAKEPROOF_ANALYZER_DRIVER_PROGRESS_H
#define WAKEPROOF_ANALYZER_DRIVER_PROGRESS_H

#include "llvm/ADT/StringRef.h"

namespace wakeproof {

enum class ProgressStyle : uint8_t {
  None,
  Line, ///< For a terminal: one line, which is wiped at the end.
  Log,  ///< A line for each item.
};

/// Writes to standard error.
class Progress {
public:
  Progress(ProgressStyle Style, llvm::StringLiteral Verb, size_t Total)
      : Style(Style), Verb(Verb), Total(Total) {}
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress();

  /// Work starts on the item with this index.
  void show(size_t Index, llvm::StringRef Item) const;

private:
  ProgressStyle Style;
  llvm::StringRef Verb;
  size_t Total;
};

} // namespace wakeproof

#endif
