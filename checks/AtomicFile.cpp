#include "checks/AtomicFile.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/raw_ostream.h"

#include <unistd.h>

using namespace llvm;

namespace wakeproof {
namespace {

std::error_code writeAll(int Descriptor, StringRef Contents) {
  raw_fd_ostream OS(Descriptor, /*shouldClose=*/false);
  OS << Contents;
  OS.flush();
  const std::error_code Failed = OS.error();
  OS.clear_error();
  if (Failed)
    return Failed;
  // Some file systems report a full disk only now.
  return sys::RetryAfterSignal(-1, ::fsync, Descriptor) == 0
             ? std::error_code()
             : errnoAsErrorCode();
}

Error replace(StringRef Path, StringRef Contents) {
  SmallString<128> Target;
  if (sys::fs::real_path(Path, Target))
    Target = Path;
  sys::fs::file_status Old;
  const bool Exists = !sys::fs::status(Target, Old);
  if (Exists && !sys::fs::is_regular_file(Old))
    return createStringError("it is not a regular file");

  // A signal removes the temporary file.
  Expected<sys::fs::TempFile> Temp =
      sys::fs::TempFile::create(Target + ".tmp-%%%%%%");
  if (!Temp)
    return Temp.takeError();
  std::error_code Failed = writeAll(Temp->FD, Contents);
  if (!Failed && Exists)
    Failed = sys::fs::setPermissions(Temp->FD, Old.permissions());
  // TempFile::keep(Name) would fall back on a copy, which is not atomic.
  if (!Failed)
    Failed = sys::fs::rename(Temp->TmpName, Target);
  if (!Failed)
    return Temp->keep();
  consumeError(Temp->discard());
  return errorCodeToError(Failed);
}

} // namespace

Error writeFileAtomically(StringRef Path, StringRef Contents) {
  if (Error Failed = replace(Path, Contents))
    return createStringError(
        Path + ": error: cannot write: " + toString(std::move(Failed)));
  return Error::success();
}

} // namespace wakeproof
