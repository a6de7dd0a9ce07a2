#include "analyzer/driver/Workers.h"

#include "analyzer/driver/Record.h"

#include "llvm/Support/Errno.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/raw_ostream.h"
#include "llvm/Support/thread.h"

#include <csignal>
#include <cstring>
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

using namespace llvm;
using namespace wakeproof;

static constexpr llvm::StringLiteral OutputFormat = "wakeproof-job";

static constexpr std::optional<unsigned> StackBytes = 256U << 20;

namespace {
enum JobStatus : uint8_t { PastTimeLimit = 71, PastMemoryLimit, OutOfMemory };
} // namespace

std::string wakeproof::runOnLargeStack(function_ref<std::string()> Job) {
  std::string Output;
  llvm::thread(StackBytes, [&] { Output = Job(); }).join();
  return Output;
}

void wakeproof::expectLargeHeap() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  constexpr int Megabyte = 1 << 20;
  constexpr int Ahead = 256 * Megabyte;
  // A second arena would grow by one system call for each page.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, 32 * Megabyte);
  mallopt(M_TRIM_THRESHOLD, 4 * Ahead);
  // Faults on small pages cost a fifth of a parse. This block makes the heap
  // grow by much more, and what stays untouched costs nothing.
  mallopt(M_TOP_PAD, Ahead);
  void *volatile Block = malloc(16 * Megabyte);
  free(Block);
  mallopt(M_TOP_PAD, 16 * Megabyte);
  char *End = static_cast<char *>(sbrk(0));
  End -= reinterpret_cast<uintptr_t>(End) % Megabyte;
  madvise(End - Ahead, Ahead, MADV_HUGEPAGE);
#endif
}

void wakeproof::becomeWorkerOf([[maybe_unused]] int Parent) {
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != Parent)
    _exit(1);
#endif
  expectLargeHeap();
}

[[noreturn]] static void runChild(function_ref<std::string()> Job, int Pipe,
                                  pid_t Parent, JobLimits Limits) {
  becomeWorkerOf(Parent);
  std::set_new_handler([] { _exit(OutOfMemory); });
  install_bad_alloc_error_handler(
      [](void *, const char *, bool) { _exit(OutOfMemory); });
  llvm::thread(StackBytes, [&] {
    raw_fd_ostream(Pipe, /*shouldClose=*/false, /*unbuffered=*/true)
        << seal(OutputFormat, Job());
    _exit(0);
  }).detach();
  while (true) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    rusage Used{};
    getrusage(RUSAGE_SELF, &Used);
    if (Used.ru_utime.tv_sec + Used.ru_stime.tv_sec >= Limits.CpuSeconds)
      _exit(PastTimeLimit);
    if (Used.ru_maxrss / 1024 >= Limits.Megabytes)
      _exit(PastMemoryLimit);
  }
}

std::string wakeproof::describeEarlyEnd(int Status) {
  if (WIFEXITED(Status) && WEXITSTATUS(Status) == PastTimeLimit)
    return "passed its limit of CPU time, which --time-limit raises";
  if (WIFEXITED(Status) && WEXITSTATUS(Status) == PastMemoryLimit)
    return "passed its limit of memory, which --memory-limit raises";
  if (WIFEXITED(Status) && WEXITSTATUS(Status) == OutOfMemory)
    return "ran out of memory";
  if (!WIFSIGNALED(Status))
    return "stopped early with status " + std::to_string(WEXITSTATUS(Status));
  if (WTERMSIG(Status) == SIGKILL)
    return "was killed, perhaps for lack of memory";
  return std::string("crashed (") + strsignal(WTERMSIG(Status)) +
         "); --in-process shows where";
}

static Expected<std::string> outcomeOf(int Status, StringRef Output) {
  if (std::optional<StringRef> Whole = unseal(OutputFormat, Output))
    return Whole->str();
  return createStringError(describeEarlyEnd(Status));
}

std::error_code Workers::spawn(function_ref<std::string()> Job,
                               Receiver &Done) {
  std::array<int, 2> Ends{};
  if (pipe(Ends.data()) != 0)
    return errnoAsErrorCode();
  outs().flush();
  pid_t Parent = getpid();
  pid_t Process = fork();
  if (Process == 0) {
    close(Ends[0]);
    runChild(Job, Ends[1], Parent, Limits);
  }
  std::error_code Error = Process < 0 ? errnoAsErrorCode() : std::error_code();
  close(Ends[1]);
  if (Error)
    close(Ends[0]);
  else
    Running.push_back({Process, Ends[0], {}, std::move(Done)});
  return Error;
}

void Workers::start(function_ref<std::string()> Job, Receiver Done) {
  if (Processes == 0) {
    Done(runOnLargeStack(Job));
    return;
  }
  while (Running.size() >= Processes)
    awaitOne();
  while (std::error_code Error = spawn(Job, Done)) {
    if (Running.empty()) {
      Done(createStringError("could not start (" + Error.message() + ")"));
      return;
    }
    awaitOne();
  }
}

void Workers::finish() {
  while (!Running.empty())
    awaitOne();
}

void Workers::awaitOne() {
  std::vector<pollfd> Pipes;
  Pipes.reserve(Running.size());
  for (const Child &C : Running)
    Pipes.push_back({C.Pipe, POLLIN, 0});
  std::vector<char> Chunk(size_t(1) << 16);
  while (true) {
    sys::RetryAfterSignal(-1, poll, Pipes.data(), Pipes.size(), -1);
    for (auto [Index, Pipe] : enumerate(Pipes)) {
      if (Pipe.revents == 0)
        continue;
      if (size_t Size =
              expectedToOptional(sys::fs::readNativeFile(Pipe.fd, Chunk))
                  .value_or(0)) {
        Running[Index].Output.append(Chunk.data(), Size);
        continue;
      }
      Child Ended = std::move(Running[Index]);
      Running.erase(Running.begin() + static_cast<ptrdiff_t>(Index));
      close(Ended.Pipe);
      int Status = 0;
      sys::RetryAfterSignal(-1, waitpid, Ended.Process, &Status, 0);
      Ended.Done(outcomeOf(Status, Ended.Output));
      return;
    }
  }
}
