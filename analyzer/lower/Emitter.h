/// \file
/// Writes a function's code, and knows which part of it can run.

#ifndef WAKEPROOF_ANALYZER_LOWER_EMITTER_H
#define WAKEPROOF_ANALYZER_LOWER_EMITTER_H

#include "usage-solver/ir/Builder.h"

#include <optional>

namespace wakeproof::lower {

using ir::BinaryOp;
using ir::Label;
using ir::Op;
using ir::Operand;
using ir::Symbol;

inline Operand integer(int64_t N) { return Operand::integer(N); }

inline std::optional<int64_t> constantOf(Operand Value) {
  if (Value.Kind == Operand::Integer)
    return Value.Value;
  return std::nullopt;
}

template <class Enum> uint8_t modeOf(Enum Mode) {
  return static_cast<uint8_t>(Mode);
}

/// A Builder that folds constants, classifies loops and drops dead code.
class Emitter {
public:
  explicit Emitter(uint32_t NumParams) : Code(NumParams) {}

  ir::Location &location() { return Code.Loc; }
  size_t position() const { return Size; }
  bool isReachable() const { return Reachable; }
  /// For a place that a later jump may go back to.
  void assumeReachable() { Reachable = true; }

  ir::Reg newReg() { return Code.newReg(); }
  /// A new register that is set to 0 at an earlier position.
  ir::Reg newRegClearedAt(size_t Position);

  Label newLabel();
  /// A label for exceptions. Going there does not count as a loop's exit.
  Label newPad();
  bool isUsed(Label L) const { return Labels[L].LastUse.has_value(); }
  void place(Label L);

  void emit(Op Opcode, llvm::ArrayRef<Operand> Args = {}, uint8_t Mode = 0,
            Symbol Name = 0);
  Operand compute(Op Opcode, llvm::ArrayRef<Operand> Args = {},
                  uint8_t Mode = 0, Symbol Name = 0);
  Operand binary(BinaryOp Operator, Operand Left, Operand Right);
  Operand wrap(Operand Value, unsigned Bits, bool IsSigned);
  Operand offset(Operand Address, Operand Count);
  void copy(ir::Reg Dst, Operand Source);
  Operand call(Operand Callee, llvm::ArrayRef<Operand> Args,
               Label Unwind = ir::NoLabel);

  /// Goes forward, or closes a loop if the label is placed.
  void jump(Label Target);
  void branch(Operand Condition, Label Then, Label Else);
  /// Runs what \p Then emits only if the condition is not 0.
  void when(Operand Condition, llvm::function_ref<void()> Then);

  ir::Function finish();

private:
  struct LabelState {
    std::optional<size_t> Position;
    std::optional<size_t> LastUse;
    bool IsPad = false;
  };

  void use(Label L);
  bool hasExitSince(size_t Head) const;

  ir::Builder Code;
  size_t Size = 0;
  bool Reachable = true;
  std::optional<size_t> LastReturn;
  std::vector<LabelState> Labels;
  std::vector<std::pair<size_t, ir::Reg>> Clears;
};

} // namespace wakeproof::lower

#endif
