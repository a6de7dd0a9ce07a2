/// \file
/// The registers and cells that a step reads and writes. An object is private
/// to its thread, and part of its state, until an address of it is stored in a
/// shared cell or given to another thread. Then it is published: this is a
/// dynamic escape analysis. Nothing here asks whether an access may race;
/// callers claim their place in the transaction first.
///
/// Invariants:
/// 1. No shared cell holds the address of a private object.
/// 2. Each shared cell that the step has read or written has one entry in
///    Edge::Changes, or if it is a counter, in Edge::Counts.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_MEMORY_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_MEMORY_H

#include "usage-solver/interpreter/Transaction.h"

namespace wakeproof {

/// The values of the shared cells.
using SharedMemory = llvm::function_ref<FactId(CellId)>;

namespace step {

/// The values from Low to High, both included.
struct Range {
  int64_t Low;
  int64_t High;
};

/// A + B, or the nearest number to it that fits.
int64_t saturatingAdd(int64_t A, int64_t B);

class Memory : Part {
public:
  /// \p Counters, unless null, are cells to treat as token counts: they may
  /// hold any number, and may only be changed by a constant.
  Memory(Transaction &Tx, SharedMemory Shared,
         const llvm::DenseSet<CellId> *Counters)
      : Part(Tx), Shared(Shared), Counters(Counters) {}

  Value operand(ir::Operand Source);
  /// An operand of the current statement.
  Value arg(unsigned Position) {
    return operand(Tx.statement().Args[Position]);
  }

  // Objects and addresses.
  Value allocate();
  /// A new reading of the clock.
  Value pointInTime();
  /// The address of a part of \p Object.
  Value at(Value Object, Key Part);
  Value at(Value Object, Hidden Part) { return at(Object, Key::hidden(Part)); }
  Value untagged(Value Address) const;
  /// Ends the step and returns false if \p Address is null or not known.
  bool requireAddress(Value Address);
  Value publish(Value V);
  /// Whether \p Address leads into an array that Folding has shortened.
  bool isFolded(Value Address) const;
  /// Cuts the run off, as it uses a folded array in a way that is not exact.
  void refuseFolded();

  // Cells. Reading a shared one adds it to the edge's guard.
  Value get(Value Address);
  void set(Value Address, Value V);
  Value get(Value Object, Hidden Part) { return get(at(Object, Part)); }
  void set(Value Object, Hidden Part, int64_t N) {
    set(at(Object, Part), Value::integer(N));
  }

  // The solver's own cells about a group of threads.
  Value groupObject(GroupId G);
  int64_t flag(GroupId G, Hidden Part) {
    return get(groupObject(G), Part).Data;
  }
  void setFlag(GroupId G, Hidden Part, int64_t N) {
    set(groupObject(G), Part, N);
  }
  void addToFlag(GroupId G, Hidden Part, int64_t N) {
    setFlag(G, Part, flag(G, Part) + N);
  }

  // An input is an object whose cells hold the range that its value may have.
  Value newInput(Range Bounds);
  Range rangeOf(Value Input);
  /// The number if \p V is an input with one value left, and else \p V.
  Value settled(Value V);

  /// Whether \p Input stands for what a counter held when the step began.
  bool isCounterValue(Value Input) const;
  /// Fills in Edge::Counts, at the end of the step.
  void recordCounts();

private:
  struct OpenCounter {
    CellId Cell;
    Value Before;
    Value Now;
  };

  Value global(ir::Symbol Name);
  Change &change(CellId Cell);
  Value *counter(CellId Cell);

  SharedMemory Shared;
  const llvm::DenseSet<CellId> *Counters;
  /// Positions in Result.Changes.
  llvm::SmallDenseMap<CellId, uint32_t, 16> ChangeIndex;
  llvm::SmallVector<OpenCounter, 0> OpenCounters;
};

} // namespace step

} // namespace wakeproof

#endif
