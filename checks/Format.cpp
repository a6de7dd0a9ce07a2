#include "checks/Format.h"

#include "checks/Display.h"
#include "checks/formats/Printers.h"

using namespace llvm;

namespace wakeproof {
namespace {

struct Printer {
  StringRef Name;
  void (*Print)(const PrintJob &);
};

/// In the order of Format.
constexpr Printer Printers[] = {
    {"text", printText},     {"json", printJson},     {"sarif", printSarif},
    {"github", printGitHub}, {"gitlab", printGitLab}, {"html", printHtml}};

} // namespace

Expected<Format> parseFormat(StringRef Name) {
  std::string Names;
  for (size_t I = 0; I < std::size(Printers); ++I) {
    if (Printers[I].Name == Name)
      return static_cast<Format>(I);
    Names += (I == 0 ? "" : ", ") + Printers[I].Name.str();
  }
  return createStringError("unknown format '" + Name + "'; the formats are " +
                           Names);
}

void printReport(const Report &R, Format As, Sources &Files, raw_ostream &OS,
                 const FormatOptions &Options) {
  Printers[static_cast<size_t>(As)].Print({R, Files, OS, Options});
}

bool isListed(const SiteResult &Site, const FormatOptions &Options) {
  return Site.Outcome < (Options.ListsSites
                             ? Verdict::Proved
                             : Options.Required.value_or(Verdict::Deadlock));
}

SourcePlace shownPlace(SourcePlace Place, const FormatOptions &Options) {
  if (!Options.Root.empty())
    Place.File = pathFromRoot(Place.File, Options.Root);
  return Place;
}

} // namespace wakeproof
