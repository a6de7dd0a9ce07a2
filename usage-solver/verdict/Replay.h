/// \file
/// Validates a counterexample. It runs a path of the net again, statement by
/// statement and with threads that have names, and so gets the schedule.
///
/// Invariant: each step must give the same state, acts and changes as the edge
/// that it repeats, or the path is refused.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_REPLAY_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_REPLAY_H

#include "usage-solver/search/Exploration.h"

namespace wakeproof {

class Replay {
public:
  explicit Replay(const Exploration &Run);

  struct Thread {
    /// NoState once it has ended.
    StateId State = NoState;
    GroupId Group = FirstThread;
    /// Where it starts, or is first seen outside the library.
    Site First = 0;
    std::string Handle;
    bool IsClaimed = false;
  };
  struct Line {
    unsigned Thread = 0;
    Event Did;
    llvm::SmallVector<unsigned, 1> Others;
  };

  /// False if the program does not do what the path says.
  bool follow(llvm::ArrayRef<TransitionId> Path);
  /// What \p Who would do next, without doing it.
  std::vector<Event> preview(unsigned Who) const;

  /// A cell that now points to \p Object, or NoCell.
  CellId holderOf(RootId Object) const;

  std::vector<Thread> Threads;
  std::vector<Line> Lines;

private:
  bool follow(TransitionId T);
  std::optional<unsigned> find(StateId State, unsigned Except) const;
  bool record(unsigned Actor, Event Did, const Move &M);

  const Exploration &Run;
  llvm::DenseMap<CellId, FactId> Memory;
};

} // namespace wakeproof

#endif
