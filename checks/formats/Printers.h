/// \file
/// One printer for each format.

#ifndef WAKEPROOF_CHECKS_FORMATS_PRINTERS_H
#define WAKEPROOF_CHECKS_FORMATS_PRINTERS_H

#include "checks/Format.h"

namespace wakeproof {

struct PrintJob {
  const Report &R;
  Sources &Files;
  llvm::raw_ostream &OS;
  const FormatOptions &Options;
};

void printText(const PrintJob &Job);
void printJson(const PrintJob &Job);
void printSarif(const PrintJob &Job);
void printGitHub(const PrintJob &Job);
void printGitLab(const PrintJob &Job);
void printHtml(const PrintJob &Job);

/// Whether \p Site is listed with its reason, and not only counted.
bool isListed(const SiteResult &Site, const FormatOptions &Options);

/// \p Place as text and JSON name it.
SourcePlace shownPlace(SourcePlace Place, const FormatOptions &Options);

/// Such as "1 finding; 2 entries: 1 deadlock, 1 proved".
std::string summaryLine(const Report &R);

inline llvm::StringRef answerName(SchedulerOutcome::Answer Reaches) {
  if (Reaches == SchedulerOutcome::Undecided)
    return "unknown";
  return Reaches == SchedulerOutcome::Yes ? "yes" : "no";
}

} // namespace wakeproof

#endif
