#include "analyzer/tool/Output.h"

#include "checks/AtomicFile.h"
#include "checks/Display.h"

#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"

using namespace llvm;
using namespace wakeproof;

static void printMessage(StringRef Message) {
  outs().flush();
  errs() << (json::isUTF8(Message) ? Message.str() : json::fixUTF8(Message))
         << '\n';
}

void wakeproof::warn(ArrayRef<std::string> Warnings, const Settings &With) {
  if (!With.Style.IsQuiet)
    for (const std::string &Warning : Warnings)
      printMessage(Warning);
}

int wakeproof::fail(Error Why) {
  std::string Message = toString(std::move(Why));
  bool HasPlace = StringRef(Message).contains(": error: ");
  printMessage(HasPlace ? Message : "wakeproof: error: " + Message);
  return FailureStatus;
}

int wakeproof::printFailures(ArrayRef<Failure> Failures) {
  for (const Failure &F : Failures)
    printMessage(F.Message);
  return Failures.empty() ? 0 : FailureStatus;
}

/// Writes to standard output, or to the file of -o.
static int emit(StringRef Text, const Settings &With) {
  if (With.OutputFile.empty()) {
    outs() << Text;
    outs().flush();
    return 0;
  }
  // A device or a pipe cannot be replaced.
  if (sys::fs::is_regular_file(With.OutputFile) ||
      !sys::fs::exists(With.OutputFile)) {
    Error E = writeFileAtomically(With.OutputFile, Text);
    return E ? fail(std::move(E)) : 0;
  }
  std::error_code Failed;
  raw_fd_ostream OS(With.OutputFile, Failed);
  if (!Failed) {
    OS << Text;
    OS.flush();
    Failed = OS.error();
    OS.clear_error();
  }
  return Failed ? fail(createStringError(
                      With.OutputFile +
                      ": error: cannot write: " + Failed.message()))
                : 0;
}

/// Whether this run would have reported the finding of \p Entry.
static bool covers(const Settings &With, const BaselineEntry &Entry) {
  const bool IsOff = any_of(allChecks(), [&](const CheckInfo &Check) {
    return Check.Name == Entry.Check &&
           !With.Reporting.Checks.isEnabled(Check.Kind);
  });
  return !IsOff && (!With.Covered || any_of(*With.Covered, [&](StringRef File) {
    return Entry.isIn(File);
  }));
}

/// Accepts the findings of \p R, and takes them out. Entries that this run
/// cannot judge stay.
static Error acceptFindings(Report &R, const Settings &With) {
  const StringRef Path = With.NewBaseline;
  if (!R.Failures.empty())
    return createStringError("'" + Path +
                             "' was not written, since it would lose the "
                             "findings of the files that failed");
  const Baseline Accepted = baselineOf(R, Path);
  Baseline Entries;
  if (uint64_t Size = 0; !sys::fs::file_size(Path, Size) && Size > 0 &&
                         sys::fs::is_regular_file(Path)) {
    Expected<Baseline> Old = readBaseline(Path);
    if (!Old && With.Covered)
      return Old.takeError();
    Report Copy = R;
    Entries = applyBaseline(
        expectedToOptional(std::move(Old)).value_or(Baseline()), Copy);
    erase_if(Entries,
             [&](const BaselineEntry &Entry) { return covers(With, Entry); });
  }
  append_range(Entries, Accepted);
  if (Error E = writeBaseline(Path, std::move(Entries)))
    return E;
  applyBaseline(Accepted, R);
  return Error::success();
}

static void hideKnownFindings(Report &R, const Settings &With) {
  for (const BaselineEntry &Entry : applyBaseline(*With.Known, R))
    if (R.Failures.empty() && !R.IsVacuous && covers(With, Entry))
      warn(With.BaselineFile + ": warning: this entry matches no finding: " +
               toPrintable(Entry.File + ": " + Entry.Message),
           With);
}

int wakeproof::printOutcome(Outcome Done, const Settings &With) {
  const SolveOptions &Solving = With.Analysis.Solving;
  if (Solving.IRStream || Solving.Solver.DumpStream)
    return std::max(printFailures(Done.Failures), emit(With.Dumped, With));
  Sources Files;
  Report R;
  int Status = makeFinalReport(std::move(Done), With, With.Reporting, Files, R);
  return std::max(Status, printFinalReport(R, With, Files));
}

int wakeproof::makeFinalReport(Outcome Done, const Settings &With,
                               const ReportOptions &Reporting, Sources &Files,
                               Report &R) {
  int Status = printFailures(Done.Failures);
  size_t NumPrinted = Done.Failures.size();
  R = reportOf(std::move(Done), With.Analysis.Solving, Files, Reporting);
  for (const FailedFile &F : ArrayRef(R.Failures).drop_back(NumPrinted))
    printMessage(F.File + ": error: " + F.Reason);
  if (!With.NewBaseline.empty())
    if (Error E = acceptFindings(R, With))
      Status = fail(std::move(E));
  if (With.Known && With.NewBaseline.empty())
    hideKnownFindings(R, With);
  return Status;
}

int wakeproof::printFinalReport(const Report &R, const Settings &With,
                                Sources &Files) {
  printReasons(R, errs(), With.Style);
  std::string Text;
  raw_string_ostream OS(Text);
  printReport(R, With.As, Files, OS, With.Style);
  const int Status = emit(Text, With);
  printTotals(R, errs(), With.Style);
  return std::max(Status, exitStatus(R, With.Required));
}
