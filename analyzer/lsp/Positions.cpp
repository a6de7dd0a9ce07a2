#include "analyzer/lsp/Positions.h"

#include "analyzer/driver/Paths.h"
#include "checks/Display.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace wakeproof::lsp {
namespace {

bool isAsciiByte(char C) { return static_cast<uint8_t>(C) < 0x80; }

json::Value positionOf(const SourcePlace &Place, size_t Offset,
                       Sources &Files) {
  StringRef Before =
      Files.line(Place.File, Place.Line).value_or("").take_front(Offset);
  // An editor does not show a byte-order mark.
  if (Place.Line == 1)
    Before.consume_front("\xEF\xBB\xBF");
  int64_t Units = 0;
  for (char C : toUtf8(Before)) {
    auto Byte = static_cast<uint8_t>(C);
    if ((Byte & 0xC0) != 0x80)
      Units += Byte >= 0xF0 ? 2 : 1;
  }
  return json::Object{{"line", std::max(Place.Line, 1U) - 1},
                      {"character", Units}};
}

size_t offsetOf(const SourcePlace &Place) {
  return std::max(Place.Column, 1U) - 1;
}

int64_t lineOf(const json::Value &Range, StringRef End) {
  const json::Object *Ends = Range.getAsObject();
  const json::Object *Position = Ends ? Ends->getObject(End) : nullptr;
  return Position ? Position->getInteger("line").value_or(-1) : -1;
}

} // namespace

std::optional<std::string> fileOfUri(StringRef Uri) {
  if (!Uri.consume_front_insensitive("file:"))
    return std::nullopt;
  if (Uri.consume_front("//"))
    Uri.consume_front("localhost");
  std::string Path;
  while (!Uri.empty()) {
    uint8_t Byte = Uri.front();
    bool IsEscape = Byte == '%' && Uri.size() > 2 &&
                    tryGetHexFromNibbles(Uri[1], Uri[2], Byte);
    Path += static_cast<char>(Byte);
    Uri = Uri.drop_front(IsEscape ? 3 : 1);
  }
  if (!Path.starts_with('/') || StringRef(Path).contains('\0'))
    return std::nullopt;
  return canonicalPath(Path);
}

std::string uriOfFile(StringRef File) {
  std::string Uri = "file://";
  for (char C : File)
    if (isAlnum(C) || StringRef("/-._~").contains(C))
      Uri += C;
    else
      Uri += "%" + toHex(StringRef(&C, 1));
  return Uri;
}

json::Value rangeOf(const SourcePlace &Start, unsigned Length, Sources &Files) {
  return json::Object{
      {"start", positionOf(Start, offsetOf(Start), Files)},
      {"end", positionOf(Start, offsetOf(Start) + Length, Files)}};
}

json::Value wordRange(const SourcePlace &Place, Sources &Files) {
  StringRef Word = Files.line(Place.File, Place.Line)
                       .value_or("")
                       .substr(offsetOf(Place))
                       .take_while([](char C) {
                         return isAlnum(C) || C == '_' || !isAsciiByte(C);
                       });
  return rangeOf(Place, std::max<size_t>(Word.size(), 1), Files);
}

bool shareALine(const json::Value &A, const json::Value &B) {
  return lineOf(A, "start") <= lineOf(B, "end") &&
         lineOf(B, "start") <= lineOf(A, "end");
}

} // namespace wakeproof::lsp
