/// \file
/// The named checks, and the globs that choose among them.

#ifndef WAKEPROOF_CHECKS_CHECK_H
#define WAKEPROOF_CHECKS_CHECK_H

#include "usage-solver/Result.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

namespace wakeproof {

struct CheckInfo {
  Fault Kind;
  llvm::StringRef Name;
  /// One sentence.
  llvm::StringRef Description;
  /// A paragraph of plain text: how it comes about, and what to change.
  llvm::StringRef Help;
};

/// In the order of Fault.
llvm::ArrayRef<CheckInfo> allChecks();
const CheckInfo &checkFor(Fault Kind);

/// Applies a list of globs as clang-tidy does: commas or line breaks part
/// them, a leading '-' turns off, and the last one that matches decides.
bool globsSelect(llvm::StringRef Globs, llvm::StringRef Name, bool Otherwise);

/// A set of checks. It starts with all but deadlock-callback-under-lock,
/// which only its full name turns on.
class CheckFilter {
public:
  /// Applies \p Globs on top of the present set. A glob that matches no check
  /// is an error, since a misspelling would silence the tool.
  llvm::Error apply(llvm::StringRef Globs);
  bool isEnabled(Fault Kind) const { return (Disabled & bit(Kind)) == 0; }

private:
  static unsigned bit(Fault Kind) { return 1U << static_cast<unsigned>(Kind); }

  static constexpr unsigned OffByDefault =
      1U << static_cast<unsigned>(Fault::CallbackUnderLock);

  unsigned Disabled = OffByDefault;
};

} // namespace wakeproof

#endif
