#include "analyzer/driver/SourceFileSystem.h"

#include "usage-solver/Decode.h"

#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;
using namespace wakeproof;

namespace {

class LoadedFile : public vfs::File {
public:
  LoadedFile(const vfs::Status &Original, std::unique_ptr<MemoryBuffer> Bytes)
      : Status(vfs::Status::copyWithNewSize(Original, Bytes->getBufferSize())),
        Bytes(std::move(Bytes)) {}

  ErrorOr<vfs::Status> status() override { return Status; }
  ErrorOr<std::unique_ptr<MemoryBuffer>> getBuffer(const Twine &Name, int64_t,
                                                   bool, bool) override {
    return MemoryBuffer::getMemBufferCopy(Bytes->getBuffer(), Name);
  }
  std::error_code close() override { return {}; }

private:
  vfs::Status Status;
  std::unique_ptr<MemoryBuffer> Bytes;
};

/// Source text starts with a byte-order mark or with ASCII.
bool looksWide(StringRef Bytes) {
  return hasUTF16ByteOrderMark({Bytes.data(), Bytes.size()}) ||
         Bytes.take_front(2).contains('\0');
}

class SourceFileSystem : public vfs::ProxyFileSystem {
public:
  using ProxyFileSystem::ProxyFileSystem;

  /// Clang insists that a file has the size that its status gave.
  ErrorOr<vfs::Status> status(const Twine &Path) override {
    ErrorOr<vfs::Status> Status = ProxyFileSystem::status(Path);
    if (Status && Status->isRegularFile())
      if (auto File = openFileForRead(Path))
        return (*File)->status();
    return Status;
  }

  ErrorOr<std::unique_ptr<vfs::File>>
  openFileForRead(const Twine &Path) override {
    auto File = ProxyFileSystem::openFileForRead(Path);
    if (!File)
      return File;
    ErrorOr<vfs::Status> Status = (*File)->status();
    if (!Status || !Status->isRegularFile())
      return File;
    auto Bytes = (*File)->getBuffer(Path);
    if (!Bytes)
      return Bytes.getError();
    if (looksWide((*Bytes)->getBuffer())) {
      // What is no text stays as it is: Clang may want it, or will say why not.
      if (auto Text = expectedToOptional(decodeText((*Bytes)->getBuffer(), "")))
        *Bytes = MemoryBuffer::getMemBufferCopy(*Text, Path);
    }
    return makeLoadedFile(*Status, std::move(*Bytes));
  }
};

} // namespace

std::unique_ptr<vfs::File>
wakeproof::makeLoadedFile(const vfs::Status &Status,
                          std::unique_ptr<MemoryBuffer> Bytes) {
  return std::make_unique<LoadedFile>(Status, std::move(Bytes));
}

FileSystemRef wakeproof::createSourceFileSystem(FileSystemRef Base) {
  if (!Base)
    Base = vfs::createPhysicalFileSystem();
  return makeIntrusiveRefCnt<SourceFileSystem>(std::move(Base));
}
