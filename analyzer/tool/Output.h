/// \file
/// How a command ends.

#ifndef WAKEPROOF_ANALYZER_TOOL_OUTPUT_H
#define WAKEPROOF_ANALYZER_TOOL_OUTPUT_H

#include "analyzer/tool/Options.h"

namespace wakeproof {

/// A wrong call, or a file that could not be analyzed.
constexpr int FailureStatus = 2;

/// Prints \p Warnings about the settings, unless those ask for quiet.
void warn(llvm::ArrayRef<std::string> Warnings, const Settings &With);

/// Each of these returns the exit status.
int fail(llvm::Error Why);
int printFailures(llvm::ArrayRef<Failure> Failures);
/// The report, the summary and the baseline.
int printOutcome(Outcome Done, const Settings &With);
/// The two halves of printOutcome(). The first prints the failures, and writes
/// and applies the baseline.
int makeFinalReport(Outcome Done, const Settings &With,
                    const ReportOptions &Reporting, Sources &Files, Report &R);
int printFinalReport(const Report &R, const Settings &With, Sources &Files);

} // namespace wakeproof

#endif
