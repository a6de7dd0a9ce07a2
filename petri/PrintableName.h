/// \file
/// Makes the names of places and transitions fit for output.

#ifndef WAKEPROOF_PETRI_PRINTABLENAME_H
#define WAKEPROOF_PETRI_PRINTABLENAME_H

#include "llvm/ADT/StringRef.h"

#include <string>

namespace wakeproof::petri {

/// \p Name as one line of valid UTF-8. Control characters, and bytes that are
/// no character that XML allows, are spelt \c \\xNN.
std::string printableName(llvm::StringRef Name);

} // namespace wakeproof::petri

#endif
