#include "checks/Display.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Unicode.h"

using namespace llvm;

namespace wakeproof {
namespace {

constexpr unsigned TabStop = 8;
constexpr UTF32 ByteOrderMark = 0xFEFF;

UTF32 takeCodePoint(StringRef &Bytes) {
  const UTF8 *Cursor = Bytes.bytes_begin();
  UTF32 CodePoint = 0;
  if (convertUTF8Sequence(&Cursor, Bytes.bytes_end(), &CodePoint,
                          strictConversion) != conversionOK) {
    CodePoint = *Bytes.bytes_begin();
    Cursor = Bytes.bytes_begin() + 1;
  }
  Bytes = Bytes.drop_front(Cursor - Bytes.bytes_begin());
  return CodePoint;
}

std::string encode(UTF32 CodePoint) {
  char Buffer[UNI_MAX_UTF8_BYTES_PER_CODE_POINT];
  char *End = Buffer;
  ConvertCodePointToUTF8(CodePoint, End);
  return {Buffer, End};
}

struct Printed {
  std::string Text;
  unsigned Width = 0;
};

Printed print(StringRef Bytes) {
  Printed Result;
  while (!Bytes.empty()) {
    const UTF32 CodePoint = takeCodePoint(Bytes);
    if (CodePoint == ByteOrderMark && Result.Text.empty())
      continue;
    std::string Piece = CodePoint == '\t'
                            ? std::string(TabStop - Result.Width % TabStop, ' ')
                            : encode(CodePoint);
    int Width = sys::unicode::columnWidthUTF8(Piece);
    if (Width < 0) {
      const std::string Digits = utohexstr(CodePoint);
      Piece = "<U+" + std::string(4 - std::min<size_t>(4, Digits.size()), '0') +
              Digits + ">";
      Width = static_cast<int>(Piece.size());
    }
    Result.Text += Piece;
    Result.Width += Width;
  }
  return Result;
}

std::string absolute(StringRef Path) {
  SmallString<128> Result(Path);
  if (sys::fs::make_absolute(Result))
    return Path.str();
  sys::path::remove_dots(Result, /*remove_dot_dot=*/true);
  return Result.str().str();
}

std::string resolved(StringRef Path) {
  SmallString<128> Result;
  return (sys::fs::real_path(Path, Result) ? Path : Result.str()).str();
}

std::optional<std::string> below(StringRef File, StringRef Folder) {
  if (File.consume_front(Folder.rtrim('/')) && File.consume_front("/"))
    return File.str();
  return std::nullopt;
}

} // namespace

std::string toUtf8(StringRef Bytes) {
  if (isASCII(Bytes))
    return Bytes.str();
  std::string Text;
  while (!Bytes.empty())
    Text += encode(takeCodePoint(Bytes));
  return Text;
}

std::string toPrintable(StringRef Bytes) { return print(Bytes).Text; }

unsigned printedWidth(StringRef Bytes) { return print(Bytes).Width; }

unsigned codePointColumn(StringRef Line, unsigned Column) {
  const size_t Offset = std::max(Column, 1U) - 1;
  unsigned Result = 1 + (Offset - std::min(Offset, Line.size()));
  StringRef Before = Line.take_front(Offset);
  Before.consume_front(encode(ByteOrderMark));
  for (; !Before.empty(); takeCodePoint(Before))
    ++Result;
  return Result;
}

std::string pathFromRoot(StringRef File, StringRef Root) {
  if (File.empty())
    return "";
  const std::string Path = absolute(File);
  const std::string Folder = absolute(Root);
  if (std::optional<std::string> Rest = below(Path, Folder))
    return *Rest;
  return below(resolved(Path), resolved(Folder)).value_or(Path);
}

std::string placeText(const SourcePlace &Place) {
  std::string Text = Place.File;
  if (Place.Line != 0)
    Text += ":" + std::to_string(Place.Line);
  if (Place.Line != 0 && Place.Column != 0)
    Text += ":" + std::to_string(Place.Column);
  return Text;
}

} // namespace wakeproof
