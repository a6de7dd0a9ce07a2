#include "usage-solver/proc/Proc.h"

#include "usage-solver/ir/Text.h"
#include "usage-solver/ir/Verify.h"

#include "gmock/gmock.h"

namespace wakeproof {
namespace {

using testing::HasSubstr;

/// The instructions of main on one line, or the error.
std::string lowered(const std::string &Text) {
  llvm::Expected<ir::Module> M = parseProc(Text, "p");
  if (!M)
    return toString(M.takeError());
  EXPECT_EQ(toString(verify(*M)), "");
  std::string Code;
  llvm::raw_string_ostream OS(Code);
  for (const ir::Instr &I : M->Functions.back().Code) {
    print(I, M->Symbols, OS);
    OS << "; ";
  }
  return Code;
}

std::string repeated(const std::string &Text, unsigned Times) {
  std::string Result;
  while (Times-- > 0)
    Result += Text;
  return Result;
}

TEST(Proc, LowersEachAction) {
  EXPECT_EQ(lowered("main = new x in acq(x).wait(x).notifyAll(x).rel(x).idle."
                    "yield.cooperate.await(x).generate(x)"),
            "%0 = alloc name \"x\"; acquire.recursive %0; "
            "wait.calculus %0, %0; %1 = holds %0; branch %1 to L6 else L5; "
            "misuse.notify_without_lock %0; notify_all %0; release %0; idle; "
            "yield; cooperate; await_event %0; generate %0; return; ");
}

TEST(Proc, ReturnsRightAfterEachCall) {
  EXPECT_EQ(lowered("def A(n) = done main = if * then A(1) else (A(2))"),
            "%0 = choose 2; branch %0 to L2 else L4; call @A, 1; return; "
            "call @A, 2; return; ");
}

TEST(Proc, GivesOperatorsThePrecedenceOfC) {
  const auto Value = [](const std::string &Expression) {
    return lowered("def A(n) = done main = A(" + Expression + ")");
  };
  EXPECT_EQ(Value("1 - 2 - 3 * -4 > 5 == !6 || 7 && 8 % 9 <= 0"),
            Value("((((1 - 2) - (3 * (-4))) > 5) == (!6)) || "
                  "(7 && ((8 % 9) <= 0))"));
  EXPECT_EQ(Value("* * * >= 1"),
            "%0 = choose 2; %1 = choose 2; %2 = binary.mul %0, %1; "
            "%3 = binary.le 1, %2; call @A, %3; return; ");
}

TEST(Proc, PassesAForkItsFreeVariablesOnly) {
  EXPECT_THAT(lowered("main = new x in new y in new z in\n"
                      "fork{acq(z).new y in fork{acq(y).acq(x)}}"),
              HasSubstr("fork @\"fork at 2:1\", %2, %0; return; "));
}

TEST(Proc, EndsAScopeWithItsBranch) {
  EXPECT_THAT(lowered("main = new x in if * then new x in acq(x) else rel(x)"),
              HasSubstr("acquire.recursive %2; return; release %0; "));
}

TEST(Proc, NamesAThreadAfterTheOneDefinitionThatItCalls) {
  const ir::Module M = llvm::cantFail(
      parseProc("def A() = done def B() = done main =\n"
                "fork{idle.A()}\nfork{if * then A() else B()}\nfork{fork{B()}}",
                "p"));
  std::vector<std::string> Names;
  for (const ir::Function &F : M.Functions)
    Names.emplace_back(M.Symbols[F.DisplayName]);
  EXPECT_THAT(Names, testing::ElementsAre("A", "B", "A", "fork at 3:1", "B",
                                          "fork at 4:1", "main"));
  ASSERT_EQ(M.Entries.size(), 1U);
  EXPECT_EQ(M.Entries[0].Kind, ir::Entry::Process);
  EXPECT_EQ(M.Symbols[M.Entries[0].Name], "main");
  EXPECT_EQ(M.Entries[0].Start, M.Functions.back().Name);
}

TEST(Proc, ReadsFilesAsPeopleSaveThem) {
  EXPECT_EQ(lowered("\xEF\xBB\xBF# wakeproof proc 1\r\nmain = idle\r\n"),
            "idle; return; ");
  EXPECT_EQ(lowered("# caf\xE9\rmain = idle # wakeproof proc 2"),
            "idle; return; ");
}

TEST(Proc, NamesThePlaceAndTheCauseOfAnError) {
  const std::pair<const char *, const char *> Cases[] = {
      {"", "1:1: expected 'def' or 'main', but found the end of the file"},
      {"main = idle.\n\n",
       "1:13: expected a process, but found the end of the file"},
      {"main = idle idle",
       "1:13: expected '.' or the end of the process, but found 'idle'"},
      {"main = done.idle", "1:12: only an action can be followed by '.'"},
      {"main = new in in done", "1:12: expected a name, but found 'in'"},
      {"main = if 1 then done",
       "1:22: expected 'else', but found the end of the file"},
      {"main =\u00A0done",
       "1:7: expected a process, but found the character U+00A0"},
      {"main = done main = done", "1:13: 'main' is defined twice"},
      {"main = done def A() = done",
       "1:13: definitions must come before 'main'"},
      {"main = new x in lock(x).rel(x)",
       "1:24: 'lock' is not an action, and nothing can follow a call"},
      {"main = A(9223372036854775808)",
       "1:10: the number does not fit in 64 bits"},
      {"main = A(1x)", "1:10: expected an expression, but found '1x'"},
      {"main = A()", "1:8: no action or definition is called 'A'"},
      {"main = fork{new x in done} acq(x)", "1:32: unknown name 'x'"},
      {"def A(x) = done\nmain = A()", "2:8: 'A' takes 1 argument, not 0"},
      {"def A() = done\ndef A(x) = done main = done",
       "2:5: 'A' is already defined on line 1"},
      {"def A(x, x) = done main = done",
       "1:10: 'A' has two parameters called 'x'"},
      {"def A(x) = B(x) def B(y) = acq(y)\nmain = A(1)",
       "2:10: this expression is a number, but an object is needed"},
      {"main = new x in if x + 1 then done else done",
       "1:20: 'x' is an object, but a number is needed"},
      {"def A(n) = A(1 / n) main = done",
       "1:18: a divisor must be a positive integer"},
      {"# A title.\n# wakeproof proc 2\nmain = ?",
       "2:1: the file is written in version 2 of the language, but this "
       "wakeproof reads version 1"},
  };
  for (const auto &[Text, Message] : Cases) {
    const auto [Place, Cause] = llvm::StringRef(Message).split(' ');
    EXPECT_EQ(lowered(Text), ("p:" + Place + " error: " + Cause).str());
  }
}

TEST(Proc, LimitsNestingButNotLength) {
  EXPECT_THAT(lowered("main = " + repeated("new x in idle.", 20'000) + "done"),
              testing::EndsWith("idle; return; "));
  EXPECT_THAT(
      lowered("main = " + repeated("fork{", 255) + "done" + repeated("}", 255)),
      testing::EndsWith("return; "));
  for (const char *Opening :
       {"(", "fork{", "if 1 then ", "if 1 then done else "})
    EXPECT_THAT(lowered("main = " + repeated(Opening, 20'000)),
                HasSubstr("nested more than 256 levels deep"));
  EXPECT_THAT(lowered("main = if " + repeated("(", 20'000)),
              HasSubstr("nested more than 256 levels deep"));
  for (const char *Operator : {"-", "1 + "})
    EXPECT_THAT(lowered("main = if " + repeated(Operator, 20'000)),
                HasSubstr("at most 256 operators"));
}

} // namespace
} // namespace wakeproof
