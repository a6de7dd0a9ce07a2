#include "checks/Fixes.h"

#include "checks/Display.h"
#include "checks/wording/Names.h"
#include "checks/wording/Story.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

/// How one library spells the calls that a repair adds.
struct CLibrary {
  StringRef Prefix;
  StringRef Lock;
  StringRef Unlock;
  StringRef NotifyAll;
};

constexpr CLibrary CLibraries[] = {
    {"pthread_cond_", "pthread_mutex_lock", "pthread_mutex_unlock",
     "pthread_cond_broadcast"},
    {"cnd_", "mtx_lock", "mtx_unlock", "cnd_broadcast"},
};

constexpr std::pair<StringRef, StringRef> Broadcasts[] = {
    {"notify_one", "notify_all"},
    {"pthread_cond_signal", "pthread_cond_broadcast"},
    {"cnd_signal", "cnd_broadcast"},
    {"wakeOne", "wakeAll"},
    {"Signal", "SignalAll"},
    {"notify", "notifyAll"},
};

/// A line that holds one whole statement of a block, and maybe a comment.
struct Statement {
  SourcePlace Start;
  StringRef Indent;
  /// From the first character to the end of the line.
  StringRef Text;
  StringRef LineBreak;
  /// What one more level adds to Indent.
  StringRef IndentUnit;

  Edit replaceBy(ArrayRef<std::string> Lines) const {
    std::string New;
    for (const std::string &Line : Lines)
      New += (New.empty() ? "" : (LineBreak + Indent).str()) + Line;
    return {Start, static_cast<unsigned>(Text.size()), New};
  }
};

StringRef codeOf(StringRef Line) { return Line.split("//").first.trim(); }

StringRef indentOf(StringRef Line) {
  return Line.take_while([](char C) { return C == ' ' || C == '\t'; });
}

std::optional<Statement> statementAt(const SourcePlace &Place, Sources &Files) {
  const auto LineAt = [&](unsigned N) {
    return Files.line(Place.File, N).value_or("");
  };
  const StringRef Line = LineAt(Place.Line);
  const StringRef Code = codeOf(Line);
  if (!Code.ends_with(";") || Code.count(';') != 1 ||
      Code.find_first_of("{}") != StringRef::npos || toUtf8(Line) != Line ||
      is_contained({"if", "else", "for", "while", "do", "return", "case"},
                   Code.take_while(isIdentifierChar)))
    return std::nullopt;

  // After `if (x)` or in mid-expression, more lines would change the meaning.
  unsigned Above = Place.Line - 1;
  while (Above > 0 && (codeOf(LineAt(Above)).empty() ||
                       codeOf(LineAt(Above)).starts_with("#")))
    --Above;
  const StringRef Previous = codeOf(LineAt(Above));
  if (Previous.empty() || !StringRef(";{}").contains(Previous.back()))
    return std::nullopt;

  const StringRef Indent = indentOf(Line);
  while (Above > 0 && (codeOf(LineAt(Above)).empty() ||
                       !codeOf(LineAt(Above)).ends_with("{") ||
                       indentOf(LineAt(Above)).size() >= Indent.size()))
    --Above;
  const StringRef IndentUnit = Indent.substr(indentOf(LineAt(Above)).size());
  const bool HasCrLf = Files.text(Place.File).value_or("").contains("\r\n");
  return Statement{
      {Place.File, Place.Line, static_cast<unsigned>(Indent.size() + 1)},
      Indent,
      Line.substr(Indent.size()),
      HasCrLf ? "\r\n" : "\n",
      IndentUnit.empty() ? "  " : IndentUnit};
}

/// How \p Object may be spelled beside the statement that writes \p Written:
/// `s->stop = 1` suggests `s->mutex`.
std::vector<std::string> spellings(StringRef Object, StringRef Written,
                                   StringRef Code) {
  const std::string Name = identifierOf(Object).str();
  std::vector<std::string> Result;
  const size_t At = findWord(Code, identifierOf(Written));
  if (At != StringRef::npos) {
    size_t Start = At;
    while (Start > 0 && (isIdentifierChar(Code[Start - 1]) ||
                         StringRef(".->[]").contains(Code[Start - 1])))
      --Start;
    const StringRef Owner = Code.slice(Start, At).ltrim('-');
    if (!Owner.empty())
      Result.push_back(Owner.str() + Name);
  }
  if (!Name.empty())
    Result.push_back(Name);
  return Result;
}

const CLibrary *libraryOf(const Story &S) {
  for (const CLibrary &Library : CLibraries)
    if (S.lineAt(S.blamed().Place).contains(Library.Prefix))
      return &Library;
  return nullptr;
}

std::vector<Fix> lockAroundWrite(const Story &S, const Statement &Write) {
  std::vector<Fix> Fixes;
  const std::string Text = Write.Text.str();
  const std::string IndentUnit = Write.IndentUnit.str();
  const std::string Guard =
      findWord(Text, "lock") == StringRef::npos ? "lock" : "guard";
  for (const std::string &Mutex :
       spellings(S.blamed().Mutex, S.key()->Object, Write.Text)) {
    const std::string Description = "lock " + quote(Mutex) + " around this";
    if (const CLibrary *C = libraryOf(S)) {
      Fixes.push_back(
          {Description,
           {Write.replaceBy({C->Lock.str() + "(&" + Mutex + ");", Text,
                             C->Unlock.str() + "(&" + Mutex + ");"})}});
      continue;
    }
    for (const std::string &Type :
         {std::string("std::mutex"), "decltype(" + Mutex + ")"})
      Fixes.push_back(
          {Description,
           {Write.replaceBy({"{",
                             IndentUnit + "std::lock_guard<" + Type + "> " +
                                 Guard + "(" + Mutex + ");",
                             IndentUnit + Text, "}"})}});
  }
  return Fixes;
}

std::vector<Fix> notifyAfterWrite(const Story &S, const Statement &Write) {
  std::vector<Fix> Fixes;
  const CLibrary *C = libraryOf(S);
  for (const std::string &Waited :
       spellings(S.blamed().Object, S.key()->Object, Write.Text))
    Fixes.push_back(
        {"notify " + quote(Waited) + " after this",
         {Write.replaceBy(
             {Write.Text.str(), C ? C->NotifyAll.str() + "(&" + Waited + ");"
                                  : Waited + ".notify_all();"})}});
  return Fixes;
}

std::vector<Fix> notifyAll(const Story &S) {
  const SourcePlace &Place = S.key()->Place;
  const StringRef Line = S.lineAt(Place);
  for (const auto &[One, All] : Broadcasts) {
    size_t At = findWord(Line, One, std::max(Place.Column, 1U) - 1);
    if (At == StringRef::npos)
      At = findWord(Line, One);
    if (At != StringRef::npos)
      return {{"call " + All.str() + " instead of " + One.str(),
               {{{Place.File, Place.Line, static_cast<unsigned>(At + 1)},
                 static_cast<unsigned>(One.size()),
                 All.str()}}}};
  }
  return {};
}

Expected<std::string> applyToFile(const std::string &File,
                                  std::vector<Edit> Edits, Sources &Files) {
  const std::optional<StringRef> Text = Files.text(File);
  if (!Text || Files.isConverted(File))
    return createStringError(File + ": cannot edit this file");
  const auto Key = [](const Edit &E) {
    return std::tie(E.Place, E.Length, E.Replacement);
  };
  sort(Edits, [&](const Edit &A, const Edit &B) { return Key(A) < Key(B); });

  std::string Result;
  size_t Copied = 0;
  for (const auto &[Index, E] : enumerate(Edits)) {
    if (Index > 0 && Key(E) == Key(Edits[Index - 1]))
      continue;
    const std::optional<StringRef> Line = Files.line(File, E.Place.Line);
    if (!Line || E.Place.Column == 0 ||
        size_t{E.Place.Column} - 1 + E.Length > Line->size())
      return createStringError(placeText(E.Place) +
                               ": the fix lies outside the file");
    const size_t Offset = Line->data() - Text->data() + E.Place.Column - 1;
    if (Offset < Copied)
      return createStringError(placeText(E.Place) + ": two fixes overlap");
    Result += Text->slice(Copied, Offset).str() + E.Replacement;
    Copied = Offset + E.Length;
  }
  return Result + Text->substr(Copied).str();
}

} // namespace

std::vector<Fix> proposeFixes(const Witness &W, Sources &Files) {
  if (W.Kind != Fault::LostWakeup || !W.KeyStep || !findFlaw(W).empty())
    return {};
  const Story S(W, Files);
  const SourcePlace &Place = S.key()->Place;
  if (Files.isConverted(Place.File))
    return {};
  if (W.Because == Cause::WrongWaiter)
    return notifyAll(S);
  const std::optional<Statement> Write = statementAt(Place, Files);
  if (Write && W.Because == Cause::ChangedWithoutMutex)
    return lockAroundWrite(S, *Write);
  if (Write && W.Because == Cause::NoNotify)
    return notifyAfterWrite(S, *Write);
  return {};
}

Expected<std::map<std::string, std::string>> applyEdits(ArrayRef<Edit> Edits,
                                                        Sources &Files) {
  std::map<std::string, std::vector<Edit>> ByFile;
  for (const Edit &E : Edits)
    ByFile[E.Place.File].push_back(E);
  std::map<std::string, std::string> Texts;
  for (auto &[File, InFile] : ByFile)
    if (Error Failed =
            applyToFile(File, std::move(InFile), Files).moveInto(Texts[File]))
      return Failed;
  return Texts;
}

} // namespace wakeproof
