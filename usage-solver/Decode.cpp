#include "usage-solver/Decode.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"

#include <optional>

using namespace llvm;

namespace wakeproof {
namespace {

struct Encoding {
  StringRef Name;
  StringRef Mark;
  /// Bytes in a code unit.
  unsigned Width;
  bool IsBigEndian;

  uint32_t unitAt(StringRef Bytes, size_t Offset) const {
    uint32_t Unit = 0;
    for (unsigned I = 0; I < Width; ++I)
      Unit = Unit << 8 | static_cast<uint8_t>(
                             Bytes[Offset + (IsBigEndian ? I : Width - 1 - I)]);
    return Unit;
  }
};

// UTF-32 comes first, since its little-endian mark starts with UTF-16's.
constexpr Encoding WideEncodings[] = {
    {"UTF-32LE", {"\xFF\xFE\0\0", 4}, 4, false},
    {"UTF-32BE", {"\0\0\xFE\xFF", 4}, 4, true},
    {"UTF-16LE", "\xFF\xFE", 2, false},
    {"UTF-16BE", "\xFE\xFF", 2, true},
};
constexpr StringLiteral Utf8Mark = "\xEF\xBB\xBF";

void append(std::string &Text, uint32_t CodePoint) {
  char Buffer[UNI_MAX_UTF8_BYTES_PER_CODE_POINT];
  char *End = Buffer;
  ConvertCodePointToUTF8(CodePoint, End);
  Text.append(Buffer, End);
}

/// Without a mark, wide text shows by its ASCII characters: every format that
/// we read has many, and the wrong byte order turns up next to none.
std::optional<Encoding> guessWideEncoding(StringRef Bytes) {
  if (!Bytes.contains('\0'))
    return std::nullopt;
  std::optional<Encoding> Best;
  size_t BestCount = 0;
  for (const Encoding &E : WideEncodings) {
    size_t Ascii = 0;
    bool HasControls = false, HasNewline = false;
    for (size_t At = 0; At + E.Width <= Bytes.size(); At += E.Width) {
      const uint32_t Unit = E.unitAt(Bytes, At);
      HasControls |= Unit < '\t' || Unit > UNI_MAX_LEGAL_UTF32;
      HasNewline |= Unit == '\n';
      Ascii += Unit < 0x80;
    }
    // One stray NUL in narrow text must not make it wide.
    const bool IsPlausible =
        Ascii * E.Width * 4 > Bytes.size() || (HasNewline && Ascii >= 4);
    if (!HasControls && IsPlausible && Ascii > BestCount) {
      Best = E;
      BestCount = Ascii;
    }
  }
  return Best;
}

Expected<std::string> decodeWide(StringRef Bytes, const Encoding &E) {
  if (Bytes.size() % E.Width != 0)
    return createStringError(E.Name + " text is cut off within a character");
  std::string Text;
  for (size_t At = 0; At < Bytes.size(); At += E.Width) {
    uint32_t Unit = E.unitAt(Bytes, At);
    if (E.Width == 2 && Unit >> 10 == 0xD800 >> 10 && At + 2 < Bytes.size()) {
      const uint32_t Low = E.unitAt(Bytes, At + 2);
      if (Low >> 10 == 0xDC00 >> 10) {
        Unit = 0x10000 + ((Unit & 0x3FF) << 10 | (Low & 0x3FF));
        At += 2;
      }
    }
    if (Unit > UNI_MAX_LEGAL_UTF32 || (Unit >= 0xD800 && Unit <= 0xDFFF))
      return createStringError("line " + Twine(count(Text, '\n') + 1) +
                               " is not valid " + E.Name);
    append(Text, Unit);
  }
  return Text;
}

size_t validUtf8Prefix(StringRef Bytes) {
  const UTF8 *Cursor = Bytes.bytes_begin();
  isLegalUTF8String(&Cursor, Bytes.bytes_end());
  return Cursor - Bytes.bytes_begin();
}

Expected<std::string> toUtf8(StringRef Bytes) {
  if (Bytes.consume_front(Utf8Mark)) {
    const size_t Valid = validUtf8Prefix(Bytes);
    if (Valid == Bytes.size())
      return Bytes.str();
    return createStringError("the byte-order mark says UTF-8, but line " +
                             Twine(Bytes.take_front(Valid).count('\n') + 1) +
                             " is not valid UTF-8");
  }
  for (const Encoding &E : WideEncodings)
    if (Bytes.consume_front(E.Mark))
      return decodeWide(Bytes, E);
  if (const std::optional<Encoding> E = guessWideEncoding(Bytes))
    return decodeWide(Bytes, *E);
  if (validUtf8Prefix(Bytes) == Bytes.size())
    return Bytes.str();
  std::string Text;
  for (const uint8_t Latin1 : Bytes.bytes())
    append(Text, Latin1);
  return Text;
}

std::string withUnixLineEnds(StringRef Text) {
  std::string Result;
  Result.reserve(Text.size());
  while (true) {
    const size_t Return = Text.find('\r');
    Result += Text.take_front(Return);
    if (Return == StringRef::npos)
      return Result;
    Result += '\n';
    Text = Text.drop_front(Return + 1);
    Text.consume_front("\n");
  }
}

} // namespace

Expected<std::string> decodeText(StringRef Bytes, StringRef File) {
  Expected<std::string> Utf8 = toUtf8(Bytes);
  if (!Utf8)
    return createStringError(File + ": error: " + toString(Utf8.takeError()));
  // A tool that converts a file may keep its old mark and add a new one.
  StringRef Unmarked = *Utf8;
  while (Unmarked.starts_with(Utf8Mark))
    Unmarked = Unmarked.drop_front(Utf8Mark.size());
  std::string Text = withUnixLineEnds(Unmarked);
  const size_t Nul = Text.find('\0');
  if (Nul != std::string::npos)
    return createStringError(
        File + ": error: not a text file: line " +
        Twine(StringRef(Text).take_front(Nul).count('\n') + 1) +
        " holds a NUL character");
  return Text;
}

} // namespace wakeproof
