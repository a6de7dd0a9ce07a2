/// \file
/// Holds the two references against the paper's examples and against each
/// other, so that a disagreement with the solver points at the solver.

#include "test/unit/calculus/Samples.h"

#include "gtest/gtest.h"

namespace wakeproof::calculus {
namespace {

int chain(Usage &U, std::vector<Usage::Sort> Prefixes, int Next = 0) {
  for (; !Prefixes.empty(); Prefixes.pop_back())
    Next = U.add(Prefixes.back(), Next);
  return Next;
}

int loop(Usage &U, const std::vector<Usage::Sort> &Prefixes) {
  const int Mu = U.add(Usage::Mu);
  const int Body = chain(U, Prefixes, Mu);
  U.Nodes[Mu].Left = Body;
  return Mu;
}

using enum Usage::Sort;

TEST(Reliability, NeedsTheLockTakenBeforeTheFork) {
  Usage U;
  const int Notifier = chain(U, {Acq, Notify, Rel});
  const int Waiter = chain(U, {Wait, Rel});
  U.Root = U.add(Acq, U.add(Parallel, Waiter, Notifier));
  EXPECT_EQ(isReliable(U), true);
  U.Root = U.add(Parallel, U.add(Acq, Waiter), Notifier);
  EXPECT_EQ(isReliable(U), false);
}

TEST(Reliability, HoldsForThePapersProducerAndConsumer) {
  Usage U;
  const int Producer = loop(U, {Acq, Notify, Wait, Rel});
  const int Consumer = loop(U, {Wait, Notify});
  U.Root = U.add(Acq, U.add(Parallel, Consumer, Producer));
  EXPECT_EQ(isReliable(U), true);
}

TEST(Reliability, IsAngelicAboutChoice) {
  // acq.(μa.(notify.a + rel) | acq.rel)
  Usage U;
  const int Loop = U.add(Mu);
  const int Again = U.add(Notify, Loop);
  const int Choice = U.add(Sum, Again, U.add(Rel));
  U.Nodes[Loop].Left = Choice;
  U.Root = U.add(Acq, U.add(Parallel, Loop, chain(U, {Acq, Rel})));
  EXPECT_EQ(isReliable(U), true);

  Program P = programOf(U);
  EXPECT_FALSE(interpret(P).value_or(Behaviour{true}).GetsStuck);
  P.Terms[Choice].Kind = Term::IfConstant;
  P.Terms[Choice].Number = 1;
  EXPECT_TRUE(interpret(P).value_or(Behaviour{false}).GetsStuck);
}

TEST(Reliability, IsTheAbsenceOfStuckThreadsWhenChoicesAreFree) {
  const unsigned Seeds = numSeeds(100);
  unsigned Compared = 0;
  for (unsigned Seed = 0; Seed < Seeds; ++Seed) {
    const Program P = programOf(sampleUsage(Seed, /*MayRecurse=*/true));
    const std::optional<Behaviour> B = interpret(P);
    if (!B)
      continue;
    ++Compared;
    EXPECT_EQ(B->GetsStuck, isFaultySeed(Seed)) << P.text();
    EXPECT_FALSE(B->Misuses || B->Leaks) << P.text();
  }
  EXPECT_GT(Compared, Seeds * 3 / 4);
}

TEST(Generator, CoversTheCalculus) {
  std::string Correct, Faulty;
  for (unsigned Seed = 0; Seed < 100; ++Seed)
    (isFaultySeed(Seed) ? Faulty : Correct) += sampleProgram(Seed).text();
  for (const char *Form : {"wait(y)", "notifyAll(", "acq(z)", "acq(x).acq(x)",
                           "if *", "n - 1", "(y, x, z", " == "}) {
    EXPECT_NE(Correct.find(Form), std::string::npos) << Form;
    EXPECT_NE(Faulty.find(Form), std::string::npos) << Form;
  }
}

TEST(Shrink, KeepsWhatFails) {
  const auto GetsStuck = [](const Program &P) {
    const std::optional<Behaviour> B = interpret(P);
    return B && B->GetsStuck && !B->Misuses;
  };
  Usage U;
  U.Root = chain(U, {Acq, Notify, Rel, Acq, NotifyAll, Wait, Rel});
  EXPECT_EQ(shrink(programOf(U), GetsStuck).text(),
            "main = new x in new y in new z in acq(x).wait(x)\n");
}

} // namespace
} // namespace wakeproof::calculus
