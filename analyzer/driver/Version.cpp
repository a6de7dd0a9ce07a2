#include "analyzer/driver/Version.h"

#include "analyzer/BuildConfig.h"
#include "analyzer/driver/Paths.h"
#include "analyzer/driver/Record.h"

#include "clang/Basic/Version.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

#include <dlfcn.h>

using namespace llvm;

StringRef wakeproof::toolVersion() { return WAKEPROOF_VERSION; }

std::string wakeproof::clangVersion() { return clang::getClangFullVersion(); }

std::optional<std::string> wakeproof::buildDigest(const char *Argv0) {
  auto Executable = MemoryBuffer::getFile(
      sys::fs::getMainExecutable(Argv0, reinterpret_cast<void *>(&toolVersion)),
      /*IsText=*/false, /*RequiresNullTerminator=*/false);
  if (!Executable)
    return std::nullopt;
  return digestOf((*Executable)->getBuffer()) + clangVersion();
}

static std::string findResourceFolder() {
  // First beside the library that is loaded, in case LLVM was moved too.
  SmallVector<std::string, 2> LibraryFolders;
  Dl_info Library{};
  if (dladdr(reinterpret_cast<void *>(&clang::getClangFullVersion), &Library) &&
      Library.dli_fname)
    LibraryFolders.emplace_back(
        sys::path::parent_path(wakeproof::canonicalPath(Library.dli_fname)));
  LibraryFolders.emplace_back(WAKEPROOF_LLVM_LIBRARY_DIR);
  for (const std::string &Folder : LibraryFolders) {
    std::string Resources = Folder + "/clang/" CLANG_VERSION_MAJOR_STRING;
    if (sys::fs::exists(Resources + "/include/stddef.h"))
      return Resources;
  }
  return "";
}

StringRef wakeproof::clangResourceFolder() {
  static const std::string Folder = findResourceFolder();
  return Folder;
}
