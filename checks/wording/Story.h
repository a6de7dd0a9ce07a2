/// \file
/// The questions about a witness that wording asks, and a clause for each step.

#ifndef WAKEPROOF_CHECKS_WORDING_STORY_H
#define WAKEPROOF_CHECKS_WORDING_STORY_H

#include "checks/Sources.h"
#include "checks/wording/Values.h"
#include "usage-solver/Result.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"

namespace wakeproof {

/// Steps are indices into Witness::Schedule.
class Story {
public:
  /// \p W must be well formed: see findFlaw().
  Story(const Witness &W, Sources &Files)
      : W(W), Files(Files), Values(W, Files) {}

  const Witness &W;
  Sources &Files;
  const ValueWords Values;

  const StuckThread &blamed() const { return W.Stuck.front(); }
  const StuckThread *stuck(unsigned Thread) const;
  const std::string &name(unsigned Thread) const { return W.Threads[Thread]; }
  std::string names(llvm::ArrayRef<unsigned> Threads) const;
  const ScheduleStep *key() const;
  /// The place of the key step, or else that of the blamed thread.
  const SourcePlace &keyPlace() const;
  llvm::StringRef lineAt(const SourcePlace &Place) const;

  std::optional<unsigned>
  lastStep(llvm::function_ref<bool(const ScheduleStep &)> Matches,
           size_t Before = SIZE_MAX) const;
  /// Where \p Thread last took \p Lock.
  std::optional<unsigned> acquisition(unsigned Thread,
                                      llvm::StringRef Lock) const;
  /// The locks that \p Thread holds when the schedule ends.
  std::vector<std::string> heldAtEnd(unsigned Thread) const;
  bool hasEnded(unsigned Thread) const;
  /// The last time-out, failed try or exception of another thread than the
  /// blamed one, if that thread changes nothing that is waited for afterwards.
  std::optional<unsigned> lastGivingUp() const;
  /// The writer that \p Reader queues behind: it waits for the same lock.
  const StuckThread *writerAhead(const StuckThread &Reader) const;
  /// Whether \p Step changes the count of the semaphore that is waited for.
  bool isOnSemaphore(const ScheduleStep &Step) const;
  /// Whether such a step adds to the count.
  bool isPost(unsigned Step) const;
  /// The stuck threads on a shortest cycle of the wait-for graph, in the order
  /// in which they wait for each other. It starts with the blamed one, if that
  /// is on it.
  std::vector<const StuckThread *> cycle() const;

  /// "'done' is true", by the last that the schedule shows of \p Objects.
  /// Empty if it shows nothing.
  std::string finalState(llvm::ArrayRef<std::string> Objects) const;

  /// What the thread does in \p Step, without its name: "locks 'm'".
  std::string actionPhrase(unsigned Step) const;
  /// Fits after "waits": "to lock 'm'", "on 'cv'", "for the latch 'l'".
  std::string awaited(const StuckThread &Stuck) const;
  /// Such as "sleeps on 'cv'" or "waits to join worker".
  std::string plight(const StuckThread &Stuck) const;

private:
  std::string writePhrase(unsigned Step) const;
  /// Whether \p Step finds a semaphore at zero in a wait that has a limit.
  bool timesOutOnSemaphore(const ScheduleStep &Step) const;
  bool queuesAsWriter(unsigned Step) const;
  std::string inputPhrase(const ScheduleStep &Step) const;
  std::string notifyPhrase(unsigned Step) const;
};

/// What is wrong with \p W, such as an index out of range, or empty.
llvm::StringRef findFlaw(const Witness &W);

} // namespace wakeproof

#endif
