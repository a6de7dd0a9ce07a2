#include "checks/Display.h"
#include "checks/formats/Printers.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Format.h"

using namespace llvm;

namespace wakeproof {
namespace {

// Clang's colours. They are written out, so that any stream can take them.
constexpr StringLiteral Bold = "\033[1m";
constexpr StringLiteral WarningColor = "\033[1;35m";
constexpr StringLiteral NoteColor = "\033[1;36m";
constexpr StringLiteral CaretColor = "\033[1;32m";
constexpr StringLiteral FixColor = "\033[32m";
constexpr StringLiteral Reset = "\033[0m";

constexpr unsigned GutterWidth = 5;
/// Of a longer line, which a generator wrote, only the part at the caret.
constexpr size_t MaxLineBytes = 240;

class TextPrinter {
public:
  explicit TextPrinter(const PrintJob &Job) : Job(Job), OS(Job.OS) {}

  void print(const Finding &F) {
    printHeading(F.Place, "warning", WarningColor);
    paint(Bold, toPrintable(F.Message) + " [" + checkFor(F.Check).Name + "]");
    OS << '\n';
    printSource(F.Place);
    SourcePlace Last = F.Place;
    for (const Note &N : notesOf(F)) {
      printHeading(N.Place, "note", NoteColor);
      OS << toPrintable(N.Text) << '\n';
      if (N.Place != Last)
        printSource(N.Place);
      Last = N.Place;
    }
    if (!F.Evidence.UnderSchedulers.empty())
      printSchedulers(F);
    if (F.Repair)
      printFix(*F.Repair);
  }

private:
  void paint(StringRef Color, const Twine &Text) {
    if (Job.Options.UsesColor)
      OS << Color << Text << Reset;
    else
      OS << Text;
  }

  void printHeading(const SourcePlace &Place, StringRef Level,
                    StringRef Color) {
    if (!Place.File.empty())
      paint(Bold,
            toPrintable(placeText(shownPlace(Place, Job.Options))) + ": ");
    paint(Color, Level + ": ");
  }

  void printSource(const SourcePlace &Place) {
    const std::optional<StringRef> Line =
        Job.Files.line(Place.File, Place.Line);
    if (!Line)
      return;
    const size_t Caret =
        std::min<size_t>(std::max(Place.Column, 1U) - 1, Line->size());
    const auto CharacterStart = [&](size_t At) {
      while (At > 0 && At < Line->size() && ((*Line)[At] & 0xC0) == 0x80)
        --At;
      return At;
    };
    const bool IsLong = Line->size() > MaxLineBytes;
    const size_t From =
        IsLong ? CharacterStart(Caret - std::min(Caret, MaxLineBytes / 2)) : 0;
    const size_t To = CharacterStart(From + MaxLineBytes);
    const std::string Lead = From > 0 ? "..." : "";

    const std::string Number = std::to_string(Place.Line);
    const unsigned Gutter = std::max<size_t>(GutterWidth, Number.size());
    OS << right_justify(Number, Gutter) << " | "
       << toPrintable(Lead + Line->slice(From, To).str())
       << (To < Line->size() ? "...\n" : "\n");
    if (Place.Column == 0)
      return;
    OS.indent(Gutter) << " | ";
    OS.indent(printedWidth(Lead + Line->slice(From, Caret).str()));
    paint(CaretColor, "^");
    OS << '\n';
  }

  void printSchedulers(const Finding &F) {
    constexpr unsigned NameWidth = 14;
    const Witness &W = F.Evidence;
    printHeading(F.Place, "note", NoteColor);
    OS << "this takes " << (W.PreemptionsSuffice ? "" : "at least ")
       << W.Preemptions << (W.Preemptions == 1 ? " preemption" : " preemptions")
       << '\n';
    const auto Row = [&](StringRef Scheduler, StringRef Reaches) {
      OS.indent(GutterWidth)
          << " | " << left_justify(toPrintable(Scheduler), NameWidth) << Reaches
          << '\n';
    };
    Row("scheduler", "reaches it");
    for (const SchedulerOutcome &Other : W.UnderSchedulers)
      Row(Other.Scheduler, answerName(Other.Reaches));
  }

  void printFix(const Fix &Repair) {
    for (const Edit &E : Repair.Edits) {
      printHeading(E.Place, "note", NoteColor);
      OS << "checked fix: " << toPrintable(Repair.Description) << '\n';
      const StringRef Old =
          Job.Files.line(E.Place.File, E.Place.Line).value_or("");
      const std::string New = Old.take_front(E.Place.Column - 1).str() +
                              E.Replacement +
                              Old.substr(E.Place.Column - 1 + E.Length).str();
      for (const StringRef Line : split(New, '\n')) {
        OS << right_justify("+", GutterWidth) << " | ";
        paint(FixColor, toPrintable(Line.rtrim('\r')));
        OS << '\n';
      }
    }
  }

  const PrintJob &Job;
  raw_ostream &OS;
};

} // namespace

void printText(const PrintJob &Job) {
  for (const Finding &F : Job.R.Findings)
    TextPrinter(Job).print(F);
}

} // namespace wakeproof
