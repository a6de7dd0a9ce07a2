#include "analyzer/driver/Workers.h"
#include "analyzer/tool/Commands.h"
#include "analyzer/tool/NetCommand.h"
#include "analyzer/tool/Output.h"

#include "llvm/ADT/StringSwitch.h"

using namespace llvm;
using namespace wakeproof;

static int run(std::vector<const char *> Arguments) {
  auto *Named = StringSwitch<int (*)(ArrayRef<const char *>)>(
                    Arguments.size() > 1 ? Arguments[1] : "")
                    .Case("extract", extractCommand)
                    .Case("link", linkCommand)
                    .Case("lsp", lspCommand)
                    .Case("merge", mergeCommand)
                    .Case("net", runNetCommand)
                    .Default(nullptr);
  if (!Named)
    return analyzeCommand(Arguments);
  Arguments.erase(Arguments.begin() + 1);
  return Named(Arguments);
}

int main(int Count, const char **Arguments) {
  expectLargeHeap();
  int Status = run({Arguments, Arguments + Count});
  outs().flush();
  if (std::error_code Error = outs().error()) {
    outs().clear_error();
    return fail(
        createStringError("cannot write the output: " + Error.message()));
  }
  return Status;
}
