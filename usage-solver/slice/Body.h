/// \file
/// A function made ready for slicing. Variables whose address does not escape
/// are promoted to registers, as by mem2reg, and each register has the list of
/// its definitions.
///
/// Invariant: each instruction keeps its position, so a label means the same
/// here and in the source function.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_BODY_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_BODY_H

#include "usage-solver/ir/IR.h"

#include "llvm/ADT/ArrayRef.h"

namespace wakeproof {

class Body {
public:
  explicit Body(const ir::Function &F);

  const ir::Function &Source;
  /// Position for position the code of Source.
  std::vector<ir::Instr> Code;

  bool isLibrary() const { return Source.Flags & ir::Library; }
  /// The instructions that write \p R.
  llvm::ArrayRef<ir::Label> definitions(ir::Reg R) const {
    return llvm::ArrayRef(Definitions)
        .slice(FirstDefinition[R], FirstDefinition[R + 1] - FirstDefinition[R]);
  }
  /// Whether the loop that \p Latch closes reads memory and changes nothing, so
  /// that only another thread can end it.
  bool onlyWatches(ir::Label Latch) const;

private:
  void indexDefinitions();
  void promoteVariables();
  void findEndlessLoops();
  bool isConstantIn(ir::Operand Value, ir::Label First, ir::Label Last,
                    unsigned Depth) const;

  std::vector<uint32_t> FirstDefinition;
  std::vector<ir::Label> Definitions;
};

inline bool closesLoop(const ir::Instr &I) {
  return I.Opcode == ir::Op::Jump &&
         I.mode<ir::JumpKind>() != ir::JumpKind::Forward;
}

} // namespace wakeproof

#endif
