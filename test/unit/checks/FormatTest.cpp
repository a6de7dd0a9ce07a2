#include "test/unit/checks/Witnesses.h"

#include "llvm/Support/JSON.h"

#include <gmock/gmock.h>

using namespace wakeproof;
using namespace wakeproof::test;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

namespace {

std::string printed(Format As, const std::string &Source = PoolSource,
                    const std::string &File = "pool.cpp",
                    const FormatOptions &Options = {}) {
  Sources Files = poolFiles(Source, File);
  const Report R =
      makeReport(resultOf({poolWitness(File)}), Files,
                 {.ConfirmFix = [](auto &, auto &) { return true; }});
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  printReport(R, As, Files, OS, Options);
  return Text;
}

/// The value at a path such as "findings/0/line", as JSON.
std::string at(const std::string &Json, llvm::StringRef Path) {
  const llvm::json::Value Root = llvm::cantFail(llvm::json::parse(Json));
  const llvm::json::Value *Value = &Root;
  for (; Value && !Path.empty(); Path = Path.split('/').second) {
    const llvm::StringRef Key = Path.split('/').first;
    Value = Value->getAsArray() ? &(*Value->getAsArray())[std::stoi(Key.str())]
                                : Value->getAsObject()->get(Key);
  }
  return Value ? llvm::formatv("{0}", *Value).str() : "missing";
}

TEST(TextFormat, LooksLikeACompiler) {
  const std::string Text = printed(Format::Text);
  EXPECT_THAT(Text, StartsWith("pool.cpp:9:11: warning: 'worker' can sleep"));
  EXPECT_THAT(Text, HasSubstr("without holding 'mutex'\n"
                              "    3 |     stop = true;\n"
                              "      |          ^\n"));
  EXPECT_THAT(Text, Not(HasSubstr("\033")));
  EXPECT_THAT(
      printed(Format::Text, PoolSource, "pool.cpp", {.UsesColor = true}),
      HasSubstr("\033[1;35mwarning: "));
}

TEST(TextFormat, TheCaretCountsCells) {
  // A tab, a character two cells wide, and one in Latin-1.
  const std::string Source =
      replaced(PoolSource, "    stop =", "\t\xE6\xAD\xA2\xE9stop=");
  EXPECT_THAT(printed(Format::Text, Source),
              HasSubstr("    3 |         \xE6\xAD\xA2\xC3\xA9stop= true;\n"
                        "      |                ^\n"));
}

TEST(TextFormat, ShowsControlCharacters) {
  const std::string Text =
      printed(Format::Text, replaced(PoolSource, "join();", "\033[2J"), "a\nb");
  EXPECT_THAT(Text, HasSubstr("thread.<U+001B>[2J"));
  EXPECT_THAT(Text, StartsWith("a<U+000A>b:9:11"));
}

TEST(TextFormat, CutsAVeryLongLine) {
  const std::string Source =
      replaced(PoolSource, "join();", std::string(100000, 'x'));
  EXPECT_LT(printed(Format::Text, Source).size(), 3000U);
}

TEST(Sources, ReadsUtf16) {
  const TemporaryFolder Folder;
  const std::string Path =
      Folder.write("wide", {"\xFF\xFEx\0\r\0\n\0\xE9\0", 10});
  Sources Files;
  EXPECT_EQ(Files.line(Path, 2), "\xC3\xA9");
  EXPECT_EQ(Files.line(Path, 3), std::nullopt);
  EXPECT_TRUE(Files.isConverted(Path));
}

TEST(JsonFormat, HasTheDocumentedFields) {
  const std::string Json = printed(Format::Json);
  EXPECT_EQ(at(Json, "version"), "1");
  EXPECT_EQ(at(Json, "findings/0/check"), "\"deadlock-lost-wakeup\"");
  EXPECT_EQ(at(Json, "findings/0/column"), "11");
  EXPECT_EQ(at(Json, "findings/0/blocked/1/line"), "5");
  EXPECT_EQ(at(Json, "findings/0/schedule/1/thread"), "\"main\"");
  EXPECT_EQ(at(Json, "findings/0/trace/1/action"), "\"worker locks 'mutex'\"");
  EXPECT_EQ(at(Json, "verdicts/0/verdict"), "\"deadlock\"");
}

TEST(SarifFormat, HasAFlowForEachThread) {
  const std::string Sarif = printed(Format::Sarif);
  const std::string Flows = "runs/0/results/0/codeFlows/0/threadFlows/";
  EXPECT_EQ(at(Sarif, Flows + "0/id"), "\"main\"");
  EXPECT_EQ(at(Sarif, Flows + "0/locations/0/executionOrder"), "2");
  EXPECT_EQ(at(Sarif, Flows + "1/locations/1/executionOrder"), "4");
  EXPECT_EQ(at(Sarif, "runs/0/results/0/fixes/0/artifactChanges/0/"
                      "replacements/0/deletedRegion"),
            R"({"endColumn":17,"endLine":3,"startColumn":5,"startLine":3})");
}

TEST(SarifFormat, UrisAreRelativeAndEncoded) {
  const auto Uri = [](const std::string &File) {
    return at(printed(Format::Sarif, PoolSource, File, {.Root = "/repo"}),
              "runs/0/results/0/locations/0/physicalLocation/"
              "artifactLocation/uri");
  };
  EXPECT_EQ(Uri("/repo/x/../a b/\xC3\xA9#:.cpp"), "\"a%20b/%C3%A9%23%3A.cpp\"");
  EXPECT_EQ(Uri("/repository/a.cpp"), "\"file:///repository/a.cpp\"");
}

TEST(GitHubFormat, AFindingIsOneCommand) {
  const std::string Text = printed(Format::GitHub, PoolSource, "a,b:%\n.cpp");
  EXPECT_THAT(Text,
              StartsWith("::warning file=a%2Cb%3A%25%0A.cpp,line=9,col=11,"
                         "title=deadlock-lost-wakeup::'worker' can"));
  EXPECT_EQ(Text.find('\n'), Text.size() - 1);
}

TEST(HtmlFormat, SourceCannotEndTheScript) {
  const std::string Page =
      printed(Format::Html, replaced(PoolSource, "join();", "</script><!--"));
  EXPECT_EQ(llvm::StringRef(Page).count("</script>"), 2U);
  EXPECT_THAT(Page, Not(HasSubstr("<!--")));
}

TEST(Totals, GivesReasonsAndCounts) {
  Report R;
  R.Verdicts = {{"main", {}, Verdict::Proved},
                {"Queue", {}, Verdict::Unknown, "no body", {"q.h", 3, 4}}};
  R.Hidden.ByBaseline = 2;
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  printReasons(R, OS);
  printTotals(R, OS);
  EXPECT_EQ(Text, "q.h:3:4: note: 'Queue' is unknown: no body\n"
                  "wakeproof: no findings (hidden: 2 in the baseline); "
                  "2 entries: 1 proved, 1 unknown\n");
}

TEST(Totals, GivesOnlyAFewReasonsUnlessAsked) {
  Report R;
  R.Verdicts.assign(100, {"Queue", {}, Verdict::Bounded, "two threads"});
  R.Verdicts.push_back({"Pool", {}, Verdict::Unknown, "no body"});
  const auto Reasons = [&](const FormatOptions &Options) {
    std::string Text;
    llvm::raw_string_ostream OS(Text);
    printReasons(R, OS, Options);
    return Text;
  };
  EXPECT_THAT(Reasons({}), StartsWith("wakeproof: note: 'Pool' is unknown"));
  EXPECT_THAT(Reasons({}), HasSubstr("the reasons for 96 more"));
  EXPECT_EQ(llvm::count(Reasons({.ListsSites = true}), '\n'), 101);
  EXPECT_EQ(llvm::count(Reasons({.Required = Verdict::Proved}), '\n'), 101);
  EXPECT_EQ(Reasons({.IsQuiet = true}), "");
}

} // namespace
