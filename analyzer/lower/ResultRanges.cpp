#include "analyzer/lower/ResultRanges.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof::lower {
namespace {

// clang-format off
constexpr llvm::StringLiteral ReturnStatus[] = {
    "access", "bind", "chdir", "chmod", "chown", "clock_getres", "close",
    "closedir", "connect", "epoll_ctl", "fchmod", "fclose", "fdatasync",
    "fflush", "flock", "fseek", "fseeko", "fstat", "fsync", "ftruncate",
    "gethostname", "getpeername", "getrlimit", "getrusage", "getsockname",
    "getsockopt", "kill", "link", "listen", "lstat", "madvise", "mkdir",
    "mkfifo", "mlock", "mprotect", "msync", "munmap", "pipe", "pipe2", "remove",
    "rename", "rmdir", "sched_setaffinity", "setitimer", "setrlimit",
    "setsockopt", "shutdown", "sigaddset", "sigemptyset", "sigfillset",
    "sigprocmask", "socketpair", "stat", "statvfs", "symlink", "tcgetattr",
    "tcsetattr", "timerfd_settime", "truncate", "uname", "unlink"};
constexpr llvm::StringLiteral ReturnNumberOrMinusOne[] = {
    "accept", "accept4", "creat", "dup", "dup2", "dup3", "epoll_create",
    "epoll_create1", "eventfd", "fcntl", "fileno", "getopt_long", "inotify_init",
    "inotify_init1", "mkstemp", "open", "openat", "pselect", "sched_getcpu",
    "select", "shm_open", "signalfd", "socket", "timerfd_create", "wait",
    "waitpid"};
constexpr llvm::StringLiteral ReturnSizeOrMinusOne[] = {
    "ftell", "ftello", "getdelim", "getline", "lseek", "readv", "recv",
    "recvfrom", "recvmsg", "sendfile", "sendmsg", "writev"};
constexpr llvm::StringLiteral TransferAtMostThird[] = {
    "pread", "pwrite", "read", "readlink", "send", "sendto", "write"};
// clang-format on

constexpr int64_t LargestErrorNumber = 133;

} // namespace

std::optional<ResultRange> resultRangeOf(llvm::StringRef Function) {
  Function.consume_back("64");
  if (llvm::is_contained(ReturnStatus, Function))
    return ResultRange{-1, 0, {}};
  if (llvm::is_contained(ReturnNumberOrMinusOne, Function))
    return ResultRange{-1, INT32_MAX, {}};
  if (llvm::is_contained(ReturnSizeOrMinusOne, Function))
    return ResultRange{-1, INT64_MAX, {}};
  if (llvm::is_contained(TransferAtMostThird, Function))
    return ResultRange{-1, INT32_MAX, 2};
  if (Function == "fread" || Function == "fwrite")
    return ResultRange{0, INT64_MAX, 2};
  if (Function == "poll" || Function == "ppoll")
    return ResultRange{-1, INT32_MAX, 1};
  if (Function == "lrand48" || Function == "nrand48")
    return ResultRange{0, INT32_MAX, {}};
  if (Function == "feof" || Function == "ferror")
    return ResultRange{0, 1, {}};
  if (Function.starts_with("pthread_"))
    return ResultRange{0, LargestErrorNumber, {}};
  return std::nullopt;
}

} // namespace wakeproof::lower
