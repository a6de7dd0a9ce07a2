/// \file
/// What this build of the tool is.

#ifndef WAKEPROOF_ANALYZER_DRIVER_VERSION_H
#define WAKEPROOF_ANALYZER_DRIVER_VERSION_H

#include "llvm/ADT/StringRef.h"

namespace wakeproof {

/// The release, such as "0.1.0".
llvm::StringRef toolVersion();

} // namespace wakeproof

#endif
