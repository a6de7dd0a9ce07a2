#include "test/unit/checks/Witnesses.h"

#include <gmock/gmock.h>

#include <random>

using namespace wakeproof;
using namespace wakeproof::test;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

namespace {

Finding worded(const Witness &W, const std::string &Source = PoolSource) {
  Sources Files = poolFiles(Source);
  return makeReport(resultOf({W}), Files).Findings.at(0);
}

std::vector<std::string> story(const Finding &F) {
  std::vector<std::string> Lines;
  for (const ScheduleNote &Step : F.Schedule)
    Lines.push_back(Step.Text);
  return Lines;
}

SourcePlace line(unsigned Number) { return {"pool.cpp", Number, 1}; }

TEST(Wording, TellsTheStepsThatMatter) {
  const Finding F = worded(poolWitness());
  EXPECT_EQ(F.Message,
            "'worker' can sleep for ever on 'ready' although 'stop' is true");
  EXPECT_THAT(
      story(F),
      ElementsAre(
          "worker, holding 'mutex', finds 'stop' false and 'tasks' empty",
          "main sets 'stop' to true without holding 'mutex'",
          "main notifies 'ready', but nobody sleeps on it yet",
          "worker falls asleep on 'ready', and nothing will wake it",
          "main waits for ever to join worker"));
  EXPECT_THAT(F.Advice.Text, HasSubstr("hold 'mutex' while setting 'stop'"));
  EXPECT_EQ(F.Advice.Place.Line, 3U);
  EXPECT_EQ(F.Blocked.size(), 2U);
}

TEST(Wording, LeavesOutWhatWentWellEarlier) {
  Witness W = poolWitness();
  const std::vector<ScheduleStep> Earlier = {
      {0, Action::Write, "tasks", "1", {}, {"mutex"}, line(1)},
      {0, Action::Notify, "ready", "", {}, {}, line(1)},
      {1, Action::Read, "tasks", "1", {}, {"mutex"}, line(9)},
      {1, Action::Write, "tasks", "0", {}, {"mutex"}, line(10)}};
  W.Schedule.insert(W.Schedule.begin() + 1, Earlier.begin(), Earlier.end());
  W.KeyStep = 8;
  EXPECT_EQ(story(worded(W)), story(worded(poolWitness())));
}

TEST(Wording, TellsTheFiveCausesApart) {
  std::set<std::string> Messages;
  std::set<std::string> Advice;
  for (const Cause Because :
       {Cause::ChangedWithoutMutex, Cause::NoNotify, Cause::NotifyBeforeWait,
        Cause::WrongWaiter, Cause::NeverTrue}) {
    Witness W = poolWitness();
    W.Because = Because;
    Messages.insert(worded(W).Message);
    Advice.insert(worded(W).Advice.Text);
  }
  EXPECT_EQ(Messages.size(), 5U);
  EXPECT_EQ(Advice.size(), 5U);
}

TEST(Wording, SaysValuesAsTheSourceDoes) {
  const auto Message = [](llvm::StringRef Statement) {
    return worded(poolWitness(),
                  replaced(PoolSource, "stop = true;", Statement))
        .Message;
  };
  EXPECT_THAT(Message("++stop;"), HasSubstr("'stop' is 1"));
  EXPECT_THAT(Message("stop = Mode::Now;"), HasSubstr("'stop' is Mode::Now"));
  EXPECT_THAT(Message("stop.push(0);"), HasSubstr("'stop' holds 1 item"));
}

Witness cycleWitness() {
  Witness W;
  W.Kind = Fault::LockCycle;
  W.Threads = {"main", "left", "right"};
  W.Schedule = {{1, Action::Lock, "a", "", {}, {}, line(1)},
                {1, Action::Unlock, "a", "", {}, {"a"}, line(2)},
                {1, Action::Lock, "a", "", {}, {}, line(3)},
                {2, Action::Lock, "b", "", {}, {}, line(5)}};
  W.Stuck = {
      {.Thread = 1,
       .At = Obstacle::Lock,
       .Object = "b",
       .Place = line(4),
       .Held = {"a"},
       .WaitsFor = {2}},
      {.Thread = 2,
       .At = Obstacle::Lock,
       .Object = "a",
       .Place = line(6),
       .Held = {"b"},
       .WaitsFor = {1}},
      {.Thread = 0, .At = Obstacle::Join, .Place = line(7), .WaitsFor = {1}}};
  return W;
}

TEST(Wording, ACycleNamesOnlyItsMembers) {
  const Finding F = worded(cycleWitness());
  EXPECT_EQ(F.Message, "'left' and 'right' can wait for each other for ever: "
                       "they take 'b' and 'a' in opposite orders");
  EXPECT_THAT(
      story(F),
      ElementsAre(
          "left locks 'a'", "right locks 'b'",
          "left, holding 'a', waits for ever to lock 'b', which right holds",
          "right, holding 'b', waits for ever to lock 'a', which left holds",
          "main waits for ever to join left"));
  EXPECT_EQ(F.Schedule[0].Place.Line, 3U);
}

TEST(Wording, ACycleSeenFromEitherThreadIsOneFinding) {
  Witness Other = cycleWitness();
  std::swap(Other.Stuck[0], Other.Stuck[1]);
  Sources Files;
  EXPECT_EQ(
      makeReport(resultOf({cycleWitness(), Other}), Files).Findings.size(), 1U);
}

TEST(Wording, FoldsRepetitions) {
  Witness W = poolWitness();
  for (int Round = 0; Round < 1000; ++Round) {
    W.Schedule.push_back({0, Action::Call, "poll", "", {}, {}, line(1)});
    W.Schedule.push_back({0, Action::TimeOut, "tick", "", {}, {}, line(2)});
  }
  const std::vector<std::string> Lines = story(worded(W));
  EXPECT_THAT(Lines, Contains("the last 2 steps repeat 998 more times"));
  EXPECT_EQ(Lines.size(), 11U);
}

TEST(Wording, CutsALongScheduleButKeepsItsKeyStep) {
  Witness W = poolWitness();
  for (unsigned I = 0; I < 100; ++I) {
    const ScheduleStep Call{0, Action::Call, "f" + std::to_string(I)};
    W.Schedule.insert(I < 50 ? W.Schedule.begin() : W.Schedule.end(), Call);
  }
  W.KeyStep = 54;
  const std::vector<std::string> Lines = story(worded(W));
  EXPECT_LT(Lines.size(), 25U);
  EXPECT_THAT(Lines, Contains(HasSubstr("left out")));
  EXPECT_THAT(Lines, Contains(HasSubstr("without holding 'mutex'")));
}

Witness randomWitness(std::mt19937 &Random) {
  const auto Below = [&](auto Limit) {
    return static_cast<decltype(Limit)>(Random() %
                                        static_cast<unsigned>(Limit));
  };
  const auto UpTo = [&](auto Last) {
    return static_cast<decltype(Last)>(Below(static_cast<unsigned>(Last) + 1));
  };
  const std::string Names[] = {"", "stop", "a.m[1]", "\xE9\"<"};
  const auto Name = [&] { return Names[Below(4U)]; };
  const auto Threads = [&] {
    return std::vector<unsigned>(Below(2U), Below(3U));
  };
  Witness W{UpTo(Fault::ForkCycle),
            UpTo(Cause::NeverTrue),
            UpTo(ir::MisuseKind::DestroyedUnderSleeper),
            {"a", "b", "c"}};
  for (unsigned Left = Below(40U); Left > 0; --Left)
    W.Schedule.push_back({Below(3U), UpTo(Action::End), Name(),
                          std::to_string(Below(3U)), Threads(),
                          std::vector(Below(2U), Name()), line(Below(14U))});
  for (unsigned Thread = Below(3U); Thread < 3; ++Thread)
    W.Stuck.push_back({Thread,
                       UpTo(Obstacle::None),
                       UpTo(ir::BlockKind::Other),
                       Name(),
                       Name(),
                       line(Below(14U)),
                       "f",
                       {line(2)},
                       std::vector(Below(2U), Name()),
                       Threads()});
  if (!W.Schedule.empty() && Below(4U) != 0)
    W.KeyStep = Below(W.Schedule.size());
  if (Below(4U) == 0)
    W.LoopStart = UpTo(W.Schedule.size());
  W.Data.assign(Below(3U), Name());
  return W;
}

TEST(Wording, AnyWitnessEndsWithItsStuckThreads) {
  std::mt19937 Random(1);
  for (int Round = 0; Round < 300; ++Round) {
    const Witness W = randomWitness(Random);
    Sources Files = poolFiles();
    const Report R = makeReport(resultOf({W}), Files);
    const Finding &F = R.Findings.at(0);
    EXPECT_FALSE(F.Advice.Text.empty());
    EXPECT_TRUE(llvm::is_sorted(F.Schedule, [](const auto &A, const auto &B) {
      return std::tie(A.StepsDone, A.IsFinal) <
             std::tie(B.StepsDone, B.IsFinal);
    }));
    // Idle threads are listed as blocked, but get no note.
    EXPECT_EQ(F.Blocked.size(), W.Stuck.size());
    EXPECT_EQ(F.Evidence.Stuck.at(0).Thread, W.Stuck.front().Thread);
    for (const StuckThread &Stuck : F.Evidence.Stuck)
      EXPECT_TRUE(Stuck.At == Obstacle::None ||
                  llvm::any_of(F.Schedule, [&](const ScheduleNote &Step) {
                    return Step.IsFinal && Step.Place == Stuck.Place;
                  }));
    for (const Format As : {Format::Text, Format::Json, Format::Sarif,
                            Format::GitHub, Format::GitLab, Format::Html}) {
      std::string Text;
      llvm::raw_string_ostream OS(Text);
      printReport(R, As, Files, OS);
      EXPECT_EQ(Text.find('\xE9'), std::string::npos);
    }
  }
}

} // namespace
