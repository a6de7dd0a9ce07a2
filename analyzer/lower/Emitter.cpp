#include "analyzer/lower/Emitter.h"

#include "usage-solver/ir/Arithmetic.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

namespace wakeproof::lower {
namespace {

bool fallsThrough(Op Opcode) {
  return Opcode != Op::Jump && Opcode != Op::Branch && Opcode != Op::Return &&
         Opcode != Op::Throw && Opcode != Op::Exit;
}

bool isForwardJump(const ir::Instr &I) {
  return I.Opcode == Op::Jump &&
         I.mode<ir::JumpKind>() == ir::JumpKind::Forward;
}

void threadJumps(std::vector<ir::Instr> &Code) {
  for (ir::Instr &I : llvm::reverse(Code)) {
    if (I.Opcode == Op::Jump && !isForwardJump(I))
      continue;
    for (Label *L : {&I.Target, &I.Else})
      if (*L != ir::NoLabel && isForwardJump(Code[*L]))
        *L = Code[*L].Target;
  }
}

/// The instructions that can run, less jumps to the next of them.
llvm::BitVector findNeeded(const std::vector<ir::Instr> &Code) {
  llvm::BitVector Needed(Code.size());
  llvm::SmallVector<Label> Work = {0};
  while (!Work.empty()) {
    const Label At = Work.pop_back_val();
    if (At == ir::NoLabel || Needed[At])
      continue;
    Needed.set(At);
    Work.append({Code[At].Target, Code[At].Else});
    if (fallsThrough(Code[At].Opcode))
      Work.push_back(At + 1);
  }
  size_t Next = Code.size();
  for (size_t At = Code.size(); At-- > 0;) {
    if (isForwardJump(Code[At]) && Code[At].Target <= Next)
      Needed.reset(At);
    if (Needed[At])
      Next = At;
  }
  return Needed;
}

} // namespace

ir::Reg Emitter::newRegClearedAt(size_t Position) {
  return Clears.emplace_back(Position, newReg()).second;
}

Label Emitter::newLabel() {
  Labels.emplace_back();
  return Code.newLabel();
}

Label Emitter::newPad() {
  const Label Pad = newLabel();
  Labels[Pad].IsPad = true;
  return Pad;
}

void Emitter::place(Label L) {
  Code.place(L);
  Labels[L].Position = Size;
  Reachable |= isUsed(L);
}

void Emitter::use(Label L) {
  if (Reachable)
    Labels[L].LastUse = Size;
}

void Emitter::emit(Op Opcode, llvm::ArrayRef<Operand> Args, uint8_t Mode,
                   Symbol Name) {
  if (!Reachable)
    return;
  if (Opcode == Op::Return)
    LastReturn = Size;
  Code.emit(Opcode, Args, Mode, Name);
  ++Size;
  Reachable = fallsThrough(Opcode);
}

Operand Emitter::compute(Op Opcode, llvm::ArrayRef<Operand> Args, uint8_t Mode,
                         Symbol Name) {
  if (!Reachable)
    return Operand::reg(newReg());
  ++Size;
  return Code.compute(Opcode, Args, Mode, Name);
}

Operand Emitter::binary(BinaryOp Operator, Operand Left, Operand Right) {
  if (constantOf(Left) && constantOf(Right))
    if (const auto Folded = ir::evaluate(Operator, Left.Value, Right.Value))
      return integer(*Folded);
  return compute(Op::Binary, {Left, Right}, modeOf(Operator));
}

Operand Emitter::wrap(Operand Value, unsigned Bits, bool IsSigned) {
  if (Bits == 0 || Bits >= 64)
    return Value;
  if (!constantOf(Value))
    return compute(Op::Wrap, {Value, integer(Bits)}, IsSigned);
  return integer(ir::wrapInteger(Value.Value, Bits, IsSigned));
}

Operand Emitter::offset(Operand Address, Operand Count) {
  return Count == integer(0) ? Address : compute(Op::Offset, {Address, Count});
}

void Emitter::copy(ir::Reg Dst, Operand Source) {
  if (!Reachable)
    return;
  Code.copy(Dst, Source);
  ++Size;
}

Operand Emitter::call(Operand Callee, llvm::ArrayRef<Operand> Args,
                      Label Unwind) {
  if (!Reachable)
    return Operand::reg(newReg());
  if (Unwind != ir::NoLabel)
    use(Unwind);
  ++Size;
  return Code.call(Callee, Args, Unwind);
}

bool Emitter::hasExitSince(size_t Head) const {
  return LastReturn >= Head || llvm::any_of(Labels, [&](const LabelState &L) {
           return !L.IsPad && L.LastUse >= Head &&
                  (!L.Position || *L.Position < Head);
         });
}

void Emitter::jump(Label Target) {
  if (!Reachable)
    return;
  auto Kind = ir::JumpKind::Forward;
  if (const auto Head = Labels[Target].Position)
    Kind = hasExitSince(*Head) ? ir::JumpKind::LoopWithExit
                               : ir::JumpKind::EndlessLoop;
  use(Target);
  Code.jump(Target, Kind);
  ++Size;
  Reachable = false;
}

void Emitter::branch(Operand Condition, Label Then, Label Else) {
  if (!Reachable)
    return;
  if (!Condition.isReg()) {
    jump(Condition == integer(0) ? Else : Then);
    return;
  }
  use(Then);
  use(Else);
  Code.branch(Condition, Then, Else);
  ++Size;
  Reachable = false;
}

void Emitter::when(Operand Condition, llvm::function_ref<void()> Then) {
  const Label Taken = newLabel();
  const Label End = newLabel();
  branch(Condition, Taken, End);
  place(Taken);
  if (Reachable)
    Then();
  place(End);
}

ir::Function Emitter::finish() {
  ir::Function Result = Code.finish();
  std::vector<ir::Instr> Old = std::exchange(Result.Code, {});
  // A jump cannot be skipped if a register is to be cleared before it.
  if (Clears.empty())
    threadJumps(Old);
  const llvm::BitVector Needed = findNeeded(Old);

  llvm::sort(Clears);
  auto Clear = Clears.begin();
  std::vector<Label> Moved(Old.size());
  for (size_t At = 0; At < Old.size(); ++At) {
    Moved[At] = Result.Code.size();
    for (; Clear != Clears.end() && Clear->first == At; ++Clear)
      Result.Code.push_back({.Opcode = Op::Copy,
                             .Dst = Clear->second,
                             .Loc = Old[At].Loc,
                             .Args = {integer(0)}});
    if (Needed[At])
      Result.Code.push_back(std::move(Old[At]));
  }
  if (fallsThrough(Result.Code.back().Opcode))
    Result.Code.push_back({.Opcode = Op::Return});
  for (ir::Instr &I : Result.Code)
    for (Label *L : {&I.Target, &I.Else})
      if (*L != ir::NoLabel)
        *L = Moved[*L];
  return Result;
}

} // namespace wakeproof::lower
