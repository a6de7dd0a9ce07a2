#include "petri/Pnml.h"

#include "petri/Dot.h"
#include "test/unit/petri/TestNets.h"

#include "llvm/ADT/STLExtras.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

using namespace wakeproof::petri;
using testing::ElementsAre;
using testing::HasSubstr;

namespace {

llvm::Expected<Net> parse(const std::string &Text) {
  return readPnml({Text, "net.pnml"});
}

std::string document(const std::string &Body) {
  return "<pnml><net id='n'><page id='g'>\n<place id='p'/><transition "
         "id='t'/>\n" +
         Body + "</page></net></pnml>";
}

std::string refusal(const std::string &Text) {
  return toString(parse(Text).takeError());
}

std::string written(const Net &N,
                    void (*Write)(const Net &, llvm::raw_ostream &)) {
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  Write(N, OS);
  return Text;
}

TEST(Pnml, RandomNetsSurviveARoundTrip) {
  for (unsigned Seed = 0; Seed != 100; ++Seed) {
    Net N = randomNet(Seed);
    Net Back = cantFail(parse(written(N, writePnml)));
    EXPECT_EQ(initialMarking(Back), initialMarking(N));
    ASSERT_EQ(Back.Transitions.size(), N.Transitions.size());
    for (auto [A, B] : llvm::zip_equal(Back.Transitions, N.Transitions))
      EXPECT_TRUE(A.Name == B.Name && A.Takes == B.Takes &&
                  A.Gives == B.Gives && A.Inhibitors == B.Inhibitors);
  }
}

TEST(Pnml, NamesStayText) {
  Net N{"n", {{"</text>&amp;\"\\N é\n\xFF"}}, {}};
  EXPECT_EQ(cantFail(parse(written(N, writePnml))).Places[0].Name,
            "</text>&amp;\"\\N é\\x0A\\xFF");
  EXPECT_THAT(written(N, writeDot),
              HasSubstr(R"(label="</text>&amp;amp;\"\\N é\\x0A\\xFF")"));
}

TEST(Pnml, ReadsEachSpellingOfAnInhibitor) {
  for (std::string Spelling :
       {" type='inhibitor'>", "><type value='inhibitor'/>",
        "><arctype>inhibitor</arctype>",
        "><arctype><text> inhibitor </text></arctype>"}) {
    Net N = cantFail(
        parse(document("<arc id='a' source='p' target='t'" + Spelling +
                       "<inscription><text>3</text></inscription></arc>")));
    EXPECT_THAT(N.Transitions[0].Inhibitors, ElementsAre(Arc{0, 3}));
    EXPECT_TRUE(N.Transitions[0].Takes.empty());
  }
}

TEST(Pnml, FollowsReferencesAndAddsParallelArcs) {
  Net N = cantFail(parse(document(
      "<page id='h'><referencePlace id='r' ref='p'/><arc id='a' source='r' "
      "target='t'/></page><arc id='b' source='p' target='t'/>")));
  EXPECT_THAT(N.Transitions[0].Takes, ElementsAre(Arc{0, 2}));
}

TEST(Pnml, ReadsEachEncoding) {
  std::string Latin1 = document("<place id='\xE9'/>");
  std::string Little = "\xFF\xFE", Big = "\xFE\xFF", Wide("\xFF\xFE\0\0", 4);
  for (char C : Latin1) {
    Little += {C, 0};
    Big += {0, C};
    Wide += {C, 0, 0, 0};
  }
  for (const std::string &Text :
       {Little, Big, Little.substr(2), Wide,
        "\xEF\xBB\xBF" + document("<place id='é'/>\r\n"),
        "<?xml version='1.0' encoding='ISO-8859-1'?>" + Latin1})
    EXPECT_EQ(cantFail(parse(Text)).Places[1].Name, "é");
  EXPECT_THAT(refusal(Little + "x"), HasSubstr("not valid UTF-16"));
}

TEST(Pnml, RefusesWhatItWouldGetWrong) {
  const std::pair<std::string, std::string> Cases[] = {
      {"<arc id='a' source='p' target='t' type='reset'/>", "type 'reset'"},
      {"<arc id='a' source='t' target='p' type='inhibitor'/>",
       "must start at a place"},
      {"<arc id='a' source='p' target='t' type='normal'><type "
       "value='inhibitor'/></arc>",
       "both"},
      {"<arc id='a' source='p' target='p'/>", "joins two places"},
      {"<arc id='a' source='p' target='x'/>", "target 'x'"},
      {"<arc id='a' source='p' target='t' weight='0'/>", "weight 0"},
      {"<referencePlace id='r' ref='r'/><arc id='a' source='r' target='t'/>",
       "circle"},
      {"<inhibitorArc source='p' target='t'/>", "'inhibitorArc'"},
      {"<place id='p'/>", "used twice"},
      {"<place/>", "without an id"},
      {"<place id='q' initialMarking='-1'/>", "'-1'"},
      {"<place id='q' initialMarking='4294967296'/>", "below 2^32"},
      {"<place id='q'><capacity><value>2</value></capacity></place>",
       "capacity"},
      {"<place id='q'><hlinitialMarking/></place>", "coloured"},
      {"</page></net><net><page>", "more than one net"},
      {"<place", "not well-formed"}};
  for (const auto &[Body, Cause] : Cases)
    EXPECT_THAT(
        refusal(document(Body)),
        testing::AllOf(testing::StartsWith("net.pnml:3: "), HasSubstr(Cause)));
  EXPECT_THAT(refusal(""), HasSubstr("not well-formed"));
  EXPECT_THAT(refusal("<svg/>"), HasSubstr("not PNML"));
  EXPECT_THAT(refusal("<pnml/>"), HasSubstr("no net"));
  EXPECT_THAT(refusal("<pnml><net type='x/symmetricnet'/></pnml>"),
              HasSubstr("symmetricnet"));
}

} // namespace
