/// \file
/// The text of the files that findings point into.

#ifndef WAKEPROOF_CHECKS_SOURCES_H
#define WAKEPROOF_CHECKS_SOURCES_H

#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringRef.h"

#include <optional>
#include <string>
#include <vector>

namespace wakeproof {

/// Reads each file once. Not safe to share between threads.
///
/// Text is what the compiler saw, so that columns count its bytes: UTF-16 is
/// converted to UTF-8, and all else stays as it is, valid UTF-8 or not.
class Sources {
public:
  /// Uses \p Text in place of the file, as for an editor's unsaved buffer.
  void setBuffer(llvm::StringRef Path, std::string Text);

  /// Nothing if the file cannot be read.
  std::optional<llvm::StringRef> text(llvm::StringRef Path);
  /// Whether text() differs from the bytes in the file.
  bool isConverted(llvm::StringRef Path) { return load(Path).IsConverted; }
  unsigned lineCount(llvm::StringRef Path);
  /// Line \p Number, counted from 1, without its line break.
  std::optional<llvm::StringRef> line(llvm::StringRef Path, unsigned Number);

private:
  struct File {
    std::optional<std::string> Text;
    std::vector<size_t> LineStarts;
    bool IsConverted = false;

    void assign(std::string NewText);
  };
  const File &load(llvm::StringRef Path);

  llvm::StringMap<File> Files;
};

} // namespace wakeproof

#endif
