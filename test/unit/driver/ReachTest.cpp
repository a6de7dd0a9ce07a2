#include "analyzer/driver/Reach.h"

#include "analyzer/driver/Programs.h"

#include "gmock/gmock.h"

using namespace wakeproof;
using testing::ElementsAre;

namespace {

struct Sketch {
  ir::Module M;

  ir::Symbol name(llvm::StringRef Text) { return M.Symbols.intern(Text); }

  ir::Function &function(llvm::StringRef Name,
                         std::initializer_list<ir::Operand> Uses = {}) {
    ir::Function &F = M.Functions.emplace_back();
    F.Name = name(Name);
    for (ir::Operand Use : Uses)
      F.Code.push_back({.Opcode = ir::Op::Copy, .Args = {Use}});
    F.Code.push_back({.Opcode = ir::Op::Return});
    return F;
  }

  Sketch &&defines(llvm::StringRef Name) && {
    function(Name);
    return std::move(*this);
  }

  Sketch &&needs(llvm::StringRef Name) && {
    function(Name).Flags = ir::Stub;
    return std::move(*this);
  }

  Sketch &&hasMain() && {
    M.Entries.push_back({.Name = name("main"), .Start = function("main").Name});
    return std::move(*this);
  }
};

/// main names a class, and nothing names the initialized global.
Sketch program() {
  Sketch S;
  S.function("unused");
  S.function("overrider");
  S.function("initializer");
  S.function("main", {ir::Operand::classNamed(S.name("Class"))});
  S.M.Classes.push_back(
      {S.name("Class"), {}, {{S.name("slot"), S.name("overrider")}}});
  S.M.Globals.push_back(
      {.Name = S.name("global"), .Initializer = S.name("initializer")});
  S.M.Entries.push_back({.Name = S.name("main"), .Start = S.name("main")});
  return S;
}

std::string digestOfMain(const Sketch &S) {
  Reach Graph(S.M);
  return Graph.digest(S.M.Entries.front(), Graph.of(S.M.Entries.front()));
}

TEST(Reach, FollowsSlotsAndInitializers) {
  Sketch S = program();
  Reach Graph(S.M);
  const ir::Entry &E = S.M.Entries.front();
  ir::Module Part = Graph.extract(E, Graph.of(E));
  std::vector<std::string> Names;
  for (const ir::Function &F : Part.Functions)
    Names.push_back(Part.Symbols[F.Name].str());
  EXPECT_THAT(Names, ElementsAre("overrider", "initializer", "main"));
}

TEST(Reach, DigestChangesWithJustWhatIsReached) {
  std::string Original = digestOfMain(program());
  for (size_t Index = 0; Index < program().M.Functions.size(); ++Index) {
    Sketch S = program();
    S.M.Functions[Index].Code.back().Mode = 1;
    EXPECT_EQ(digestOfMain(S) == Original, Index == 0) << Index;
  }
  Sketch S = program();
  S.M.Globals.front().IsThreadLocal = true;
  EXPECT_NE(digestOfMain(S), Original);
}

TEST(Reach, DigestKnowsOnlyTheOrderOfLines) {
  auto WithLines = [](uint32_t First, uint32_t Second) {
    Sketch S = program();
    S.M.Functions.back().Code.front().Loc.Line = First;
    S.M.Functions.back().Code.back().Loc.Line = Second;
    return digestOfMain(S);
  };
  EXPECT_EQ(WithLines(1, 2), WithLines(4, 9));
  EXPECT_NE(WithLines(1, 2), WithLines(2, 1));
  EXPECT_NE(WithLines(1, 2), WithLines(2, 2));
}

std::vector<std::string> plansOf(const std::vector<Sketch> &Files,
                                 Extent Scope) {
  std::vector<const ir::Module *> Modules;
  for (const Sketch &S : Files)
    Modules.push_back(&S.M);
  std::vector<std::string> Plans;
  for (const ProgramPlan &Plan : planPrograms(Modules, Scope)) {
    std::string &Text = Plans.emplace_back();
    for (size_t Index : Plan.Modules)
      Text += std::to_string(Index);
    if (Plan.HasClients)
      Text += " with clients";
    if (!Plan.HasEntries)
      Text += ", for sites";
  }
  return Plans;
}

TEST(Programs, SoleMainGetsEveryFile) {
  std::vector<Sketch> Files{Sketch().defines("f"), Sketch().hasMain()};
  EXPECT_THAT(plansOf(Files, Extent::Program), ElementsAre("01"));
  EXPECT_THAT(plansOf(Files, Extent::Project), ElementsAre("01 with clients"));
}

TEST(Programs, MainsStayApart) {
  std::vector<Sketch> Files{Sketch().defines("f"),
                            Sketch().hasMain().needs("f"), Sketch().hasMain()};
  EXPECT_THAT(plansOf(Files, Extent::Program), ElementsAre("01", "2"));
  EXPECT_THAT(plansOf(Files, Extent::Project),
              ElementsAre("0 with clients", "01 with clients", "2 with clients",
                          "01 with clients, for sites"));
}

TEST(Programs, RivalDefinitionsStayApart) {
  std::vector<Sketch> Files{Sketch().defines("f"), Sketch().defines("g"),
                            Sketch().defines("f").needs("g")};
  EXPECT_THAT(plansOf(Files, Extent::Project),
              ElementsAre("01 with clients", "12 with clients"));
}

} // namespace
