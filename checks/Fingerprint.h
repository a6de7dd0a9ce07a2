/// \file
/// Names a finding by what it is about, not by where it stands.

#ifndef WAKEPROOF_CHECKS_FINGERPRINT_H
#define WAKEPROOF_CHECKS_FINGERPRINT_H

#include "checks/Finding.h"
#include "checks/Sources.h"

#include "llvm/ADT/ArrayRef.h"

namespace wakeproof {

/// \p Findings are in the order of their places, which tells apart those that
/// look alike. Baselines store the result: a change here needs a new version.
void assignFingerprints(llvm::ArrayRef<Finding *> Findings, Sources &Files);

/// \p Fingerprint without the number that tells like findings apart.
inline llvm::StringRef hashOf(llvm::StringRef Fingerprint) {
  return Fingerprint.rsplit(':').first;
}

/// The hash of the text that identifies a finding.
std::string hashIdentity(llvm::StringRef Identity);

} // namespace wakeproof

#endif
