// Each test is named after the funcon, or the action of thread algebra, whose
// rules it follows.

#include "Outcome.h"

#include "gmock/gmock.h"

namespace wakeproof {
namespace {

using testing::HasSubstr;

TEST(ThreadJoin, WaitsForTheEnd) {
  EXPECT_EQ(
      outcome("main = fork t {idle} join(t).if alive(t) then Hang() else done"),
      "proved");
  EXPECT_EQ(outcome("main = new x in acq(x).fork t {acq(x)} join(t)"),
            "lock-cycle");
}

TEST(ThreadJoin, FailsOnADetachedOrDeletedThread) {
  EXPECT_EQ(outcome("main = fork t {idle} detach(t).join(t)"), "misuse");
  EXPECT_EQ(outcome("main = fork t {idle} join(t).join(t)"), "misuse");
  EXPECT_EQ(outcome("main = fork t {join(t)}"), "misuse");
}

TEST(ThreadActivate, GivesAFreshId) {
  EXPECT_EQ(outcome("def Again(old, n) = fork t {idle} if t == old then Hang() "
                    "else join(t).if n then Again(t, n - 1) else done "
                    "main = Again(self(), 2)"),
            "proved");
}

TEST(Multithread, StartsAJoinableThread) {
  EXPECT_EQ(outcome("def Go(first) = fork{join(first)} idle main = Go(self())"),
            "proved");
}

TEST(ThreadDetach, WorksBeforeAndAfterTheEnd) {
  EXPECT_EQ(outcome("main = fork t {idle} detach(t)"), "proved");
  EXPECT_EQ(outcome("main = fork t {idle} spin(!alive(t)).detach(t)"),
            "proved");
  EXPECT_EQ(outcome("main = fork t {idle} detach(t).detach(t)"), "misuse");
}

TEST(ThreadSuspend, DeadlocksIfNobodyResumes) {
  EXPECT_EQ(outcome("main = suspend(self())"), "lost-wakeup");
}

TEST(ThreadSuspend, StopsAnotherThread) {
  const std::string Start = "main = new x in acq(x).fork t {acq(x).rel(x)} "
                            "suspend(t).rel(x).idle.";
  EXPECT_EQ(outcome(Start + "if alive(t) then resume(t) else Hang()"),
            "proved");
  EXPECT_EQ(outcome(Start + "join(t)"), "lost-wakeup");
  EXPECT_EQ(outcome(Start + "suspend(t)"), "misuse");
}

TEST(ThreadResume, NeedsASuspendedThread) {
  EXPECT_EQ(outcome("main = fork t {suspend(t)} resume(t)"), "misuse");
}

TEST(ThreadAtomic, IsNotPreempted) {
  EXPECT_EQ(outcome("def Go(me) = atomic{fork{resume(me)} idle.suspend(me)} "
                    "main = Go(self())"),
            "proved");
  EXPECT_EQ(outcome("def Go(me) = fork{resume(me)} idle.suspend(me) "
                    "main = Go(self())"),
            "misuse");
  EXPECT_EQ(outcome("main = new x in new y in "
                    "fork{atomic{acq(x).acq(y).rel(y).rel(x)}} "
                    "atomic{acq(y).atomic{idle} acq(x).rel(x).rel(y)}"),
            "proved");
}

TEST(ThreadAtomic, GoesOnAfterEitherBranch) {
  EXPECT_EQ(outcome("main = atomic{if 1 then idle else done} Hang()"),
            "lost-wakeup");
}

TEST(ThreadAtomic, KeepsOutTheHolderOfALock) {
  EXPECT_EQ(
      outcome("main = new x in fork{acq(x).rel(x)} atomic{acq(x).rel(x)}"),
      "lock-cycle");
}

TEST(ThreadSpin, YieldsWhileItFails) {
  const std::string Spinner = "main = fork t {idle} spin(!alive(t))";
  EXPECT_EQ(outcome(Spinner), "proved");
  EXPECT_EQ(outcome(Spinner, "persistent"), "bounded");
  EXPECT_EQ(outcome(Spinner, "any", "none"), "starvation");
  EXPECT_EQ(outcome(Spinner, "any", "weak"), "proved");
  EXPECT_EQ(outcome("main = spin(!alive(self()))"), "livelock");
}

TEST(ThreadSpin, IsNoFaultInAnEndlessProcess) {
  EXPECT_EQ(outcome("def A() = spin(*).idle.A() main = A()"), "proved");
}

TEST(ThreadTerminate, EndsActiveSuspendedAndSleepingThreads) {
  EXPECT_EQ(outcome("def A() = idle.A() main = fork t {A()} terminate(t).if "
                    "alive(t) then Hang() else join(t)"),
            "proved");
  EXPECT_EQ(outcome("main = fork t {suspend(t)} terminate(t).join(t)"),
            "proved");
  EXPECT_EQ(outcome("main = fork t {Hang()} terminate(t).terminate(t)"),
            "proved");
  EXPECT_EQ(outcome("main = terminate(self()).Hang()"), "proved");
}

TEST(ThreadTerminate, LeavesLocksHeld) {
  EXPECT_EQ(outcome("main = new x in fork t {acq(x).rel(x)} "
                    "terminate(t).acq(x)"),
            "lock-leak");
}

TEST(IsAlive, SeesAThreadUntilItsEnd) {
  EXPECT_EQ(outcome("main = fork t {idle} if alive(t) then done else Hang()"),
            "lost-wakeup");
  EXPECT_EQ(outcome("main = fork t {idle} if alive(t) then Hang() else done"),
            "lost-wakeup");
}

TEST(NewThread, MayFail) {
  EXPECT_EQ(outcome("main = tryfork t {idle} then join(t) else done"),
            "proved");
  EXPECT_EQ(outcome("main = new x in acq(x).tryfork{acq(x).notify(x).rel(x)} "
                    "wait(x)"),
            "lost-wakeup");
}

TEST(NewThread, BlocksAtTheLimit) {
  EXPECT_EQ(outcome("main = limit(2).fork{idle} fork{idle}"), "proved");
  const std::string Forks = "new x in acq(x).fork{acq(x).rel(x)} fork{done} "
                            "rel(x)";
  EXPECT_EQ(outcome("main = limit(2)." + Forks), "lock-cycle");
  EXPECT_EQ(outcome("main = limit(3)." + Forks), "proved");
}

TEST(LifecycleSyntax, LeavesItsWordsFree) {
  EXPECT_EQ(outcome("def join(alive) = acq(alive).rel(alive) "
                    "main = new self in join(self)"),
            "proved");
}

TEST(LifecycleSyntax, RefusesWhatHasNoMeaning) {
  EXPECT_THAT(outcome("main = new x in join(x)"),
              HasSubstr("'x' is an object, but a thread is needed"));
  EXPECT_THAT(outcome("main = fork t {done} acq(t)"),
              HasSubstr("'t' is a thread, but an object is needed"));
  EXPECT_THAT(outcome("main = atomic{Hang()}"),
              HasSubstr("cannot stand in an atomic block"));
  EXPECT_THAT(outcome("main = new e in get v(e)"), HasSubstr("expected ','"));
}

} // namespace
} // namespace wakeproof
