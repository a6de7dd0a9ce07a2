#include "analyzer/driver/Buffers.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace wakeproof;

namespace {

class BufferFileSystem : public vfs::ProxyFileSystem {
public:
  BufferFileSystem(const Buffers &Texts, FileSystemRef Base)
      : ProxyFileSystem(std::move(Base)) {
    for (const auto &[Path, Text] : Texts) {
      ErrorOr<vfs::Status> OnDisk = getUnderlyingFS().status(Path);
      Files.push_back(
          {Path, Text,
           OnDisk ? OnDisk->getUniqueID() : vfs::getNextVirtualUniqueID()});
    }
  }

  ErrorOr<vfs::Status> status(const Twine &Path) override {
    if (const File *F = find(Path))
      return F->status(Path);
    return ProxyFileSystem::status(Path);
  }

  bool exists(const Twine &Path) override { return bool(status(Path)); }

  ErrorOr<std::unique_ptr<vfs::File>>
  openFileForRead(const Twine &Path) override {
    if (const File *F = find(Path))
      return makeLoadedFile(F->status(Path),
                            MemoryBuffer::getMemBufferCopy(F->Text, Path));
    return ProxyFileSystem::openFileForRead(Path);
  }

private:
  struct File {
    std::string Path;
    std::string Text;
    sys::fs::UniqueID Identity;

    /// Clang tells versions of a file apart by their time, and takes 0 as none.
    vfs::Status status(const Twine &Name) const {
      return {Name,
              Identity,
              sys::toTimePoint(std::time_t(xxh3_64bits(Text) % INT32_MAX) + 1),
              /*User=*/0,
              /*Group=*/0,
              Text.size(),
              sys::fs::file_type::regular_file,
              sys::fs::all_read};
    }
  };

  const File *find(const Twine &Path) {
    ErrorOr<vfs::Status> OnDisk = getUnderlyingFS().status(Path);
    SmallString<256> Absolute;
    Path.toVector(Absolute);
    if (!OnDisk && !makeAbsolute(Absolute))
      sys::path::remove_dots(Absolute, /*remove_dot_dot=*/true);
    for (const File &F : Files)
      if (OnDisk ? OnDisk->getUniqueID() == F.Identity : Absolute == F.Path)
        return &F;
    return nullptr;
  }

  std::vector<File> Files;
};

} // namespace

FileSystemRef wakeproof::createBufferFileSystem(const Buffers &Texts,
                                                FileSystemRef Base) {
  if (!Base)
    Base = vfs::createPhysicalFileSystem();
  return makeIntrusiveRefCnt<BufferFileSystem>(Texts, std::move(Base));
}
