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
  int Status = printFailures(Done.Failures);
  if (Solving.IRStream || Solving.Solver.DumpStream)
    return Status;

  size_t NumPrinted = Done.Failures.size();
  Sources Files;
  Report R = reportOf(std::move(Done), Solving, Files, With.Reporting);
  for (const FailedFile &F : ArrayRef(R.Failures).drop_back(NumPrinted))
    printMessage(F.File + ": error: " + F.Reason);
  if (!With.NewBaseline.empty())
    if (Error E = acceptFindings(R, With.NewBaseline))
      Status = fail(std::move(E));
  if (With.Known)
    applyBaseline(*With.Known, R);

  printReport(R, With.As, Files, outs(), With.Style);
  outs().flush();
  FormatOptions Style = With.Style;
  Style.UsesColor = With.Analysis.Run.UsesColor;
  printSummary(R, errs(), Style);
  return std::max(Status, exitStatus(R, With.Required));
}
