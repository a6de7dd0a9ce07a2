#include "analyzer/lsp/Child.h"

#include "analyzer/driver/Workers.h"

#include "llvm/Support/Errno.h"

#include <csignal>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;
using namespace wakeproof::lsp;

static Error cannotStart() {
  return createStringError("could not start (" + errnoAsErrorCode().message() +
                           ")");
}

Expected<std::unique_ptr<Child>>
Child::start(function_ref<void(Channel &)> Main) {
  std::array<int, 2> Ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, Ends.data()) != 0)
    return cannotStart();
  pid_t Parent = getpid();
  pid_t Process = fork();
  if (Process < 0) {
    Error Why = cannotStart();
    close(Ends[0]);
    close(Ends[1]);
    return Why;
  }
  if (Process == 0) {
    close(Ends[0]);
    becomeWorkerOf(Parent);
    Channel ToParent(Ends[1], dup(Ends[1]));
    Main(ToParent);
    ToParent.flush();
    _exit(0);
  }
  close(Ends[1]);
  return std::make_unique<Child>(Process, Ends[0], dup(Ends[0]));
}

Child::~Child() {
  if (Process == 0)
    return;
  kill(Process, SIGKILL);
  fate();
}

std::string Child::fate() {
  int Status = 0;
  sys::RetryAfterSignal(-1, waitpid, std::exchange(Process, 0), &Status, 0);
  return describeEarlyEnd(Status);
}
