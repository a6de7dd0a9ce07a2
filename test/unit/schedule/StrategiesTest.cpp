#include "Outcome.h"

#include "gtest/gtest.h"

#include <deque>
#include <random>

namespace wakeproof {
namespace {

/// A letter a step: 'X' takes the lock x, 'x' gives it up, '.' idles, '_'
/// yields, and a digit forks the thread of that number.
using Threads = std::array<std::string, 3>;

Threads randomThreads(unsigned Seed) {
  std::minstd_rand Random(Seed);
  Threads All;
  for (std::string &Steps : All) {
    Steps = Random() % 2 ? "XYyx" : "YXxy";
    for (unsigned Left = Random() % 4; Left > 0; --Left)
      Steps.insert(Random() % 4, 1, Random() % 2 ? '.' : '_');
  }
  All[0].insert(Random() % 3, "2");
  All[0].insert(Random() % 2, "1");
  return All;
}

std::string processOf(const Threads &All, unsigned Which) {
  std::string Text;
  for (const char Step : All[Which])
    if (std::isdigit(Step))
      Text += "fork{" + processOf(All, Step - '0') + "} ";
    else if (std::isalpha(Step))
      Text += std::string(std::isupper(Step) ? "acq(" : "rel(") +
              static_cast<char>(std::tolower(Step)) + ").";
    else
      Text += Step == '.' ? "idle." : "yield.";
  return Text + "done";
}

/// Runs the thread vector as the axioms of cyclic interleaving do.
bool deadlocks(const Threads &All, unsigned Quantum) {
  std::deque<llvm::StringRef> Vector = {All[0]};
  std::set<int> Held;
  for (size_t Blocked = 0; Blocked < Vector.size();) {
    llvm::StringRef Rest = Vector.front();
    Vector.pop_front();
    ++Blocked;
    for (unsigned Used = 0; Used < Quantum && !Rest.empty(); ++Used) {
      const char Step = Rest.front();
      if (std::isupper(Step) && !Held.insert(Step).second)
        break;
      Blocked = 0;
      Rest = Rest.drop_front();
      if (std::islower(Step))
        Held.erase(std::toupper(Step));
      if (std::isdigit(Step))
        Vector.emplace_back(All[Step - '0']);
      if (Step == '_')
        break;
    }
    if (!Rest.empty())
      Vector.push_back(Rest);
  }
  return !Vector.empty();
}

TEST(Strategies, AgreeWithTheThreadVector) {
  unsigned Hangs = 0;
  unsigned Runs = 0;
  for (unsigned Seed = 1; Seed <= 100; ++Seed) {
    const Threads All = randomThreads(Seed);
    const std::string Text = "main = new x in new y in " + processOf(All, 0);
    for (const auto &[Policy, Quantum] :
         {std::pair("cyclic", 1U), std::pair("cyclic:2", 2U),
          std::pair("cyclic:3", 3U), std::pair("persistent", ~0U)}) {
      const bool Expected = deadlocks(All, Quantum);
      EXPECT_EQ(outcome(Text, Policy), Expected ? "lock-cycle" : "bounded")
          << Policy << ": " << Text;
      Hangs += Expected;
      ++Runs;
    }
  }
  EXPECT_GT(Hangs, Runs / 10);
  EXPECT_LT(Hangs, Runs - Runs / 10);
}

TEST(Strategies, EachAllowsWhatTheOneBeforeDoes) {
  for (unsigned Seed = 1; Seed <= 50; ++Seed) {
    const std::string Text =
        "main = new x in new y in " + processOf(randomThreads(Seed), 0);
    bool Hung = false;
    for (const char *Policy : {"persistent", "cooperative", "preemptions:0",
                               "preemptions:1", "preemptions:4"}) {
      const bool Hangs = outcome(Text, Policy) == "lock-cycle";
      EXPECT_GE(Hangs, Hung) << Policy << ": " << Text;
      Hung = Hangs;
    }
    EXPECT_EQ(outcome(Text), Hung ? "lock-cycle" : "proved") << Text;
  }
}

TEST(Strategies, AThreadThatNeverYieldsKeepsTheOthersOut) {
  const std::string Text = "def A() = idle.A() main = fork{idle} A()";
  EXPECT_EQ(outcome(Text), "proved");
  EXPECT_EQ(outcome(Text, "cyclic"), "bounded");
  EXPECT_EQ(outcome(Text, "persistent"), "livelock");
  EXPECT_EQ(outcome(Text, "cooperative"), "livelock");
}

TEST(Strategies, ReuseTheNamesOfThreadsThatHaveEnded) {
  EXPECT_EQ(outcome("def A() = fork{idle} yield.A() main = A()", "persistent"),
            "bounded");
}

TEST(Starvation, OnlyStrongFairnessHandsOverALock) {
  const std::string Text = "def A(x) = acq(x).rel(x).A(x) "
                           "main = new x in fork{A(x)} acq(x).rel(x)";
  EXPECT_EQ(outcome(Text, "any", "none"), "starvation");
  EXPECT_EQ(outcome(Text, "any", "weak"), "starvation");
  EXPECT_EQ(outcome(Text, "any", "strong"), "proved");
  EXPECT_EQ(outcome(Text, "any", "live"), "proved");
}

TEST(Policy, ReadsWhatItWrites) {
  for (const char *Name : {"any", "cyclic", "cyclic:7", "persistent",
                           "cooperative", "preemptions:0", "fair-threads"})
    EXPECT_EQ(nameOf(cantFail(parseScheduler(Name))), Name);
  for (const char *Name : {"", "cyclic:", "cyclic:0", "cyclic:-1", "any:1",
                           "cyclic:99999999999", "preemptions", "Cyclic"})
    EXPECT_NE(toString(parseScheduler(Name).takeError()), "") << Name;
}

} // namespace
} // namespace wakeproof
