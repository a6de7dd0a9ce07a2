/// \file
/// Operations on whole strings. A text is interned, so its value is its number
/// in the catalog.
///
/// Invariant: equal strings are equal values, and the empty string is 0. A
/// string that is too long to keep is Value::Lost.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_TEXTS_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_TEXTS_H

#include "usage-solver/interpreter/Accesses.h"
#include "usage-solver/interpreter/Inputs.h"
#include "usage-solver/interpreter/Memory.h"
#include "usage-solver/interpreter/Values.h"

namespace wakeproof::step {

class Texts : Part {
public:
  Texts(Transaction &Tx, Memory &Mem, Inputs &In, Values &Val, Accesses &Data)
      : Part(Tx), Mem(Mem), In(In), Val(Val), Data(Data) {}

  /// The result of Op::Text.
  Value text(const Statement &S);

private:
  Value onTexts(ir::TextOp Operator, llvm::ArrayRef<Value> Args);

  Memory &Mem;
  Inputs &In;
  Values &Val;
  Accesses &Data;
};

} // namespace wakeproof::step

#endif
