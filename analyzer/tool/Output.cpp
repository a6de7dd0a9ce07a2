#include "analyzer/tool/Output.h"

#include "llvm/Support/JSON.h"

using namespace llvm;
using namespace wakeproof;

static void printMessage(StringRef Message) {
  outs().flush();
  errs() << (json::isUTF8(Message) ? Message.str() : json::fixUTF8(Message))
         << '\n';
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

/// Accepts the findings of \p R, and takes them out.
static Error acceptFindings(Report &R, StringRef Path) {
  if (!R.Failures.empty())
    return createStringError("'" + Path +
                             "' was not written, since it would lose the "
                             "findings of the files that failed");
  if (Error E = writeBaseline(Path, R))
    return E;
  Baseline Accepted;
  for (const Finding &F : R.Findings)
    Accepted.Fingerprints.insert(F.Fingerprint);
  applyBaseline(Accepted, R);
  return Error::success();
}

int wakeproof::printOutcome(Outcome Done, const Settings &With) {
  const SolveOptions &Solving = With.Analysis.Solving;
  if (Solving.IRStream || Solving.Solver.DumpStream)
    return printFailures(Done.Failures);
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
    if (Error E = acceptFindings(R, With.NewBaseline))
      Status = fail(std::move(E));
  if (With.Known)
    applyBaseline(*With.Known, R);
  return Status;
}

int wakeproof::printFinalReport(const Report &R, const Settings &With,
                                Sources &Files) {
  printReport(R, With.As, Files, outs(), With.Style);
  outs().flush();
  FormatOptions Style = With.Style;
  Style.UsesColor = With.Analysis.Run.UsesColor;
  printTotals(R, errs(), Style);
  return exitStatus(R, With.Required);
}
