/// \file
/// The ways to print a report. All give valid UTF-8.

#ifndef WAKEPROOF_CHECKS_FORMAT_H
#define WAKEPROOF_CHECKS_FORMAT_H

#include "checks/Report.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

namespace wakeproof {

enum class Format : uint8_t { Text, Json, Sarif, GitHub, Html };

llvm::Expected<Format> parseFormat(llvm::StringRef Name);

struct FormatOptions {
  bool UsesColor = false;
  /// Files below this folder are named relative to it. If it is empty, text
  /// and JSON name files as the report does, and the other formats use the
  /// current folder.
  std::string Root;
  /// Whether the totals give the reason for each site that is not proved.
  bool ListsSites = false;
};

/// What goes to standard output.
void printReport(const Report &R, Format As, Sources &Files,
                 llvm::raw_ostream &OS, const FormatOptions &Options = {});

/// What goes to standard error: the reason for each verdict that is bounded
/// or unknown, then one line that counts findings and verdicts. It does not
/// repeat the reasons in Report::Failures.
void printTotals(const Report &R, llvm::raw_ostream &OS,
                 const FormatOptions &Options = {});

} // namespace wakeproof

#endif
