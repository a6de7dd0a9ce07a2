#include "usage-solver/proc/Proc.h"

#include "usage-solver/Decode.h"
#include "usage-solver/proc/Check.h"
#include "usage-solver/proc/Lower.h"
#include "usage-solver/proc/Parser.h"

using namespace llvm;

namespace wakeproof {

Expected<ir::Module> parseProc(StringRef Bytes, StringRef File) {
  Expected<std::string> Text = decodeText(Bytes, File);
  if (!Text)
    return Text.takeError();
  Expected<proc::Program> Program = proc::parseProgram(*Text, File);
  if (!Program)
    return Program.takeError();
  if (Error Problem = proc::check(*Program, File))
    return Problem;
  return proc::lower(*Program, File);
}

} // namespace wakeproof
