/// \file
/// Values that the environment chooses, by symbolic execution over intervals.
/// An input has a range, and each test of it splits the step and narrows the
/// range. What is computed from an input and a constant is a derived input: it
/// has a range of its own, and is tied to the first.
///
/// Invariants:
/// 1. A range is never empty and only shrinks, so two tests of one input never
///    contradict.
/// 2. Where only some values of a range are tried, the edge has a limit.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_INPUTS_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_INPUTS_H

#include "usage-solver/interpreter/Memory.h"

namespace wakeproof::step {

/// Whether there are at most \p Count numbers from \p Low to \p High.
inline bool hasAtMost(int64_t Low, int64_t High, uint64_t Count) {
  return static_cast<uint64_t>(High) - static_cast<uint64_t>(Low) < Count;
}

class Inputs : Part {
public:
  Inputs(Transaction &Tx, Memory &Mem) : Part(Tx), Mem(Mem) {}

  /// The results of Op::Input and Op::Choose.
  Value input(const Statement &S);
  Value chooseAlternative(const Statement &S);
  /// Settles an input on one value: any of a few, or else a small one.
  Value sample(Value Input, bool IsText = false);
  /// Compares an input with a constant, and narrows it to agree with the
  /// answer.
  bool split(ir::BinaryOp Operator, Value Input, int64_t Constant,
             bool IsInputLeft);
  /// The input that \p How computes from \p Input. It is the same each time.
  Value derive(Value Input, Derivation How);

private:
  void narrow(Value Input, Range Part);
  void checkDerived(Value Input);

  Memory &Mem;
};

} // namespace wakeproof::step

#endif
