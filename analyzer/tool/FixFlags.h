/// \file
/// --fix and --show-fixes.

#ifndef WAKEPROOF_ANALYZER_TOOL_FIXFLAGS_H
#define WAKEPROOF_ANALYZER_TOOL_FIXFLAGS_H

#include "analyzer/tool/Options.h"

namespace wakeproof {

class FixFlags {
public:
  FixFlags();

  /// Does what printOutcome() does, with the fixes that the flags ask for.
  int finish(Outcome Done, const Parses &Parsed, const Settings &With) const;

private:
  llvm::cl::opt<bool> Show;
  llvm::cl::opt<bool> Apply;
};

} // namespace wakeproof

#endif
