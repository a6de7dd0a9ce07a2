#include "checks/Display.h"
#include "checks/formats/Printers.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

// What a workflow command must escape. The runner decodes only these.
constexpr StringLiteral InMessage = "%\r\n";
constexpr StringLiteral InProperty = "%\r\n:,";

std::string escape(StringRef Bytes, StringRef Special) {
  std::string Result;
  for (const char C : toUtf8(Bytes))
    Result +=
        Special.contains(C) ? "%" + toHex(StringRef(&C, 1)) : std::string(1, C);
  return Result;
}

void annotate(const PrintJob &Job, StringRef Level, const SourcePlace &Place,
              StringRef Title, StringRef Message) {
  Job.OS << "::" << Level << ' ';
  if (!Place.File.empty()) {
    Job.OS << "file="
           << escape(pathFromRoot(Place.File, Job.Options.Root), InProperty)
           << ',';
    if (Place.Line != 0)
      Job.OS << "line=" << Place.Line << ',';
    if (Place.Line != 0 && Place.Column != 0)
      Job.OS << "col="
             << codePointColumn(
                    Job.Files.line(Place.File, Place.Line).value_or(""),
                    Place.Column)
             << ',';
  }
  Job.OS << "title=" << escape(Title, InProperty)
         << "::" << escape(Message, InMessage) << '\n';
}

} // namespace

void printGitHub(const PrintJob &Job) {
  // GitHub shows few annotations, so the notes go into the finding's own.
  for (const Finding &F : Job.R.Findings) {
    std::string Message = toPrintable(F.Message);
    for (const Note &N : notesOf(F))
      Message +=
          "\n" + toPrintable(N.Text) + " (" +
          toPrintable(placeText(
              {pathFromRoot(N.Place.File, Job.Options.Root), N.Place.Line})) +
          ")";
    annotate(Job, "warning", F.Place, checkFor(F.Check).Name, Message);
  }
  for (const FailedFile &Failure : Job.R.Failures)
    annotate(Job, "error", {Failure.File}, "wakeproof", Failure.Reason);
  for (const EntryVerdict &V : Job.R.Verdicts)
    if (V.Outcome == Verdict::Unknown)
      annotate(Job, "notice",
               V.ReasonPlace.File.empty() ? V.Place : V.ReasonPlace,
               "wakeproof",
               toPrintable(quote(V.Entry) + " is unknown: " + V.Reason));
  for (const SiteResult &Site : Job.R.Sites)
    if (isListed(Site, Job.Options))
      annotate(Job, "notice", Site.Place, "wakeproof",
               toPrintable(describeSite(Site)));
}

} // namespace wakeproof
