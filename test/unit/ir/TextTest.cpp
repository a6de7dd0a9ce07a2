#include "test/unit/ir/Fixture.h"
#include "usage-solver/ir/OpTable.h"

#include <set>

namespace wakeproof::ir {
namespace {

TEST(Text, RoundTrips) { EXPECT_EQ(printed(parsed(Showcase)), Showcase.str()); }

TEST(Text, FillsInTheMembers) {
  const Module M = parsed(Showcase);
  ASSERT_EQ(M.Functions.size(), 2U);
  const Function &F = M.Functions[0];
  EXPECT_EQ(F.Flags, Library | Mergeable);
  EXPECT_EQ(F.Code[1].Mode, Polled | Quiet);
  EXPECT_EQ(F.Code[1].Loc, (Location{F.Loc.File, 3, 7}));
  EXPECT_EQ(F.Code[2].mode<BinaryOp>(), BinaryOp::ULe);
  EXPECT_EQ(F.Code[3].Else, 6U);
  EXPECT_EQ(F.Code[4].Args[1], Operand::global(M.Globals[0].Name));
  EXPECT_EQ(M.Symbols[F.Code[4].Args[3].Value], "say \"hi\"\n");
  EXPECT_FALSE(M.Globals[1].IsDefined);
}

TEST(Text, TakesCommentsNamedLabelsAndDefaults) {
  EXPECT_EQ(
      printed(parsed("; a comment\r\nfunction @f {\r\n top: ; here\n"
                     "%4 = self\n\n acquire %4\n jump.endless to top\n}")),
      "wakeproof ir 1\n\nfunction @f params 0 regs 5 {\nL0:\n"
      "  %4 = self\n  acquire.plain %4\n  jump.endless to L0\n}\n");
}

TEST(Text, NamesThePlaceOfAnError) {
  const std::pair<const char *, const char *> Cases[] = {
      {"wakeproof ir 2",
       "1:14: error: this wakeproof reads version 1 of the IR only"},
      {"function f", "1:10: error: expected '@'"},
      {"function @f {\n  lock %0", "2:3: error: unknown op or mode 'lock'"},
      {"function @f {\n jump to x\n}", "2:10: error: unknown label 'x'"},
      {"function @f {\na:\na:", "3:1: error: the label 'a' is defined twice"},
      {"function @f {\n return 1,\n}", "2:11: error: expected an operand"},
      {"function @f {\n return\n", "3:1: error: expected '}'"},
      {"function @f {\n return %4294967295",
       "2:10: error: the register's number is too large"},
      {"function @f params -1", "1:20: error: expected a number in range"},
      {"global $\"a\n", "1:11: error: the text has no closing quote"},
      {"global $g shared", "1:11: error: expected the end of the line"},
  };
  for (const auto &[Text, Message] : Cases)
    EXPECT_EQ(errorOf(parse(Text, "t.ir")), std::string("t.ir:") + Message);
}

TEST(OpTable, HasNoGapsAndNoTwins) {
  std::set<Op> Ops;
  for (const OpInfo &Info : allOps())
    EXPECT_TRUE(Ops.insert(Info.Opcode).second) << Info.Name.str();
  EXPECT_EQ(static_cast<size_t>(*Ops.rbegin()) + 1, Ops.size());
}

TEST(OpTable, ReadsBackExactlyTheValidMnemonics) {
  for (const OpInfo &Info : allOps())
    for (uint8_t Mode = 0; Mode < 64; ++Mode) {
      const std::string Text = mnemonic(Info.Opcode, Mode);
      if (Info.allowsMode(Mode))
        EXPECT_EQ(parseMnemonic(Text), std::pair(Info.Opcode, Mode)) << Text;
      else
        EXPECT_EQ(parseMnemonic(Text), std::nullopt) << Text;
    }
}

TEST(OpTable, ReadsTheStoredNameOfHavoc) {
  EXPECT_EQ(parseMnemonic("smudge.input"),
            std::pair(Op::Havoc, uint8_t{WithInput}));
  EXPECT_EQ(mnemonic(Op::Havoc, WithInput), "havoc.input");
}

/// Modes are named by position, so an enumerator that is put in before the last
/// one without a name shows here.
TEST(OpTable, FollowsTheEnums) {
  const auto Name = [](Op Opcode, auto Mode) {
    return mnemonic(Opcode, static_cast<uint8_t>(Mode));
  };
  EXPECT_EQ(Name(Op::Binary, BinaryOp::ULe), "binary.ule");
  EXPECT_EQ(Name(Op::Text, TextOp::Find), "text.find");
  EXPECT_EQ(Name(Op::Input, InputKind::Clock), "input.clock");
  EXPECT_EQ(Name(Op::Store, Quiet), "store.quiet");
  EXPECT_EQ(Name(Op::Jump, JumpKind::EndlessLoop), "jump.endless");
  EXPECT_EQ(Name(Op::Exit, ExitKind::Abort), "exit.abort");
  EXPECT_EQ(Name(Op::Misuse, MisuseKind::DestroyedUnderSleeper),
            "misuse.destroyed_under_sleeper");
  EXPECT_EQ(Name(Op::Acquire, LockMode::Shared), "acquire.shared");
  EXPECT_EQ(Name(Op::Wait, Calculus), "wait.calculus");
  EXPECT_EQ(Name(Op::AtomicBegin, AtomicKind::Blocking),
            "atomic_begin.blocking");
  EXPECT_EQ(Name(Op::Block, BlockKind::Other), "block.other");
}

} // namespace
} // namespace wakeproof::ir
