#include "usage-solver/verdict/Causes.h"

namespace wakeproof {

namespace {

using Line = Replay::Line;

class CauseFinder {
public:
  CauseFinder(const Exploration &Run, const Replay &History, unsigned Who,
              const Waiter &W)
      : P(Run.program()), Lines(History.Lines), Who(Who), W(W),
        Mutex(Run.Transitions.States.info(W.State).WaitLock) {
    // The predicate is what it would read on waking, while it has its mutex.
    for (const Event &Next : History.preview(Who)) {
      if (Next.Kind == Action::Write)
        AfterWait = Next.At;
      if (Next.Kind == Action::Write || Next.Kind == Action::Unlock)
        break;
      if (Next.Kind == Action::Read)
        note(Next);
    }
  }

  Explanation run() {
    const std::optional<unsigned> Asleep =
        last(0, Lines.size(), [&](const Line &L) {
          return L.Thread == Who && L.Did.Kind == Action::Sleep;
        });
    if (W.Blocked.Kind == Obstacle::Sleep && Asleep)
      explainSleep(*Asleep);
    else
      conclude(Cause::NeverTrue, lastWrite(0));
    return std::move(Result);
  }

private:
  /// Adds a cell to the predicate's data, unless it is a pointer that only
  /// leads to that data.
  void note(const Event &Read) {
    const bool Changes = llvm::any_of(Lines, [&](const Line &L) {
      return L.Did.Kind == Action::Write && L.Did.Object == Read.Object;
    });
    if (!Read.Seen.isReference() || (Changes && W.IsOverdue))
      Result.Data.insert(Read.Object);
  }

  template <class Predicate>
  std::optional<unsigned> last(unsigned From, unsigned To,
                               Predicate Fits) const {
    for (unsigned At = To; At-- > From;)
      if (Fits(Lines[At]))
        return At;
    return std::nullopt;
  }
  /// Whether the write is one that each waiter makes around its wait, such as
  /// to a count of waiters.
  bool isBookkeeping(const Line &Write) const {
    return AfterWait != NoSite && Write.Did.At != NoSite &&
           P.Code[AfterWait].Loc == P.Code[Write.Did.At].Loc;
  }
  std::optional<unsigned> lastWrite(unsigned From) const {
    return last(From, Lines.size(), [&](const Line &L) {
      return L.Thread != Who && L.Did.Kind == Action::Write &&
             Result.Data.contains(L.Did.Object) && !isBookkeeping(L);
    });
  }
  std::optional<unsigned> lastNotify(unsigned From, unsigned To) const {
    return last(From, To, [&](const Line &L) {
      return L.Thread != Who && L.Did.Object == W.Blocked.Object &&
             (L.Did.Kind == Action::Notify || L.Did.Kind == Action::NotifyAll);
    });
  }
  void conclude(Cause Because, std::optional<unsigned> KeyStep) {
    Result.Because = Because;
    Result.KeyStep = KeyStep;
  }

  /// Notes what the thread read just before it slept, and returns from where.
  unsigned lastTest(unsigned Asleep) {
    unsigned Start = Asleep;
    for (unsigned At = Asleep; At-- > 0;) {
      const Event &Did = Lines[At].Did;
      if (Lines[At].Thread != Who)
        continue;
      if (Did.Kind == Action::Lock || Did.Kind == Action::LockShared) {
        if (Start != Asleep)
          break;
      } else if (Did.Kind == Action::Read) {
        note(Did);
        Start = At;
      } else if (Did.Kind == Action::Sleep) {
        break;
      }
    }
    return Start;
  }

  /// The predicate may stand outside a wrapper that takes the mutex and waits.
  /// Finds the write that followed the last such test to be outdated.
  std::optional<unsigned> overtakenTest(unsigned Before) {
    for (unsigned At = Before; At-- > 0;) {
      const Event &Did = Lines[At].Did;
      if (Lines[At].Thread != Who)
        continue;
      if (Did.Kind == Action::Sleep || Did.Kind == Action::Call)
        break;
      const auto Write = last(At, Lines.size(), [&](const Line &L) {
        return Did.Kind == Action::Read && L.Did.Kind == Action::Write &&
               L.Did.Object == Did.Object;
      });
      if (Write && Lines[*Write].Thread != Who &&
          Lines[*Write].Did.Seen != Did.Seen) {
        Result.Data.insert(Did.Object);
        return Write;
      }
    }
    return std::nullopt;
  }

  void explainSleep(unsigned Asleep) {
    const unsigned Tested = lastTest(Asleep);
    std::optional<unsigned> Write = lastWrite(Tested);
    if (!Write && W.IsOverdue)
      Write = overtakenTest(Tested);
    const unsigned End = Lines.size();
    const std::optional<unsigned> Passed =
        lastNotify(std::max(Asleep, Write.value_or(0)), End);
    if (Passed && (W.IsOverdue || Result.Data.empty()))
      return conclude(Cause::WrongWaiter, Passed);

    if (Write && W.IsOverdue) {
      const std::optional<unsigned> Early = lastNotify(*Write, Asleep);
      if (!Early)
        return conclude(Cause::NoNotify, Write);
      const Event &Wrote = Lines[*Write].Did;
      if (Mutex == NoCell ? Wrote.Held.empty()
                          : !llvm::is_contained(Wrote.Held, Mutex))
        return conclude(Cause::ChangedWithoutMutex, Write);
      return conclude(Cause::NotifyBeforeWait, Early);
    }
    const std::optional<unsigned> Early = lastNotify(0, Asleep);
    if (Early && Lines[*Early].Others.empty() && (W.IsOverdue || !W.Retests))
      return conclude(Cause::NotifyBeforeWait, Early);
    if (Write && !W.Retests)
      return conclude(Cause::NoNotify, Write);
    conclude(Cause::NeverTrue, lastWrite(0));
  }

  const Program &P;
  llvm::ArrayRef<Line> Lines;
  unsigned Who;
  const Waiter &W;
  CellId Mutex;
  /// The first write that the thread would make on waking.
  Site AfterWait = NoSite;
  Explanation Result;
};

} // namespace

Explanation explainLostWakeup(const Exploration &Run, const Replay &History,
                              unsigned Who, const Waiter &W) {
  return CauseFinder(Run, History, Who, W).run();
}

} // namespace wakeproof
