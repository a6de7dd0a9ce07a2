/// \file
/// The interpreter of the IR. A step runs one thread, alone, up to the next
/// point at which another could make a difference, and gives an Edge.
/// Transaction.h says where that point is, by Lipton's reduction.
///
/// Step only hands each statement to the part that runs it. Each part uses only
/// parts that are declared before it below.
///
/// Invariant: a step changes no shared cell and no stored state. It only gives
/// numbers to what is new, so any step can be tried and dropped.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_STEP_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_STEP_H

#include "usage-solver/interpreter/FairThreads.h"
#include "usage-solver/interpreter/Texts.h"
#include "usage-solver/interpreter/Threads.h"

namespace wakeproof {

class Step {
public:
  /// Takes the alternatives in \p Choices, and after those always the first.
  /// See step::Transaction for \p Trace, and step::Memory for \p Counters.
  Step(const StepContext &Context, StateId From, SharedMemory Memory,
       llvm::ArrayRef<uint16_t> Choices, std::vector<Event> *Trace = nullptr,
       const llvm::DenseSet<CellId> *Counters = nullptr)
      : Tx(Context, From, Choices, Trace), Mem(Tx, Memory, Counters) {}

  /// Returns false if the thread cannot move with these choices. Call it once.
  bool run();

  /// If the thread cannot move, the edge still says what it read and chose.
  Edge &edge() { return Tx.Result; }
  /// Why the thread cannot move, or can only by a spurious wake-up.
  const Blocker &blocker() const { return Tx.Blocked; }
  /// How many alternatives each of the edge's choices had.
  llvm::ArrayRef<uint16_t> alternatives() const { return Tx.alternatives(); }
  uint32_t numStatements() const { return Tx.Statements; }

private:
  void execute(const Statement &S);

  step::Transaction Tx;
  step::Memory Mem;
  step::Inputs In{Tx, Mem};
  step::Values Val{Tx, Mem, In};
  step::Folding Fold{Tx, Mem, Val};
  step::Synchronization Sync{Tx, Mem};
  step::Clobbering Clobber{Tx, Mem};
  step::Accesses Data{Tx, Mem, In, Fold, Sync, Clobber};
  step::Texts Strings{Tx, Mem, In, Val, Data};
  step::ControlTransfer Flow{Tx, Mem, Val, Clobber};
  step::ThreadControl Control{Tx, Mem};
  step::FairThreads Fair{Tx, Mem, In, Data, Control};
  step::Threads Forks{Tx, Mem, Val, Flow, Control};
};

/// Runs the step from \p From with each combination of its choices.
void forEachOutcome(const StepContext &Context, StateId From,
                    SharedMemory Memory, const llvm::DenseSet<CellId> *Counters,
                    llvm::function_ref<void(Step &, bool Moves)> Visit);

} // namespace wakeproof

#endif
