/// \file
/// Proposing repairs as edits to the source, and applying them.

#ifndef WAKEPROOF_CHECKS_FIXES_H
#define WAKEPROOF_CHECKS_FIXES_H

#include "checks/Finding.h"
#include "checks/Sources.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

#include <map>

namespace wakeproof {

/// Repairs that may work, the likeliest first. They are made from the text
/// alone, so one must be compiled and analyzed before it is shown.
std::vector<Fix> proposeFixes(const Witness &W, Sources &Files);

/// The new text of each file that \p Edits touch. Equal edits count once, and
/// others that overlap are an error.
llvm::Expected<std::map<std::string, std::string>>
applyEdits(llvm::ArrayRef<Edit> Edits, Sources &Files);

} // namespace wakeproof

#endif
