/// \file
/// The fingerprints in baselines of version 1. Users have stored them, so they
/// must not follow changes to the wording or to where a finding stands.

#ifndef WAKEPROOF_CHECKS_FORMERFINGERPRINT_H
#define WAKEPROOF_CHECKS_FORMERFINGERPRINT_H

#include "checks/Finding.h"
#include "checks/Sources.h"

namespace wakeproof {

/// Without its number. \p W is as the solver gave it, not moved to its sites.
std::string formerFingerprint(const Witness &W, Sources &Files);

/// Whether \p Message, which was stored with a former fingerprint of \p F,
/// speaks of other objects. Such a fingerprint covers only one line of a
/// wrapper, and only one lock of a cycle.
bool isAboutOtherObjects(llvm::StringRef Message, const Finding &F);

} // namespace wakeproof

#endif
