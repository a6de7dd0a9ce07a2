/// \file
/// The ways to print a report. All give valid UTF-8.

#ifndef WAKEPROOF_CHECKS_FORMAT_H
#define WAKEPROOF_CHECKS_FORMAT_H

#include "checks/Report.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

namespace wakeproof {

enum class Format : uint8_t { Text, Json, Sarif, GitHub, GitLab, Html };

llvm::Expected<Format> parseFormat(llvm::StringRef Name);

struct FormatOptions {
  bool UsesColor = false;
  /// Files below this folder are named relative to it. If it is empty, text
  /// and JSON name files as the report does, and the other formats use the
  /// current folder.
  std::string Root;
  /// Whether each entry and site that is not proved is listed with its reason.
  bool ListsSites = false;
  /// What is weaker than this is always listed.
  std::optional<Verdict> Required;
  /// Whether only findings and errors are printed.
  bool IsQuiet = false;
};

/// What goes to standard output.
void printReport(const Report &R, Format As, Sources &Files,
                 llvm::raw_ostream &OS, const FormatOptions &Options = {});

/// What goes to standard error before the report: the reasons of verdicts that
/// are not proved. Unless asked for more, it gives only the first few.
void printReasons(const Report &R, llvm::raw_ostream &OS,
                  const FormatOptions &Options = {});

/// What goes to standard error after the report: whether the requirement
/// failed, and one line that counts findings and verdicts.
void printTotals(const Report &R, llvm::raw_ostream &OS,
                 const FormatOptions &Options = {});

} // namespace wakeproof

#endif
