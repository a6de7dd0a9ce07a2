#include "usage-solver/ir/Summary.h"

#include "test/unit/ir/Fixture.h"
#include "usage-solver/ir/Symbols.h"

#include "llvm/ADT/StringExtras.h"

namespace wakeproof::ir {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

std::string summaryOf(const Module &M) {
  std::string Bytes;
  llvm::raw_string_ostream OS(Bytes);
  writeSummary(M, OS);
  return Bytes;
}

std::string resealed(llvm::StringRef Summary) {
  std::string Bytes;
  llvm::raw_string_ostream OS(Bytes);
  sealSummary(Summary.drop_front(SummaryHeaderSize), OS);
  return Bytes;
}

/// If the layout changes, raise SummaryVersion and store the new bytes here.
constexpr llvm::StringLiteral Stored =
    "89575053554D0D0A01000000619E1F0BFC008AB616016605636166C3A905612E63707006"
    "512E73697A6503622E68016701440973617920226869220A01FF056E733A3A6704696E69"
    "74017401420572756E282908443A3A72756E2829046D61696E0573746172740A51756575"
    "653C696E743E046D616B65047075736803706F700464726F7009056669656C64116C6F61"
    "642E706F6C6C65642E71756965740A62696E6172792E756C65066272616E63680463616C"
    "6C096A756D702E6C6F6F700A776169742E74696D65640672657475726E057468726F7702"
    "0102030201050103080013010403030701000001010201000102110205F0A20402020002"
    "018080808080808080807F031C0406000000010002040807060306020604070508050905"
    "00050400000610000401020000000107100000000101FFFFFFFFFFFFFFFFFF0006000000"
    "000A00000108000002060A0301050B010001010C0000000000000100000107010D010E0F"
    "020010030905110000000002120000000001130214151601";

TEST(Summary, ReadsAStoredOne) {
  llvm::Expected<Module> M = readSummary(llvm::fromHex(Stored), "s");
  ASSERT_TRUE(static_cast<bool>(M)) << toString(M.takeError());
  EXPECT_EQ(printed(*M), Showcase.str());
}

TEST(Summary, WritesTheStoredBytes) {
  EXPECT_EQ(llvm::toHex(summaryOf(parsed(Showcase))), Stored.str());
}

TEST(Summary, IgnoresTheNumberingOfSymbols) {
  const Module Original = parsed(Showcase);
  Module M = Original;
  M.Symbols = {};
  M.Symbols.intern("unused");
  for (Symbol S = Original.Symbols.size(); S-- > 0;)
    M.Symbols.intern(Original.Symbols[S]);
  const auto Renumber = [&](auto &Parts) {
    for (auto &Part : Parts)
      forEachSymbol(
          Part, [&](auto &S) { S = M.Symbols.intern(Original.Symbols[S]); });
  };
  Renumber(M.Functions);
  Renumber(M.Globals);
  Renumber(M.Classes);
  Renumber(M.Entries);
  EXPECT_EQ(summaryOf(M), summaryOf(Original));
}

TEST(Summary, TakesAnEmptyModule) {
  EXPECT_EQ(errorOf(readSummary(summaryOf({}), "s")), "no error");
}

TEST(Summary, RefusesEveryCutAndEveryFlippedBit) {
  const std::string Bytes = summaryOf(parsed(Showcase));
  for (size_t At = 0; At < Bytes.size(); ++At) {
    EXPECT_THAT(errorOf(readSummary(Bytes.substr(0, At), "s")),
                HasSubstr("cut off"));
    for (unsigned Bit = 0; Bit < 8; ++Bit) {
      std::string Damaged = Bytes;
      Damaged[At] = static_cast<char>(Damaged[At] ^ 1 << Bit);
      EXPECT_THAT(errorOf(readSummary(Damaged, "s")), StartsWith("s: error: "));
    }
  }
}

TEST(Summary, RefusesOrUnderstandsDamageBehindAGoodChecksum) {
  const std::string Bytes = summaryOf(parsed(Showcase));
  for (size_t At = SummaryHeaderSize; At < Bytes.size(); ++At) {
    EXPECT_THAT(errorOf(readSummary(resealed(Bytes.substr(0, At)), "s")),
                StartsWith("s: error: cannot read the summary: "));
    for (const char Byte : {'\0', '\3', '\x7F', '\xFF'}) {
      std::string Damaged = Bytes;
      Damaged[At] = Byte;
      llvm::Expected<Module> M = readSummary(resealed(Damaged), "s");
      if (M)
        EXPECT_EQ(summaryOf(parsed(printed(*M))), summaryOf(*M));
      else
        llvm::consumeError(M.takeError());
    }
  }
}

TEST(Summary, SaysWhyItIsNotOurs) {
  EXPECT_EQ(errorOf(readSummary("int main() {}", "s")),
            "s: error: not a wakeproof summary");
  std::string Bytes = summaryOf(parsed(Showcase));
  Bytes.replace(Bytes.find("throw"), 5, "raise");
  EXPECT_THAT(errorOf(readSummary(resealed(Bytes), "s")),
              HasSubstr("does not know the op 'raise'"));
  Bytes[8] = 99;
  EXPECT_THAT(errorOf(readSummary(Bytes, "s")), HasSubstr("has version 99"));
}

} // namespace
} // namespace wakeproof::ir
