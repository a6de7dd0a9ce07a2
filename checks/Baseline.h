/// \file
/// Baselines: the findings that a project has accepted for now.

#ifndef WAKEPROOF_CHECKS_BASELINE_H
#define WAKEPROOF_CHECKS_BASELINE_H

#include "checks/Report.h"

#include "llvm/Support/Error.h"

namespace wakeproof {

struct BaselineEntry {
  std::string Fingerprint;
  std::string Check;
  /// The end of the file's path: from the baseline's folder on if it lies below
  /// that, and otherwise only its name.
  std::string File;
  std::string Message;
  /// It comes from a baseline of version 1. See FormerFingerprint.h.
  bool IsFormer = false;

  bool isIn(llvm::StringRef Path) const;
};

using Baseline = std::vector<BaselineEntry>;

llvm::Expected<Baseline> readBaseline(llvm::StringRef Path);

/// The entries for the findings of \p R, in a baseline at \p Path.
Baseline baselineOf(const Report &R, llvm::StringRef Path);

/// If it fails, the file stays as it was.
llvm::Error writeBaseline(llvm::StringRef Path, Baseline Entries);

/// Takes the known findings out, at most one for each entry, and returns the
/// entries that matched none. Verdicts stay.
Baseline applyBaseline(Baseline Known, Report &R);

} // namespace wakeproof

#endif
