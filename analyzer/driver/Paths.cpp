#include "analyzer/driver/Paths.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/Path.h"

using namespace llvm;

std::string wakeproof::canonicalPath(const Twine &Path, vfs::FileSystem &FS) {
  SmallString<256> Absolute;
  Path.toVector(Absolute);
  if (FS.makeAbsolute(Absolute))
    return Path.str();
  SmallString<256> Real;
  if (!FS.getRealPath(Absolute, Real))
    return std::string(Real);
  sys::path::remove_dots(Absolute, /*remove_dot_dot=*/true);
  return std::string(Absolute);
}

std::string wakeproof::canonicalPath(const Twine &Path) {
  return canonicalPath(Path, *vfs::getRealFileSystem());
}

StringRef wakeproof::relativePath(StringRef Path, StringRef Root) {
  StringRef Rest = Path;
  if (!Root.empty() && Rest.consume_front(Root) && Rest.consume_front("/"))
    return Rest;
  return Path;
}

std::string wakeproof::absolutePath(StringRef Path, StringRef Root) {
  if (Path.empty() || sys::path::is_absolute(Path))
    return Path.str();
  SmallString<256> Joined(Root);
  sys::path::append(Joined, Path);
  sys::path::remove_dots(Joined);
  return std::string(Joined);
}
