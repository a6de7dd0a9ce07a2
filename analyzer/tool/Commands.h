/// \file
/// The tool's commands. Each takes the program's name and its own arguments,
/// and returns the exit status.

#ifndef WAKEPROOF_ANALYZER_TOOL_COMMANDS_H
#define WAKEPROOF_ANALYZER_TOOL_COMMANDS_H

#include "llvm/ADT/ArrayRef.h"

namespace wakeproof {

int analyzeCommand(llvm::ArrayRef<const char *> Arguments);
int extractCommand(llvm::ArrayRef<const char *> Arguments);
int linkCommand(llvm::ArrayRef<const char *> Arguments);
int lspCommand(llvm::ArrayRef<const char *> Arguments);
int mergeCommand(llvm::ArrayRef<const char *> Arguments);

} // namespace wakeproof

#endif
