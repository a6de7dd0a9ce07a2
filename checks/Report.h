/// \file
/// What a run tells its user: findings, verdicts, and the files that failed.

#ifndef WAKEPROOF_CHECKS_REPORT_H
#define WAKEPROOF_CHECKS_REPORT_H

#include "checks/Check.h"
#include "checks/Finding.h"
#include "checks/Sources.h"
#include "usage-solver/Result.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Error.h"

#include <functional>

namespace wakeproof {

struct EntryVerdict {
  std::string Entry;
  SourcePlace Place;
  Verdict Outcome = Verdict::Unknown;
  std::string Reason;
  SourcePlace ReasonPlace;
  std::vector<SourcePlace> Waits;
  std::vector<SourcePlace> UnreachedWaits;
  uint64_t Markings = 0;
};

struct FailedFile {
  std::string File;
  std::string Reason;
};

/// How many findings each filter took out.
struct HiddenCounts {
  unsigned ByChecks = 0;
  unsigned ByPath = 0;
  unsigned ByNoLint = 0;
  unsigned ByBaseline = 0;
};

struct Report {
  /// In the order of their places.
  std::vector<Finding> Findings;
  std::vector<EntryVerdict> Verdicts;
  /// In the order of their places.
  std::vector<SiteResult> Sites;
  /// The caller adds its own. makeReport() adds files whose NOLINTBEGIN and
  /// NOLINTEND do not pair up.
  std::vector<FailedFile> Failures;
  HiddenCounts Hidden;
  /// The project's lock order, with each pair of classes once.
  std::vector<LockNesting> Nestings;
  /// No file was analyzed, so the lack of findings means nothing.
  bool IsVacuous = false;
};

struct ReportOptions {
  CheckFilter Checks;
  /// If set, only the findings that it accepts are kept.
  std::function<bool(const Finding &)> Keep;
  /// Off for a host that reads NOLINT comments itself.
  bool ObeysNoLint = true;
  /// Says whether the program, analyzed again with the fix applied, is rid of
  /// the finding and has no new one. Without it no fix is offered.
  std::function<bool(const Finding &, const Fix &)> ConfirmFix;
};

/// Gives one finding for each cause. The order of \p Results does not matter.
Report makeReport(llvm::ArrayRef<EntryResult> Results, Sources &Files,
                  const ReportOptions &Options = {});

/// Whether the warning, a note, or a call on the way to a stuck thread stands
/// in a file that \p Matches accepts. Idle threads do not count.
bool touches(const Finding &F,
             llvm::function_ref<bool(llvm::StringRef)> Matches);

llvm::StringRef siteKindName(SiteKind Kind);
llvm::StringRef verdictName(Verdict Outcome);
/// Reads the value of --require: "proved" or "bounded".
llvm::Expected<Verdict> parseRequirement(llvm::StringRef Text);

/// "this wait on 'cv' is unknown: ...".
std::string describeSite(const SiteResult &Site);

/// Whether an entry or a site is weaker than \p Required, or nothing was
/// analyzed.
bool fallsShort(const Report &R, std::optional<Verdict> Required);

/// 2 if a file failed, 1 for a finding or if it fallsShort(), else 0.
int exitStatus(const Report &R, std::optional<Verdict> Required = {});

} // namespace wakeproof

#endif
