#include "usage-solver/ir/Link.h"

#include "test/unit/ir/Fixture.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof::ir {
namespace {

using testing::ElementsAre;
using Texts = std::vector<std::string>;

auto withModules(const Texts &Files, auto Use) {
  std::vector<Module> Modules;
  for (const std::string &Text : Files)
    Modules.push_back(parsed(Text));
  return Use(llvm::to_vector(llvm::make_pointer_range(std::as_const(Modules))));
}

void expectLink(const Texts &Files, const std::string &Result) {
  EXPECT_EQ(printed(withModules(Files, link)), printed(parsed(Result)));
}

std::vector<size_t> pulledIn(size_t Main, const Texts &Files) {
  return withModules(Files,
                     [&](const auto &All) { return modulesOf(Main, All); });
}

std::string function(const std::string &Head, int Result = 0) {
  return "function @" + Head + " {\nreturn " + std::to_string(Result) + "\n}\n";
}

std::string definition(const std::string &Name, const std::string &File) {
  return function(Name + " at \"" + File + "\":1:1");
}

std::string stub(const std::string &Name) { return function(Name + " stub"); }

std::string mainIn(const std::string &File) {
  return "entry main \"main\" at \"" + File + "\":1:1 {\nstart @main\n}\n" +
         definition("main", File);
}

TEST(Link, RenumbersEverySymbol) {
  expectLink({"global $other\n", Showcase.str()},
             "global $other\n" + Showcase.split('\n').second.str());
}

TEST(Link, KeepsTheStrongestFunction) {
  const std::string Strong = function("f", 1),
                    Inline = function("f mergeable", 2);
  expectLink({stub("f"), Inline, Strong}, Strong);
  expectLink({Strong, Inline, stub("f"), function("f", 3)}, Strong);
  expectLink({stub("f"), Inline, function("f mergeable", 4)}, Inline);
  expectLink({stub("f"), stub("f")}, stub("f"));
}

TEST(Link, InitializesOnceAndInTheOrderOfTheDefinitions) {
  expectLink({"global $late undefined\nglobal $a initializer @a1\n",
              "global $a initializer @a2\nglobal $b\nglobal $c undefined\n",
              "global $late initializer @l\nglobal $b initializer @b\n"},
             "global $a initializer @a1\nglobal $c undefined\n"
             "global $late initializer @l\nglobal $b initializer @b\n");
}

TEST(Link, TakesOneModuleTwice) {
  const Module M = parsed(function("f") + "global $g\n");
  EXPECT_EQ(printed(link({&M, &M})), printed(M));
}

TEST(Link, UnitesClasses) {
  expectLink({"class #D {\nbase #A\nslot \"f\" @f\n}",
              "class #D {\nbase #A\nbase #B\nslot \"g\" @g\nslot \"f\" @f\n}"},
             "class #D {\nbase #A\nbase #B\nslot \"f\" @f\nslot \"g\" @g\n}");
}

TEST(Link, UnitesClients) {
  expectLink({"entry client \"Q\" {\nconstructor @c\nmethod @a\n}",
              "entry client \"Q\" second_instance {\nconstructor @d\n"
              "method @b\nmethod @a\ndestructor @x\n}"},
             "entry client \"Q\" second_instance {\nconstructor @c\n"
             "constructor @d\nmethod @a\nmethod @b\ndestructor @x\n}");
}

TEST(Link, KeepsLocalClassesOfOneNameApart) {
  const std::string
      A = "entry client \"Q\" at \"a.cpp\":1:1 {\ndestructor @a\n}\n",
      B = "entry client \"Q\" at \"b.cpp\":1:1 {\ndestructor @b\n}\n";
  expectLink({A, B, B}, A + B);
}

TEST(ModulesOf, FollowsStubsAndGlobalsThroughCycles) {
  EXPECT_THAT(pulledIn(2, {"global $g\n" + stub("f"), function("unused"),
                           mainIn("m.cpp") + stub("f") + stub("puts"),
                           function("f") + "global $g undefined\n"}),
              ElementsAre(0, 2, 3));
}

TEST(ModulesOf, IgnoresUnreferencedFunctions) {
  EXPECT_THAT(pulledIn(0, {mainIn("m.cpp") + stub("f unreferenced") + stub("g"),
                           function("f"), function("g unreferenced")}),
              ElementsAre(0));
}

TEST(ModulesOf, PrefersTheRivalNearestToTheMain) {
  const Texts Files = {mainIn("/p/a/main.cpp") + stub("run"),
                       mainIn("/p/ab/main.cpp") + stub("run"),
                       definition("run", "/p/lib/run.cpp") + stub("hook"),
                       definition("hook", "/p/lib/hook.cpp"),
                       definition("hook", "/p/ab/deep/hook.cpp"),
                       definition("hook", "/p/a/hook.cpp")};
  EXPECT_THAT(pulledIn(0, Files), ElementsAre(0, 2, 5));
  EXPECT_THAT(pulledIn(1, Files), ElementsAre(1, 2, 4));
}

TEST(ModulesOf, LetsAModuleThatIsNeededAnywaySettleARivalry) {
  EXPECT_THAT(pulledIn(0, {mainIn("a/m.cpp") + stub("f") + stub("g"),
                           definition("f", "a/f.cpp"),
                           definition("f", "b/fg.cpp") + function("g")}),
              ElementsAre(0, 2));
}

TEST(ModulesOf, PrefersAStrongDefinitionAndNeverTakesAnotherMain) {
  EXPECT_THAT(pulledIn(0, {mainIn("a/m.cpp") + stub("f"),
                           mainIn("a/n.cpp") + definition("f", "a/n.cpp"),
                           definition("f mergeable", "a/f.h"),
                           definition("f", "b/f.cpp")}),
              ElementsAre(0, 3));
}

} // namespace
} // namespace wakeproof::ir
