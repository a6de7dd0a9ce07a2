/// \file
/// What a thread does within an instant, in the FairThreads model of
/// synchronous threads: cooperate, await an event, and generate one.
/// schedule/Instants.cpp ends the instant.
///
/// Invariant: an event is published before it is awaited or generated, since
/// the scheduler clears only the cells of the marking.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_FAIRTHREADS_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_FAIRTHREADS_H

#include "usage-solver/interpreter/Accesses.h"
#include "usage-solver/interpreter/Inputs.h"
#include "usage-solver/interpreter/Memory.h"
#include "usage-solver/interpreter/ThreadControl.h"

namespace wakeproof::step {

class FairThreads : Part {
public:
  FairThreads(Transaction &Tx, Memory &Mem, Inputs &In, Accesses &Data,
              ThreadControl &Control)
      : Part(Tx), Mem(Mem), In(In), Data(Data), Control(Control) {}

  /// Op::Cooperate, Op::AwaitEvent, Op::Generate or Op::EventValue.
  void onInstant(const Statement &S);
  /// Waits for an event, or for the end of a thread.
  void awaitEvent(const Statement &S);

private:
  void generate(const Statement &S);

  Memory &Mem;
  Inputs &In;
  Accesses &Data;
  ThreadControl &Control;
};

} // namespace wakeproof::step

#endif
