/// \file
/// Lets a thread go on past an obstacle, so that the obstacle hides only what
/// depends on it. The memory that it may have changed is clobbered: from then
/// on it reads as Value::Lost, and a branch on it is a guess.
///
/// - A store to an unknown address clobbers the cells of its alias class.
/// - A construct that is not understood clobbers all that the user's code
/// reads.
///   It may also block, lock or start a thread. So it is skipped only by a
///   thread that is alone and holds no lock, and only a deadlock is reported
///   after it.
///
/// Invariant: each edge that clobbers has a limit of Verdict::Unknown, so no
/// proof rests on it.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_CLOBBERING_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_CLOBBERING_H

#include "usage-solver/interpreter/Memory.h"

namespace wakeproof::step {

class Clobbering : Part {
public:
  Clobbering(Transaction &Tx, Memory &Mem) : Part(Tx), Mem(Mem) {}

  /// For the store \p S, whose address is not known.
  void storeAnywhere(const Statement &S);
  /// For the current statement, which cannot be followed. Returns false if the
  /// thread may not go on.
  bool skipConstruct();

  /// What \p S reads from a cell that holds \p Stored.
  Value read(const Statement &S, Value Stored);
  /// What the library's statement \p Return hands to its caller.
  Value result(const Statement &Return, Value Returned);

private:
  void clobber(AliasClass Cells);
  bool isClobbered(AliasClass Cells);
  Value flag(AliasClass Cells);

  Memory &Mem;
};

} // namespace wakeproof::step

#endif
