#include "usage-solver/ir/Builder.h"

#include <cassert>

namespace wakeproof::ir {

Label Builder::newLabel() {
  Positions.push_back(NoLabel);
  return Positions.size() - 1;
}

void Builder::place(Label L) { Positions[L] = Result.Code.size(); }

Instr &Builder::emit(Op Opcode, llvm::ArrayRef<Operand> Args, uint8_t Mode,
                     Symbol Name) {
  Instr &I = Result.Code.emplace_back();
  I.Opcode = Opcode;
  I.Mode = Mode;
  I.Name = Name;
  I.Loc = Loc;
  I.Args.assign(Args.begin(), Args.end());
  return I;
}

Operand Builder::compute(Op Opcode, llvm::ArrayRef<Operand> Args, uint8_t Mode,
                         Symbol Name) {
  const Reg Dst = newReg();
  emit(Opcode, Args, Mode, Name).Dst = Dst;
  return Operand::reg(Dst);
}

Operand Builder::binary(BinaryOp Operator, Operand Left, Operand Right) {
  return compute(Op::Binary, {Left, Right}, static_cast<uint8_t>(Operator));
}

void Builder::jump(Label Target, JumpKind Kind) {
  emit(Op::Jump, {}, static_cast<uint8_t>(Kind)).Target = Target;
}

void Builder::branch(Operand Condition, Label Then, Label Else) {
  Instr &I = emit(Op::Branch, Condition);
  I.Target = Then;
  I.Else = Else;
}

Operand Builder::call(Operand Callee, llvm::ArrayRef<Operand> Args,
                      Label Unwind) {
  const Operand Value = compute(Op::Call, Callee);
  Instr &I = Result.Code.back();
  I.Args.append(Args.begin(), Args.end());
  I.Else = Unwind;
  return Value;
}

Function Builder::finish() {
  emit(Op::Return);
  for (Instr &I : Result.Code)
    for (Label *L : {&I.Target, &I.Else})
      if (*L != NoLabel) {
        assert(Positions[*L] != NoLabel && "label was never placed");
        *L = Positions[*L];
      }
  return std::move(Result);
}

} // namespace wakeproof::ir
