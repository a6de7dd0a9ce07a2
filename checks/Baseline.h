/// \file
/// Baselines: the findings that a project has accepted for now.

#ifndef WAKEPROOF_CHECKS_BASELINE_H
#define WAKEPROOF_CHECKS_BASELINE_H

#include "checks/Report.h"

#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Error.h"

namespace wakeproof {

struct Baseline {
  llvm::StringSet<> Fingerprints;
};

llvm::Expected<Baseline> readBaseline(llvm::StringRef Path);

/// Records the findings of \p R, so call it before applyBaseline(). If it
/// fails, the file stays as it was.
llvm::Error writeBaseline(llvm::StringRef Path, const Report &R);

/// Takes the known findings out. Verdicts stay.
void applyBaseline(const Baseline &Known, Report &R);

} // namespace wakeproof

#endif
