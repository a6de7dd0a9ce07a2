// The numbers are those of the rules in Boussinot's semantics.

#include "Outcome.h"

#include "gtest/gtest.h"

namespace wakeproof {
namespace {

std::string fair(const std::string &Process) {
  return outcome("def Tick(e) = generate(e).cooperate.Tick(e) "
                 "def Busy() = idle.Busy() "
                 "main = new e in new f in " +
                     Process,
                 "fair-threads");
}

constexpr const char *Clean = "bounded";
constexpr const char *Lost = "lost-wakeup";

TEST(FairThreads, NeedTheirScheduler) {
  EXPECT_EQ(outcome("main = cooperate"), "unknown");
}

// 11 to 16.
TEST(FairThreads, AnEventLastsOneInstant) {
  EXPECT_EQ(fair("fork{generate(e)} fork{await(e)}"), Clean);
  EXPECT_EQ(fair("fork{await(e).generate(f)} fork{generate(e).await(f)}"),
            Clean);
  EXPECT_EQ(fair("fork{await(e)} fork{cooperate.generate(e)}"), Clean);
  EXPECT_EQ(fair("fork{generate(e)} fork{cooperate.await(e)}"), Lost);
  EXPECT_EQ(fair("fork{Tick(e)} fork{await(f)}"), Lost);
}

// 17 and 18.
TEST(FairThreads, AllJoinersGoOnInTheSameInstant) {
  EXPECT_EQ(fair("fork t {cooperate.generate(e)} fork{join(t).await(e)} "
                 "join(t).await(e)"),
            Clean);
}

// 19 to 22.
TEST(FairThreads, OrdersTakeEffectInTheNextInstant) {
  EXPECT_EQ(fair("fork{await(e)} generate(e)"), Lost);
  EXPECT_EQ(fair("fork{await(e)} broadcast(e)"), Clean);
  for (const std::string Order : {"terminate", "suspend"}) {
    const std::string Start = "fork t {Tick(e)} cooperate." + Order + "(t).";
    EXPECT_EQ(fair(Start + "await(e).terminate(t)"), Clean);
    EXPECT_EQ(fair(Start + "cooperate.await(e)"), Lost);
  }
  EXPECT_EQ(fair("fork t {Tick(e)} suspend(t).cooperate.resume(t).await(e, 1) "
                 "then Hang() else await(e, 1) then terminate(t) else Hang()"),
            Clean);
  EXPECT_EQ(fair("fork t {Hang()} terminate(t).cooperate.if alive(t) then "
                 "Hang() else done"),
            Clean);
}

TEST(FairThreads, SuspensionWinsOverResumption) {
  EXPECT_EQ(fair("fork t {done} suspend(t).resume(t)"), Lost);
}

// 23 to 29.
TEST(FairThreads, DelaysCountInstants) {
  const std::string Third = "fork t {cooperate(2).generate(e)} ";
  EXPECT_EQ(fair(Third + "cooperate(3).await(e)"), Clean);
  EXPECT_EQ(fair(Third + "cooperate(4).await(e)"), Lost);
  for (const std::string Wait : {"await(e, ", "join(t, "}) {
    EXPECT_EQ(fair(Third + Wait + "4) then done else Hang()"), Clean);
    EXPECT_EQ(fair(Third + Wait + "3) then Hang() else await(e)"), Clean);
  }
  EXPECT_EQ(fair("generate(e).cooperate(0).await(f, 0).await(e)"), Clean);
}

// 13 and 30 to 32.
TEST(FairThreads, ValuesComeInOrder) {
  const std::string Two = "fork{generate(e, 5)} fork{generate(e, 7)} "
                          "cooperate.";
  EXPECT_EQ(fair(Two + "get a(e, 0).get b(e, 1).if a == 5 && b == 7 then done "
                       "else Hang()"),
            Clean);
  EXPECT_EQ(fair(Two + "get c(e, 2) then Hang() else done"), Clean);
  EXPECT_EQ(fair(Two + "get c(e, 2).await(e)"), Lost);
  EXPECT_EQ(fair("broadcast(e, 3).cooperate.get v(e, 0).if v == 3 then done "
                 "else Hang()"),
            Clean);
}

// 36: a pass goes on to the third thread before it comes back to the first.
TEST(FairThreads, RunInCycles) {
  EXPECT_EQ(fair("fork{await(f).generate(e, 1)} fork{generate(f)} "
                 "fork{generate(e, 3)} cooperate.get v(e, 0).if v == 3 then "
                 "done else Hang()"),
            Clean);
}

TEST(FairThreads, AnInstantMustEnd) {
  EXPECT_EQ(fair("fork{Busy()} cooperate.cooperate"), "livelock");
}

} // namespace
} // namespace wakeproof
