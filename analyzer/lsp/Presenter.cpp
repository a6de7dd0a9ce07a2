#include "analyzer/lsp/Presenter.h"

#include "analyzer/driver/Paths.h"
#include "analyzer/lsp/Positions.h"
#include "checks/Display.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"

using namespace llvm;

namespace wakeproof::lsp {
namespace {

enum class Severity : uint8_t { Warning = 2, Information = 3, Hint = 4 };

json::Object makeDiagnostic(json::Value Range, Severity Level, StringRef Code,
                            const Twine &Message) {
  return json::Object{{"range", std::move(Range)},
                      {"severity", static_cast<int>(Level)},
                      {"source", "wakeproof"},
                      {"code", Code.str()},
                      {"message", toUtf8(Message.str())}};
}

} // namespace

json::Value failureDiagnostic(StringRef Why, json::Value Range) {
  return makeDiagnostic(std::move(Range), Severity::Information, "not-checked",
                        "not checked for deadlocks: " + Why);
}

std::string Presenter::uriOf(const std::string &Path) const {
  auto Open = Uris.find(Path);
  return Open == Uris.end() ? uriOfFile(Path) : Open->second;
}

json::Value Presenter::related(const Note &N) {
  return json::Object{
      {"location", json::Object{{"uri", uriOf(N.Place.File)},
                                {"range", wordRange(N.Place, Files)}}},
      {"message", toUtf8(N.Text)}};
}

std::optional<SourcePlace> Presenter::anchorOf(const Finding &F,
                                               const Report &R) const {
  if (F.Place.File == File)
    return F.Place;
  for (const Note &N : notesOf(F))
    if (N.Place.File == File)
      return N.Place;
  for (const EntryVerdict &V : R.Verdicts)
    if (V.Entry == F.Entry && V.Place.File == File)
      return V.Place;
  return std::nullopt;
}

json::Value Presenter::diagnostic(const Finding &F, const SourcePlace &Anchor) {
  std::string Where;
  json::Array Related;
  if (Anchor != F.Place && !F.Place.File.empty()) {
    Where = ("in " + sys::path::filename(F.Place.File) + ":" +
             Twine(F.Place.Line) + ": ")
                .str();
    Related.push_back(related({F.Message, F.Place}));
  }
  for (const Note &N : notesOf(F))
    Related.push_back(
        related({N.Text, N.Place.File.empty() ? Anchor : N.Place}));
  json::Object Result =
      makeDiagnostic(wordRange(Anchor, Files), Severity::Warning,
                     checkFor(F.Check).Name, Where + F.Message);
  Result["relatedInformation"] = std::move(Related);
  return Result;
}

json::Array Presenter::diagnostics(const Report &R) {
  json::Array Result;
  for (const Finding &F : R.Findings)
    if (std::optional<SourcePlace> Anchor = anchorOf(F, R))
      Result.push_back(diagnostic(F, *Anchor));
  for (const EntryVerdict &V : R.Verdicts) {
    if (V.Outcome != Verdict::Unknown || V.Place.File != File)
      continue;
    json::Object Hint = makeDiagnostic(
        wordRange(V.Place, Files), Severity::Hint, "unknown",
        "cannot tell whether '" + V.Entry + "' can hang: " + V.Reason);
    if (!V.ReasonPlace.File.empty())
      Hint["relatedInformation"] =
          json::Array{related({V.Reason, V.ReasonPlace})};
    Result.push_back(std::move(Hint));
  }
  // An unknown entry has said why, and a finding may have ended the search.
  if (Result.empty() &&
      R.Hidden.ByNoLint + R.Hidden.ByChecks + R.Hidden.ByBaseline == 0)
    for (const SiteResult &Site : R.Sites)
      if (Site.Outcome == Verdict::Unknown && Site.Place.File == File)
        Result.push_back(makeDiagnostic(wordRange(Site.Place, Files),
                                        Severity::Hint, "unknown",
                                        describeSite(Site)));
  for (const FailedFile &F : R.Failures)
    Result.push_back(makeDiagnostic(wordRange({File}, Files),
                                    Severity::Information, "error",
                                    F.File + ": " + F.Reason));
  return Result;
}

json::Value Presenter::failure(StringRef Message, StringRef Directory) {
  SmallVector<StringRef> Parts;
  SourcePlace Place{File};
  if (Regex("^(.*):([0-9]+):([0-9]+): (fatal )?error: (.*)$", Regex::Newline)
          .match(Message, &Parts)) {
    bool IsHere = canonicalPath(absolutePath(Parts[1], Directory)) == File &&
                  to_integer(Parts[2], Place.Line) &&
                  to_integer(Parts[3], Place.Column);
    Message = IsHere ? Parts.back() : Parts.front();
  }
  return failureDiagnostic(Message, wordRange(Place, Files));
}

json::Value Presenter::suppression(const Finding &F,
                                   const SourcePlace &Anchor) {
  const StringRef Check = checkFor(F.Check).Name;
  const StringRef Line = Files.line(F.Place.File, F.Place.Line).value_or("");
  const StringRef Indent = Line.take_while(isSpace);
  const bool UsesCrlf = Files.text(F.Place.File).value_or("").contains("\r\n");
  json::Object Changes{
      {uriOf(F.Place.File),
       json::Array{json::Object{
           {"range", rangeOf({F.Place.File, F.Place.Line, 1}, 0, Files)},
           {"newText", (Indent + "// NOLINTNEXTLINE(" + Check + ")" +
                        (UsesCrlf ? "\r\n" : "\n"))
                           .str()}}}}};
  json::Object Action{
      {"title", ("Suppress " + Check + " with a NOLINT comment").str()},
      {"kind", "quickfix"},
      {"diagnostics", json::Array{diagnostic(F, Anchor)}},
      {"edit", json::Object{{"changes", std::move(Changes)}}}};
  return json::Object{{"action", std::move(Action)},
                      {"ranges", json::Array{wordRange(Anchor, Files)}}};
}

json::Array Presenter::offers(const Report &R) {
  json::Array Result;
  for (const Finding &F : R.Findings) {
    std::optional<SourcePlace> Anchor = anchorOf(F, R);
    if (!F.Repair || !Anchor)
      continue;
    json::Array Ranges{wordRange(*Anchor, Files)};
    json::Object Changes;
    for (const Edit &E : F.Repair->Edits) {
      json::Value Range = rangeOf(E.Place, E.Length, Files);
      if (E.Place.File == File)
        Ranges.push_back(Range);
      Changes.try_emplace(uriOf(E.Place.File), json::Array())
          .first->second.getAsArray()
          ->push_back(json::Object{{"range", std::move(Range)},
                                   {"newText", toUtf8(E.Replacement)}});
    }
    const SourcePlace &Edited = F.Repair->Edits.front().Place;
    json::Object Action{
        {"title", toUtf8((sys::path::filename(Edited.File) + ":" +
                          Twine(Edited.Line) + ": " + F.Repair->Description)
                             .str())},
        {"kind", "quickfix"},
        {"isPreferred", true},
        {"diagnostics", json::Array{diagnostic(F, *Anchor)}},
        {"edit", json::Object{{"changes", std::move(Changes)}}}};
    Result.push_back(json::Object{{"action", std::move(Action)},
                                  {"ranges", std::move(Ranges)}});
  }
  for (const Finding &F : R.Findings)
    if (std::optional<SourcePlace> Anchor = anchorOf(F, R);
        Anchor && F.Place.Line != 0 &&
        !StringRef(F.Place.File).ends_with(".proc"))
      Result.push_back(suppression(F, *Anchor));
  return Result;
}

} // namespace wakeproof::lsp
