/// \file
/// The program's own address arithmetic, loads, stores and havocs. Havoc is
/// lazy: it marks the object, and a cell below the mark gets its unknown value
/// when it is first read.
///
/// Invariant: each access to a shared cell claims its place in the transaction
/// first, unless the IR marks it as quiet.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_ACCESSES_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_ACCESSES_H

#include "usage-solver/interpreter/Clobbering.h"
#include "usage-solver/interpreter/Folding.h"
#include "usage-solver/interpreter/Inputs.h"
#include "usage-solver/interpreter/Memory.h"
#include "usage-solver/interpreter/Synchronization.h"

namespace wakeproof::step {

class Accesses : Part {
public:
  Accesses(Transaction &Tx, Memory &Mem, Inputs &In, Folding &Fold,
           Synchronization &Sync, Clobbering &Clobber)
      : Part(Tx), Mem(Mem), In(In), Fold(Fold), Sync(Sync), Clobber(Clobber) {}

  /// The results of Op::Copy, Op::Field and Op::Offset.
  Value copy(const Statement &S);
  Value field(const Statement &S);
  Value offset(Value Base, Value Distance);
  void load(const Statement &S);
  void store(const Statement &S);
  void havoc(const Statement &S);
  /// Takes back the stores of an indivisible section that has blocked.
  void undoStores();
  /// What \p S finds at \p Address, given havocs and obstacles.
  Value read(const Statement &S, Value Address);

private:
  /// What a cell that holds \p Stored reads as, given the havocs above it.
  Value readHavocked(Value Address, Value Stored);
  bool losesThread(Value Old, Value New);

  Memory &Mem;
  Inputs &In;
  Folding &Fold;
  Synchronization &Sync;
  Clobbering &Clobber;
  /// The cells that sections have written, each with what it held before.
  llvm::SmallVector<std::pair<Value, Value>, 2> UndoLog;
};

} // namespace wakeproof::step

#endif
