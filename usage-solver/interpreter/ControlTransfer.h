/// \file
/// Branches, loops, calls and exceptions, on an explicit stack of frames. It
/// also notes on the edge which loops the step went round, from which a wait's
/// predicate and a livelock are told later.
///
/// Invariant: the thread always has a frame. Its last return is no transfer of
/// control, but the end of the thread.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_CONTROLTRANSFER_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_CONTROLTRANSFER_H

#include "usage-solver/interpreter/Acceleration.h"
#include "usage-solver/interpreter/Clobbering.h"
#include "usage-solver/interpreter/Memory.h"
#include "usage-solver/interpreter/Values.h"

namespace wakeproof::step {

class ControlTransfer : Part {
public:
  ControlTransfer(Transaction &Tx, Memory &Mem, Values &Val,
                  Clobbering &Clobber)
      : Part(Tx), Mem(Mem), Val(Val), Clobber(Clobber) {}

  void branch(const Statement &S);
  /// Jumps back to \p Head, and ends the step if it has run long enough.
  void closeLoop(Site Head);
  /// The routine that a call or a fork runs. None if that is not known, and
  /// then the edge has a limit.
  std::optional<RoutineId> callee(const Statement &S);
  void call(const Statement &S);
  /// Returns to the caller, which must exist.
  void returnFrom(Value Returned);
  /// Goes to the nearest handler, or aborts.
  void unwind();
  /// Ends the program.
  void exit(ir::ExitKind How);
  /// Runs an Op::Idle, which may be a Mark.
  void passMark(const Statement &S);

private:
  void forgetLoopCounters(const Statement &Exit, Value Unfollowed);
  void popFrame();

  Memory &Mem;
  Values &Val;
  Clobbering &Clobber;
  Acceleration Skipper{Tx};
  /// The frames that the step started in, as far as they are still there.
  llvm::SmallVector<Frame, 12> StartFrames{T.Frames};
};

} // namespace wakeproof::step

#endif
