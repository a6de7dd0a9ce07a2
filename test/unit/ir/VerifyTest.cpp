#include "usage-solver/ir/Verify.h"

#include "test/unit/ir/Fixture.h"

namespace wakeproof::ir {
namespace {

using testing::HasSubstr;

std::string errorInBody(const std::string &Body) {
  return errorOf(parse("function @f regs 1 {\n" + Body + "\n}", "t.ir"));
}

TEST(Verify, NamesTheFunctionAndTheInstruction) {
  EXPECT_EQ(errorInBody("idle\nstore %0\nreturn"),
            "t.ir: error: function 'f': instruction 1 (store %0): too few "
            "operands: it needs 2");
}

TEST(Verify, RefusesBadCode) {
  const std::pair<const char *, const char *> Cases[] = {
      {"return 1, 2", "too many operands"},
      {"text.substring 1, 2", "too few operands"},
      {"input.clock 1, 2", "too many operands"},
      {"%1 = self", "the result's register is out of range"},
      {"return %1", "an operand's register is out of range"},
      {"jump", "a label is missing"},
      {"branch 1 to a\na:\nreturn", "a label is missing"},
      {"idle else a\na:\nreturn", "the op takes no such label"},
      {"jump to a\na:", "a label is out of range"},
      {"a:\njump.forward to a", "goes backward"},
      {"a:\nbranch 1 to b else a\nb:\nreturn", "goes backward"},
      {"a:\ncall @f else a\nreturn", "goes backward"},
      {"idle", "it can run past its end"},
      {"lookup #A, 1\nreturn", "its static class is no class"},
      {"", "it can run past its end"},
  };
  for (const auto &[Body, Message] : Cases)
    EXPECT_THAT(errorInBody(Body), HasSubstr(Message)) << Body;
}

TEST(Verify, RefusesWhatTextCannotSay) {
  const std::pair<void (*)(Module &), const char *> Cases[] = {
      {[](Module &M) { M.Functions[0].Code[1].Mode = 128; }, "no such mode"},
      {[](Module &M) { M.Functions[0].Code[1].Opcode = static_cast<Op>(255); },
       "not in the table"},
      {[](Module &M) { M.Functions[0].Code[4].Args[0].Value = -1; },
       "a symbol is out of range"},
      {[](Module &M) { M.Classes[0].Slots[0].second = 1000; },
       "a symbol is out of range"},
      {[](Module &M) { M.Functions[0].Flags = 1U << 31; }, "unknown flag"},
      {[](Module &M) { M.Functions[0].NumParams = 4; }, "more parameters"},
      {[](Module &M) { M.Globals[1].Name = M.Globals[0].Name; },
       "global 'g': it is defined twice"},
      {[](Module &M) { M.Globals[1].Name = 0; }, "it has no name"},
      {[](Module &M) { M.Entries[0].Start = 0; }, "it has no start"},
  };
  for (const auto &[Damage, Message] : Cases) {
    Module M = parsed(Showcase);
    Damage(M);
    EXPECT_THAT(toString(verify(M)), HasSubstr(Message));
  }
}

} // namespace
} // namespace wakeproof::ir
