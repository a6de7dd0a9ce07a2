#include "analyzer/driver/Cache.h"

#include "analyzer/driver/Record.h"

#include "llvm/Support/CachePruning.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace wakeproof;

/// With the name in it, a file that was copied over another is a miss.
static std::string formatOf(StringRef Name) {
  return ("wakeproof-cache 1 " + Name).str();
}

Expected<Cache> Cache::open(StringRef Directory, StringRef Build) {
  std::error_code Error = sys::fs::create_directories(Directory);
  if (!Error && !sys::fs::is_directory(Directory))
    Error = std::make_error_code(std::errc::not_a_directory);
  if (Error)
    return createStringError("cannot keep a cache in '" + Directory +
                             "': " + Error.message());
  return Cache(Directory, Build);
}

std::string Cache::nameOf(StringRef Key) const {
  // pruneCache() touches only files with this prefix.
  return "llvmcache-" + digestOf(makeRecord({Build, Key}));
}

std::optional<std::string> Cache::load(StringRef Key) const {
  std::string Name = nameOf(Key);
  auto Bytes = MemoryBuffer::getFile(Directory + "/" + Name, /*IsText=*/false,
                                     /*RequiresNullTerminator=*/true,
                                     /*IsVolatile=*/true);
  if (!Bytes)
    return std::nullopt;
  if (auto Value = unseal(formatOf(Name), (*Bytes)->getBuffer()))
    return Value->str();
  return std::nullopt;
}

void Cache::store(StringRef Key, StringRef Value) const {
  // No fsync, unlike writeFileAtomically(): the checksum finds a torn file.
  std::string Name = nameOf(Key);
  std::string Path = Directory + "/" + Name;
  SmallString<256> Temporary;
  int Descriptor = -1;
  if (sys::fs::createUniqueFile(Path + "-%%%%%%%%", Descriptor, Temporary))
    return;
  raw_fd_ostream OS(Descriptor, /*shouldClose=*/true);
  OS << seal(formatOf(Name), Value);
  OS.close();
  if (OS.has_error() || sys::fs::rename(Temporary, Path))
    (void)sys::fs::remove(Temporary);
  OS.clear_error();
}

void Cache::prune() const {
  CachePruningPolicy Policy;
  Policy.Expiration = std::chrono::days(30);
  Policy.MaxSizeBytes = uint64_t(2) << 30;
  pruneCache(Directory, Policy);
}
