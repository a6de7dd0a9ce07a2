/// \file
/// wakeproof net: the engine alone, on a Petri net in PNML.

#ifndef WAKEPROOF_ANALYZER_TOOL_NETCOMMAND_H
#define WAKEPROOF_ANALYZER_TOOL_NETCOMMAND_H

#include "llvm/ADT/ArrayRef.h"

namespace wakeproof {

/// Takes the program's name and the command's own arguments. Returns 0 for no
/// finding, 1 for a finding, and 2 for a wrong call or a question left open.
int runNetCommand(llvm::ArrayRef<const char *> Args);

} // namespace wakeproof

#endif
