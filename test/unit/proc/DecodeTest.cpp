#include "usage-solver/Decode.h"

#include "gtest/gtest.h"

#include <string_view>

namespace wakeproof {
namespace {

using namespace std::literals;

std::string decoded(const std::string &Bytes) {
  llvm::Expected<std::string> Text = decodeText(Bytes, "f");
  return Text ? *Text : toString(Text.takeError());
}

template <class Unit>
std::string bytesOf(std::basic_string_view<Unit> Units, bool IsBigEndian) {
  std::string Bytes;
  for (const Unit U : Units)
    for (size_t I = 0; I < sizeof U; ++I)
      Bytes += static_cast<char>(U >> 8 * (IsBigEndian ? sizeof U - 1 - I : I));
  return Bytes;
}

TEST(Decode, KeepsUtf8) {
  EXPECT_EQ(decoded(""), "");
  EXPECT_EQ(decoded("café 日本 😀\n"), "café 日本 😀\n");
  EXPECT_EQ(decoded("\xEF\xBB\xBFé"), "é");
}

TEST(Decode, ReadsWideTextWithAndWithoutAMark) {
  for (const bool IsBigEndian : {false, true})
    for (const size_t Start : {0, 1}) {
      EXPECT_EQ(decoded(bytesOf(u"\uFEFF# 一é😀\r\nmain"sv.substr(Start),
                                IsBigEndian)),
                "# 一é😀\nmain");
      EXPECT_EQ(decoded(bytesOf(U"\uFEFF# 一é😀\r\nmain"sv.substr(Start),
                                IsBigEndian)),
                "# 一é😀\nmain");
    }
}

TEST(Decode, ReadsUnmarkedUtf16ThatIsMostlyNotAscii) {
  for (const bool IsBigEndian : {false, true})
    EXPECT_EQ(
        decoded(bytesOf(u"# Этот поток ждёт уведомления бесконечно долго\nа"sv,
                        IsBigEndian)),
        "# Этот поток ждёт уведомления бесконечно долго\nа");
}

TEST(Decode, FallsBackToLatin1) { EXPECT_EQ(decoded("caf\xE9"), "café"); }

TEST(Decode, EndsLinesInLineFeeds) {
  EXPECT_EQ(decoded("a\r\nb\rc\n\r\n\r"), "a\nb\nc\n\n\n");
}

TEST(Decode, SaysWhyItCannot) {
  EXPECT_EQ(decoded("\xEF\xBB\xBF\ncaf\xE9"),
            "f: error: the byte-order mark says UTF-8, but line 2 is not valid "
            "UTF-8");
  EXPECT_EQ(decoded("\xFF\xFEx\0y"s),
            "f: error: UTF-16LE text is cut off within a character");
  EXPECT_EQ(decoded("\xFE\xFF\0\n\xD8\x3D\0x"s),
            "f: error: line 2 is not valid UTF-16BE");
  for (const std::string &Bytes :
       {"main\n= done\0"s, "main\n= done\0 "s, "\177ELF\n\2\1\0\0\0\0\0"s})
    EXPECT_EQ(decoded(Bytes),
              "f: error: not a text file: line 2 holds a NUL character");
}

} // namespace
} // namespace wakeproof
