/// \file
/// Writes a function's code, one instruction after another. A label may be used
/// before it is placed; finish() turns each into a position, so by then every
/// label that is used must have been placed.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_BUILDER_H
#define WAKEPROOF_USAGE_SOLVER_IR_BUILDER_H

#include "usage-solver/ir/IR.h"

#include "llvm/ADT/ArrayRef.h"

namespace wakeproof::ir {

class Builder {
public:
  explicit Builder(uint32_t NumParams) {
    Result.NumParams = Result.NumRegs = NumParams;
  }

  /// The location of the instructions that follow.
  Location Loc;

  Reg newReg() { return Result.NumRegs++; }
  Label newLabel();
  void place(Label L);

  /// Appends an instruction with no result. The reference holds until the next.
  Instr &emit(Op Opcode, llvm::ArrayRef<Operand> Args = {}, uint8_t Mode = 0,
              Symbol Name = 0);
  /// Appends an instruction whose result goes to a new register.
  Operand compute(Op Opcode, llvm::ArrayRef<Operand> Args = {},
                  uint8_t Mode = 0, Symbol Name = 0);
  Operand binary(BinaryOp Operator, Operand Left, Operand Right);
  void copy(Reg Dst, Operand Source) { emit(Op::Copy, Source).Dst = Dst; }
  void jump(Label Target, JumpKind Kind = JumpKind::Forward);
  void branch(Operand Condition, Label Then, Label Else);
  Operand call(Operand Callee, llvm::ArrayRef<Operand> Args,
               Label Unwind = NoLabel);

  /// Ends the code with a Return and resolves the labels.
  Function finish();

private:
  Function Result;
  std::vector<Label> Positions;
};

} // namespace wakeproof::ir

#endif
