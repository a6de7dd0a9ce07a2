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
  if (R.IsVacuous)
    return "no file was analyzed";
  std::vector<std::string> Parts;
  if (!R.Verdicts.empty())
    Parts.push_back(verdictsText(R.Verdicts, "entry", "entries"));
  if (!R.Sites.empty())
    Parts.push_back(verdictsText(R.Sites, "site", "sites"));
  return Parts.empty() ? "no entry to analyze" : join(Parts, "; ");
}

void printReason(const SourcePlace &Place, StringRef Text, raw_ostream &OS,
                 const FormatOptions &Options) {
  OS << (Place.File.empty()
             ? "wakeproof"
             : toPrintable(placeText(shownPlace(Place, Options))))
     << ": note: " << toPrintable(Text) << '\n';
}

void printEntries(const Report &R, raw_ostream &OS,
                  const FormatOptions &Options) {
  constexpr size_t MaxReasons = 5;
  std::vector<const EntryVerdict *> Listed;
  std::vector<const EntryVerdict *> Optional;
  for (const EntryVerdict &V : R.Verdicts) {
    const bool IsOpen =
        V.Outcome == Verdict::Bounded || V.Outcome == Verdict::Unknown;
    if ((Options.Required && V.Outcome < *Options.Required) ||
        (IsOpen && Options.ListsSites))
      Listed.push_back(&V);
    else if (IsOpen && !Options.IsQuiet)
      Optional.push_back(&V);
  }
  stable_sort(Optional, [](const EntryVerdict *A, const EntryVerdict *B) {
    return A->Outcome < B->Outcome;
  });
  append_range(Listed, ArrayRef(Optional).take_front(MaxReasons));
  for (const EntryVerdict *V : Listed)
    printReason(V->ReasonPlace.File.empty() ? V->Place : V->ReasonPlace,
                quote(V->Entry) +
                    (V->Outcome == Verdict::Deadlock ? " is a " : " is ") +
                    verdictName(V->Outcome).str() +
                    (V->Reason.empty() ? "" : ": ") + V->Reason,
                OS, Options);
  if (Optional.size() > MaxReasons)
    OS << "wakeproof: note: --sites gives the reasons for "
       << Optional.size() - MaxReasons << " more\n";
}

/// What keeps \p R from \p Required: "1 entry and 2 sites are weaker".
std::string shortfallText(const Report &R, Verdict Required) {
  if (R.IsVacuous)
    return "no file was analyzed";
  const auto IsWeaker = [&](const auto &Item) {
    return Item.Outcome < Required;
  };
  const size_t Entries = count_if(R.Verdicts, IsWeaker);
  const size_t Sites = count_if(R.Sites, IsWeaker);
  std::vector<std::string> Parts;
  if (Entries != 0)
    Parts.push_back(std::to_string(Entries) +
                    (Entries == 1 ? " entry" : " entries"));
  if (Sites != 0)
    Parts.push_back(countOf(Sites, "site"));
  return listOf(Parts) + ", noted above, " +
         (Entries + Sites == 1 ? "is" : "are") + " weaker";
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

void printReasons(const Report &R, raw_ostream &OS,
                  const FormatOptions &Options) {
  printEntries(R, OS, Options);
  for (const SiteResult &Site : R.Sites) {
    if (!isListed(Site, Options))
      continue;
    std::string Text = describeSite(Site);
    if (!Site.ReasonPlace.File.empty() && Site.ReasonPlace != Site.Place)
      Text += " (" + placeText(shownPlace(Site.ReasonPlace, Options)) + ")";
    printReason(Site.Place, Text, OS, Options);
  }
}

void printTotals(const Report &R, raw_ostream &OS,
                 const FormatOptions &Options) {
  if (Options.Required && fallsShort(R, Options.Required))
    OS << "wakeproof: error: --require=" << verdictName(*Options.Required)
       << " is not met: " << shortfallText(R, *Options.Required) << '\n';
  if (!Options.IsQuiet)
    OS << "wakeproof: " << summaryLine(R) << '\n';
}

} // namespace wakeproof
