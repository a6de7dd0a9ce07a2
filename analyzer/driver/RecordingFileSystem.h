/// \file
/// What a parse depended on.

#ifndef WAKEPROOF_ANALYZER_DRIVER_RECORDINGFILESYSTEM_H
#define WAKEPROOF_ANALYZER_DRIVER_RECORDINGFILESYSTEM_H

#include "llvm/ADT/StringMap.h"
#include "llvm/Support/VirtualFileSystem.h"

#include <optional>
#include <string>

namespace wakeproof {

/// Reads the disk, and notes each question with its answer: the bytes of a
/// file, that a file is missing, what a folder holds, where a link leads. While
/// all answers stay, so does the parse. Time stamps play no part, and a new
/// header that shadows another changes an answer.
class RecordingFileSystem : public llvm::vfs::ProxyFileSystem {
public:
  RecordingFileSystem();

  /// Nothing if an answer changed meanwhile, or may not come again.
  std::optional<std::string> recording() const;

  /// Whether the disk still gives the answers of \p Recording. Over all calls,
  /// each question is asked once.
  bool confirms(llvm::StringRef Recording);

  llvm::ErrorOr<llvm::vfs::Status> status(const llvm::Twine &Path) override;
  bool exists(const llvm::Twine &Path) override;
  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>>
  openFileForRead(const llvm::Twine &Path) override;
  llvm::vfs::directory_iterator dir_begin(const llvm::Twine &Path,
                                          std::error_code &Error) override;
  std::error_code getRealPath(const llvm::Twine &Path,
                              llvm::SmallVectorImpl<char> &Real) override;

private:
  enum Question : char { Type = 'T', Bytes = 'B', List = 'L', Target = 'R' };

  void note(Question Asked, const llvm::Twine &Path, llvm::StringRef Answer);
  std::error_code noteError(Question Asked, const llvm::Twine &Path,
                            std::error_code Error);
  void ask(llvm::StringRef Key);

  /// A key is a Question and then an absolute path.
  llvm::StringMap<std::string> Answers;
  bool IsRepeatable = true;
};

} // namespace wakeproof

#endif
