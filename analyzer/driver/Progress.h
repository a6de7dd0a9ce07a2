/// \file
/// One line on a terminal that says how far a stage has come.

#ifndef WAKEPROOF_ANALYZER_DRIVER_PROGRESS_H
#define WAKEPROOF_ANALYZER_DRIVER_PROGRESS_H

#include "llvm/ADT/StringRef.h"

namespace wakeproof {

/// Writes to standard error, and wipes the line when it is destroyed.
class Progress {
public:
  Progress(bool IsShown, llvm::StringLiteral Verb, size_t Total)
      : IsShown(IsShown), Verb(Verb), Total(Total) {}
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress();

  /// Work starts on the item with this index.
  void show(size_t Index, llvm::StringRef Item) const;

private:
  bool IsShown;
  llvm::StringRef Verb;
  size_t Total;
};

} // namespace wakeproof

#endif
