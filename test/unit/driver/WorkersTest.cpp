#include "analyzer/driver/Workers.h"

#include "analyzer/driver/Record.h"

#include "gmock/gmock.h"

#include <csignal>
#include <unistd.h>

using namespace wakeproof;

namespace {

Workers::Receiver into(std::string &Place) {
  return [&Place](llvm::Expected<std::string> Output) {
    Place = Output ? *Output : "job " + toString(Output.takeError());
  };
}

TEST(Workers, OutputsLargerThanAPipeArriveWhole) {
  for (unsigned Processes : {0, 1, 3}) {
    std::vector<std::string> Outputs(7);
    auto OutputOf = [](size_t I) { return std::string(I * 100'000, char(I)); };
    Workers Pool(Processes);
    for (size_t I = 0; I < Outputs.size(); ++I)
      Pool.start([&] { return OutputOf(I); }, into(Outputs[I]));
    Pool.finish();
    for (size_t I = 0; I < Outputs.size(); ++I)
      EXPECT_TRUE(Outputs[I] == OutputOf(I)) << Processes << " " << I;
  }
}

TEST(Workers, AJobThatDiesHarmsNoOther) {
  std::string Killed;
  std::string Left;
  std::string Fine;
  Workers Pool(2);
  Pool.start([] { return std::to_string(raise(SIGKILL)); }, into(Killed));
  Pool.start([]() -> std::string { _exit(0); }, into(Left));
  Pool.start([] { return std::string("fine"); }, into(Fine));
  Pool.finish();
  EXPECT_EQ(Killed, "job was killed, perhaps for lack of memory");
  EXPECT_EQ(Left, "job stopped early with status 0");
  EXPECT_EQ(Fine, "fine");
}

TEST(Record, KeepsAnyBytes) {
  llvm::StringRef Odd("3:\0\n", 4);
  std::string Record = makeRecord({"", Odd, "12"});
  EXPECT_THAT(splitRecord(Record),
              testing::Optional(testing::ElementsAre("", Odd, "12")));
  EXPECT_FALSE(splitRecord("5:abc"));
  EXPECT_FALSE(splitRecord("99999999999999999999999:"));
}

TEST(Record, SealNoticesEachCutAndChange) {
  std::string Sealed = seal("format 1", "pay\nload");
  EXPECT_EQ(unseal("format 1", Sealed), "pay\nload");
  EXPECT_FALSE(unseal("format 2", Sealed));
  for (size_t I = 0; I < Sealed.size(); ++I) {
    EXPECT_FALSE(unseal("format 1", Sealed.substr(0, I))) << I;
    std::string Changed = Sealed;
    Changed[I] ^= 1;
    EXPECT_FALSE(unseal("format 1", Changed)) << I;
  }
}

} // namespace
