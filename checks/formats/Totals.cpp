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

/// "3 entries: 2 proved, 1 unknown".
template <class Item>
std::string verdictsText(const std::vector<Item> &Items, StringRef One,
                         StringRef Many) {
  std::vector<std::string> Parts;
  for (const Verdict Outcome :
       {Verdict::Deadlock, Verdict::Proved, Verdict::Bounded, Verdict::Unknown})
    if (const auto Count = count_if(
            Items, [&](const Item &I) { return I.Outcome == Outcome; }))
      Parts.push_back(std::to_string(Count) + " " + verdictName(Outcome).str());
  return std::to_string(Items.size()) + " " +
         (Items.size() == 1 ? One : Many).str() + ": " + join(Parts, ", ");
}

std::string verdictsText(const Report &R) {
  std::vector<std::string> Parts;
  if (!R.Verdicts.empty())
    Parts.push_back(verdictsText(R.Verdicts, "entry", "entries"));
  if (!R.Sites.empty())
    Parts.push_back(verdictsText(R.Sites, "site", "sites"));
  return Parts.empty() ? "no entry to analyze" : join(Parts, "; ");
}

void printSite(const SiteResult &Site, raw_ostream &OS,
               const FormatOptions &Options) {
  OS << toPrintable(placeText(shownPlace(Site.Place, Options)))
     << ": note: this " << siteKindName(Site.Kind)
     << (Site.Object.empty() ? "" : " of " + toPrintable(quote(Site.Object)))
     << (Site.Outcome == Verdict::Deadlock ? " is a " : " is ")
     << verdictName(Site.Outcome) << ": " << toPrintable(Site.Reason);
  if (!Site.ReasonPlace.File.empty() && Site.ReasonPlace != Site.Place)
    OS << " (" << toPrintable(placeText(shownPlace(Site.ReasonPlace, Options)))
       << ')';
  OS << '\n';
}

} // namespace

std::string summaryLine(const Report &R) {
  std::string Line =
      (R.Findings.empty() ? "no findings"
                          : countOf(R.Findings.size(), "finding")) +
      hiddenText(R.Hidden) + "; " + verdictsText(R);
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
  for (const SiteResult &Site : R.Sites)
    if (Options.ListsSites && Site.Outcome != Verdict::Proved)
      printSite(Site, OS, Options);
  OS << "wakeproof: " << summaryLine(R) << '\n';
}

} // namespace wakeproof
