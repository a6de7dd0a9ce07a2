#include "analyzer/tool/FixFlags.h"

#include "analyzer/driver/FixTrial.h"
#include "analyzer/driver/Paths.h"
#include "analyzer/tool/Output.h"
#include "checks/AtomicFile.h"
#include "checks/Display.h"
#include "checks/Fixes.h"

#include "llvm/Support/FileSystem.h"

using namespace llvm;
using namespace wakeproof;

FixFlags::FixFlags()
    : Show("show-fixes",
           cl::desc("Show the fixes that a second analysis confirms")),
      Apply("fix", cl::desc("Show those fixes, and apply them")) {}

static Error replaceSource(const std::string &File, StringRef Text,
                           Sources &Analyzed) {
  if (Sources().text(File) != Analyzed.text(File))
    return createStringError(
        File + ": error: not fixed, since it changed during the analysis");
  // The folder's permissions alone would let it be replaced.
  if (!sys::fs::can_write(File))
    return createStringError(File +
                             ": error: not fixed, since it is read-only");
  return writeFileAtomically(File, Text);
}

static int applyFixes(const Report &R, Sources &Files, StringRef Root) {
  std::vector<Edit> Edits;
  for (const Finding &F : R.Findings)
    if (F.Repair)
      append_range(Edits, F.Repair->Edits);
  Expected<Buffers> Texts = applyEdits(Edits, Files);
  if (!Texts)
    return fail(Texts.takeError());
  int Status = 0;
  for (const auto &[File, Text] : *Texts)
    if (Error E = replaceSource(File, Text, Files))
      Status = fail(std::move(E));
    else
      errs() << "wakeproof: fixed " << toPrintable(relativePath(File, Root))
             << '\n';
  if (auto Left = count_if(R.Findings, [](auto &F) { return !F.Repair; }))
    errs() << "wakeproof: no checked fix for " << Left << " of "
           << R.Findings.size() << '\n';
  return Status;
}

int FixFlags::finish(Outcome Done, const Parses &Parsed,
                     const Settings &With) const {
  if (!Show && !Apply)
    return printOutcome(std::move(Done), With);

  const SolveOptions &Solving = With.Analysis.Solving;
  if (Solving.IRStream || Solving.Solver.DumpStream)
    return fail(createStringError("--dump prints no report, and so no fixes"));
  Sources Files;
  FixTrial Trial(Done, Solving, Files, [&](const Buffers &Edited) {
    return analyzeAgain(Parsed, Edited, With.Analysis);
  });
  ReportOptions Reporting = With.Reporting;
  Reporting.ConfirmFix = [&](const Finding &F, const Fix &Proposal) {
    // A baseline's findings are not shown, so trying their fixes is wasted.
    Report Alone{{F}};
    if (With.Known)
      applyBaseline(*With.Known, Alone);
    return !Alone.Findings.empty() && Trial.confirms(F, Proposal);
  };
  Report R;
  int Status = makeFinalReport(std::move(Done), With, Reporting, Files, R);
  if (Apply)
    Trial.keepFixesThatCombine(R.Findings);
  Status = std::max(Status, printFinalReport(R, With, Files));
  return Apply ? std::max(Status, applyFixes(R, Files, Solving.SourceRoot))
               : Status;
}
