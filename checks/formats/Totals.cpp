#include "checks/Display.h"
#include "checks/formats/Printers.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

std::string hiddenText(const HiddenCounts &Hidden) {
  std::vector<std::string> Parts;
  for (const auto &[Count, Where] :
       {std::pair(Hidden.ByChecks, " of checks that are off"),
        std::pair(Hidden.ByPath, " in other files"),
        std::pair(Hidden.ByNoLint, " by NOLINT"),
        std::pair(Hidden.ByBaseline, " in the baseline")})
    if (Count != 0)
      Parts.push_back(std::to_string(Count) + Where);
  return Parts.empty() ? "" : " (hidden: " + join(Parts, ", ") + ")";
}

std::string verdictsText(ArrayRef<EntryVerdict> Verdicts) {
  if (Verdicts.empty())
    return "no entry to analyze";
  std::vector<std::string> Parts;
  for (const Verdict Outcome :
       {Verdict::Deadlock, Verdict::Proved, Verdict::Bounded, Verdict::Unknown})
    if (const auto Count = count_if(Verdicts, [&](const EntryVerdict &V) {
          return V.Outcome == Outcome;
        }))
      Parts.push_back(std::to_string(Count) + " " + verdictName(Outcome).str());
  return std::to_string(Verdicts.size()) +
         (Verdicts.size() == 1 ? " entry: " : " entries: ") + join(Parts, ", ");
}

} // namespace

std::string summaryLine(const Report &R) {
  std::string Line =
      (R.Findings.empty() ? "no findings"
                          : countOf(R.Findings.size(), "finding")) +
      hiddenText(R.Hidden) + "; " + verdictsText(R.Verdicts);
  StringSet<> Failed;
  for (const FailedFile &Failure : R.Failures)
    Failed.insert(Failure.File);
  if (!Failed.empty())
    Line += "; " + countOf(Failed.size(), "file") + " with errors";
  return Line;
}

void printTotals(const Report &R, raw_ostream &OS,
                 const FormatOptions &Options) {
  for (const EntryVerdict &V : R.Verdicts) {
    if (V.Outcome != Verdict::Bounded && V.Outcome != Verdict::Unknown)
      continue;
    const SourcePlace &Place =
        V.ReasonPlace.File.empty() ? V.Place : V.ReasonPlace;
    OS << (Place.File.empty()
               ? "wakeproof"
               : toPrintable(placeText(shownPlace(Place, Options))))
       << ": note: " << toPrintable(quote(V.Entry)) << " is "
       << verdictName(V.Outcome) << (V.Reason.empty() ? "" : ": ")
       << toPrintable(V.Reason) << '\n';
  }
  OS << "wakeproof: " << summaryLine(R) << '\n';
}

} // namespace wakeproof
