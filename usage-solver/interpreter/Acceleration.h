/// \file
/// Skips the rounds of a counted loop that change nothing but its counter. This
/// is loop acceleration. One round is run to see that it has no effect, and the
/// counter then jumps to just short of its bound.
///
/// Invariant: skipping is exact. The loop uses its counter only to compare it
/// with the bound, so each round that is skipped would have run like the last.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_ACCELERATION_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_ACCELERATION_H

#include "usage-solver/interpreter/Transaction.h"

namespace wakeproof::step {

class Acceleration : Part {
public:
  explicit Acceleration(Transaction &Tx) : Part(Tx) {}

  /// The thread stands at the head of \p Loop, and has just come round.
  void noteRound(LoopSite Loop);

  /// A register that a loop only adds a constant to, and compares.
  struct Counter {
    ir::Reg Index = ir::NoReg;
    int64_t Stride = 0;
    ir::Operand Bound;
    /// The casts that it passes through.
    llvm::SmallVector<const Statement *, 2> Wraps;
  };

private:
  /// All that a round could change, but for the counter.
  struct Snapshot {
    StateId State = NoState;
    llvm::SmallVector<Change, 4> Changes;
    size_t NumActs = 0;
    size_t NumChoices = 0;

    bool operator==(const Snapshot &) const = default;
  };
  struct Progress {
    unsigned Rounds = 0;
    std::optional<Counter> Counts;
    Snapshot Before;
    int64_t IndexBefore = 0;
  };

  Value &reg(ir::Reg R) { return T.Regs[T.Frames.back().FirstReg + R]; }
  Snapshot snapshot(ir::Reg Index);
  std::optional<int64_t> skipTarget(const Counter &C);

  llvm::SmallDenseMap<std::pair<uint32_t, Site>, Progress, 2> Loops;
};

} // namespace wakeproof::step

#endif
