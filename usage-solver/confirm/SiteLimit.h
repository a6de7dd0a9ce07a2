/// \file
/// What keeps a site from being proved.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_SITELIMIT_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_SITELIMIT_H

#include "usage-solver/project/Project.h"

namespace wakeproof::sites {

struct SiteLimit {
  Verdict Outcome = Verdict::Proved;
  std::string Reason;
  CodePoint Where;

  /// Takes \p Other if it is weaker. Returns whether it was.
  bool lowerTo(const SiteLimit &Other) {
    if (Other.Outcome >= Outcome)
      return false;
    *this = Other;
    return true;
  }
};

} // namespace wakeproof::sites

#endif
