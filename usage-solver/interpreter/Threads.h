/// \file
/// Forks, joins and the ends of threads, with a counter abstraction: threads of
/// one fork that begin in the same state share a handle, and a join takes
/// whichever has ended.
///
/// Invariant: counting is exact. Once the program does something that could
/// tell counted threads apart, the step ends with Ending::Relearn, and the
/// search starts again with names for them.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_THREADS_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_THREADS_H

#include "usage-solver/interpreter/ControlTransfer.h"
#include "usage-solver/interpreter/Memory.h"
#include "usage-solver/interpreter/ThreadControl.h"
#include "usage-solver/interpreter/Values.h"

namespace wakeproof::step {

class Threads : Part {
public:
  Threads(Transaction &Tx, Memory &Mem, Values &Val, ControlTransfer &Flow,
          ThreadControl &Control)
      : Part(Tx), Mem(Mem), Val(Val), Flow(Flow), Control(Control) {}

  void fork(const Statement &S);
  void join();
  void detach();
  void self();
  /// The thread returns from its last frame. That may end the program.
  void endThread(Value Returned);
  /// Ends the thread at once, and leaves \p Returned for its joiner.
  void finish(Value Returned);

private:
  ThreadState childState(const Statement &S, RoutineId Start);
  GroupId newGroup(const Statement &S, const ThreadState &Child);
  std::string handleName();
  std::optional<GroupId> handle(ir::MisuseKind IfNone);

  Memory &Mem;
  Values &Val;
  ControlTransfer &Flow;
  ThreadControl &Control;
};

} // namespace wakeproof::step

#endif
