#include "analyzer/lower/Features.h"

#include "analyzer/lower/Allocators.h"
#include "analyzer/models/Mirror.h"

using namespace clang;

namespace wakeproof::lower {

bool UnitFeatures::has(Feature What) {
  std::optional<bool> &Answer = Known[static_cast<size_t>(What)];
  if (!Answer)
    Answer = compute(What);
  return *Answer;
}

bool UnitFeatures::refersTo(ArrayRef<StringRef> Functions) const {
  return llvm::any_of(Functions, [&](StringRef Name) {
    return llvm::any_of(findGlobal(Unit.S, Name), [](const NamedDecl *D) {
      return isa<FunctionDecl>(D) && D->isReferenced();
    });
  });
}

bool UnitFeatures::compute(Feature What) {
  switch (What) {
  case Feature::Cancellation:
    return refersTo({"pthread_cancel"});
  case Feature::Allocators:
    return hasSynchronizingAllocator(Unit);
  case Feature::Pipes:
    return !Unit.Options.KeepExternal && refersTo({"pipe"}) &&
           !refersTo({"pthread_cancel", "fork",      "vfork",    "posix_spawn",
                      "posix_spawnp",   "system",    "popen",    "dup",
                      "dup2",           "dup3",      "fdopen",   "fcntl",
                      "ioctl",          "poll",      "ppoll",    "select",
                      "pselect",        "epoll_ctl", "readv",    "writev",
                      "dprintf",        "splice",    "sendfile", "syscall"});
  case Feature::LibCxx: {
    const NamespaceDecl *Std = Unit.S.getStdNamespace();
    return Std && !Std->lookup(&Unit.Context.Idents.get("__1")).empty();
  }
  case Feature::SharedMemory:
    return refersTo({"mmap", "mmap64", "shmat"});
  case Feature::LongJumps:
    return refersTo({"setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "longjmp",
                     "_longjmp", "siglongjmp"});
  }
  llvm_unreachable("unknown feature");
}

} // namespace wakeproof::lower
