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

/// Showcase, as release 0.1 stored it. Never renew these bytes.
constexpr llvm::StringLiteral StoredVersion1 =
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

/// Has what version 2 added.
constexpr llvm::StringLiteral Additions = R"ir(wakeproof ir 1

function @f params 2 regs 3 constructor internal method expects_lock {
  %2 = field.hidden.class %0 name "object::class."
  %2 = field.outer.elements %0 name "[]"
  %2 = lookup %2, #B name "run()"
  store.throw %0, %1
  throw
}

function @g params 1 regs 1 destructor third_party unreferenced {
  return
}

function @h params 1 regs 1 synthetic returns_object {
  return
}
)ir";

/// If the layout changes, raise SummaryVersion, keep these bytes, and add new
/// ones.
constexpr llvm::StringLiteral StoredVersion2 =
    "89575053554D0D0A02000000A296742AD3499C350701660E6F626A6563743A3A636C6173"
    "732E025B5D0572756E282901420167016806126669656C642E68696464656E2E636C6173"
    "73146669656C642E6F757465722E656C656D656E7473066C6F6F6B75700B73746F72652E"
    "7468726F77057468726F770672657475726E030100000000D01402030500030202010000"
    "01030203010000020302040200020405030002000000010400000600000000A021010101"
    "0500000700000000800A010101050000000000";

std::string textOfSummary(llvm::StringRef Bytes) {
  llvm::Expected<Module> M = readSummary(Bytes, "s");
  return M ? printed(*M) : toString(M.takeError());
}

TEST(Summary, ReadsAStoredOneOfEachVersion) {
  EXPECT_EQ(textOfSummary(llvm::fromHex(StoredVersion1)), Showcase.str());
  EXPECT_EQ(textOfSummary(llvm::fromHex(StoredVersion2)), Additions.str());
}

TEST(Summary, WritesTheStoredBytes) {
  EXPECT_EQ(summaryOf(parsed(Showcase)),
            resealed(llvm::fromHex(StoredVersion1)));
  EXPECT_EQ(llvm::toHex(summaryOf(parsed(Additions))), StoredVersion2.str());
}

TEST(Summary, RecoversFactsFromTheNamesOfVersion1) {
  std::string Bytes = summaryOf(parsed(R"ir(
    function @a display "Q::Q" {
      field 0 name "Q.size"
      field 0 name "mutex::owner."
      field.outer 0 name "[]"
      field 0 name "object::class."
      store 0, 0 name "throw"
      lookup 0 name "run()"
      return
    }
    function @b display "Q::~Q" {
      return
    }
    function @c display "Q::operator~" {
      return
    }
    function @"d@a.c" display "d" {
      return
    }
    function @Q.client.a display "Q::Q" library {
      return
    })ir"));
  EXPECT_THAT(textOfSummary(Bytes), testing::Not(HasSubstr("constructor")));
  Bytes[8] = 1;
  const std::string Text = textOfSummary(Bytes);
  for (const char *Line :
       {"\"Q::Q\" params 0 regs 0 constructor method {", "field 0 name \"Q.",
        "field.hidden 0", "field.outer.elements 0", "field.hidden.class 0",
        "store.throw 0", "lookup 0 name", "regs 0 destructor method {",
        "operator~\" params 0 regs 0 {", "regs 0 internal {",
        "regs 0 library synthetic {"})
    EXPECT_THAT(Text, HasSubstr(Line));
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
