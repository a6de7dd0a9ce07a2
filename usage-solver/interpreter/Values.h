/// \file
/// Arithmetic and comparisons on every kind of Value: the transfer functions of
/// the abstract domain. Numbers are computed exactly, inputs go to Inputs, and
/// a comparison with the clock may come out either way.
///
/// Invariant: a result that cannot be computed is Value::Lost, so a branch on
/// it is known to be a guess.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_VALUES_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_VALUES_H

#include "usage-solver/interpreter/Inputs.h"
#include "usage-solver/interpreter/Memory.h"

namespace wakeproof::step {

class Values : Part {
public:
  Values(Transaction &Tx, Memory &Mem, Inputs &In)
      : Part(Tx), Mem(Mem), In(In) {}

  Value binary(ir::BinaryOp Operator, Value A, Value B);
  /// Cuts \p V to its low \p Bits.
  Value wrap(Value V, unsigned Bits, bool IsSigned);
  /// The result of Op::Real.
  Value real(const Statement &S);
  /// The result of Op::Lookup or Op::IsA.
  Value queryClass(const Statement &S);

  /// Reads a cell, which may be a counter, and splits the step on its sign.
  bool testPositive(Value Address) {
    return !binary(ir::BinaryOp::Lt, Value(), Mem.get(Address)).isZero();
  }
  /// Adds to a cell, which may be a counter.
  void add(Value Address, int64_t N) {
    Mem.set(Address,
            binary(ir::BinaryOp::Add, Mem.get(Address), Value::integer(N)));
  }

private:
  Value onInputs(ir::BinaryOp Operator, Value A, Value B);
  Value onClocks(ir::BinaryOp Operator, Value A, Value B);
  Value onAddressBits(ir::BinaryOp Operator, Value Address, int64_t N);
  /// Whether the objects lie in memory against the order of their roots. Both
  /// ways are tried, which covers all cases for two objects.
  bool descends(RootId A, RootId B);
  Value onReferences(ir::BinaryOp Operator, Value A, Value B);

  Memory &Mem;
  Inputs &In;
};

} // namespace wakeproof::step

#endif
