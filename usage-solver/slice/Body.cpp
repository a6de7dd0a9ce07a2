#include "usage-solver/slice/Body.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"

#include <numeric>

namespace wakeproof {

using namespace ir;

Body::Body(const Function &F) : Source(F), Code(F.Code) {
  indexDefinitions();
  promoteVariables();
  indexDefinitions();
  findEndlessLoops();
}

void Body::indexDefinitions() {
  FirstDefinition.assign(Source.NumRegs + 1, 0);
  for (const Instr &I : Code)
    if (I.Dst != NoReg)
      ++FirstDefinition[I.Dst];
  std::partial_sum(FirstDefinition.begin(), FirstDefinition.end(),
                   FirstDefinition.begin());
  Definitions.resize(FirstDefinition.back());
  for (Label At = Code.size(); At-- > 0;)
    if (Code[At].Dst != NoReg)
      Definitions[--FirstDefinition[Code[At].Dst]] = At;
}

void Body::promoteVariables() {
  llvm::BitVector Plain(Source.NumRegs);
  for (const Instr &I : Code)
    if (I.Opcode == Op::Alloc && I.Dst != NoReg && I.Dst >= Source.NumParams &&
        definitions(I.Dst).size() == 1)
      Plain.set(I.Dst);
  auto Accesses = [](const Instr &I) {
    return I.Opcode == Op::Load || I.Opcode == Op::Store;
  };
  for (const Instr &I : Code)
    for (auto [Position, Arg] : llvm::enumerate(I.Args))
      if (Arg.isReg() && (Position != 0 || !Accesses(I)))
        Plain.reset(Arg.Value);

  for (Instr &I : Code) {
    if (I.Opcode == Op::Alloc && I.Dst != NoReg && Plain[I.Dst]) {
      I.Args = {Operand::integer(0)};
    } else if (Accesses(I) && I.Args[0].isReg() && Plain[I.Args[0].Value]) {
      if (I.Opcode == Op::Store) {
        I.Dst = I.Args[0].Value;
        I.Args.erase(I.Args.begin());
      }
    } else {
      continue;
    }
    I.Opcode = Op::Copy;
    I.Mode = 0;
  }
}

/// Marks a loop as endless if its condition is a constant, as in `bool running
/// = true; while (running)`.
void Body::findEndlessLoops() {
  for (auto [Latch, Jump] : llvm::enumerate(Code)) {
    if (Jump.Opcode != Op::Jump ||
        Jump.mode<JumpKind>() != JumpKind::LoopWithExit)
      continue;
    const Label First = Jump.Target;
    const Label Last = Latch;
    auto Leaves = [&](const Instr &I) {
      if (I.Opcode == Op::Jump)
        return I.Target < First || I.Target > Last;
      if (I.Opcode == Op::Branch)
        return (I.Target > Last || I.Else > Last) &&
               !isConstantIn(I.Args[0], First, Last, 0);
      return I.Opcode == Op::Return || I.Opcode == Op::Throw ||
             I.Opcode == Op::Exit;
    };
    if (llvm::none_of(llvm::ArrayRef(Code).slice(First, Last - First), Leaves))
      Jump.Mode = static_cast<uint8_t>(JumpKind::EndlessLoop);
  }
}

/// Whether \p Value is a constant that is not 0, fixed before the loop starts.
bool Body::isConstantIn(Operand Value, Label First, Label Last,
                        unsigned Depth) const {
  if (!Value.isReg())
    return Value.Value != 0;
  const llvm::ArrayRef<Label> Writes = definitions(Value.Value);
  if (Depth == budget::ConstantCopies || Writes.empty() ||
      Value.Value < Source.NumParams)
    return false;
  // A variable is written twice: where it is made, and by its initializer.
  const bool IsVariable = Source.Code[Writes.front()].Opcode == Op::Alloc;
  if (Writes.size() != (IsVariable ? 2U : 1U) ||
      (IsVariable && Writes.back() >= First && Writes.back() <= Last))
    return false;
  const Instr &Write = Code[Writes.back()];
  return Write.Opcode == Op::Copy &&
         isConstantIn(Write.Args[0], First, Last, Depth + 1);
}

bool Body::onlyWatches(Label Latch) const {
  bool Reads = false;
  for (Label At = Code[Latch].Target; At < Latch; ++At) {
    if (Source.Code[At].Opcode == Op::Store)
      return false;
    Reads |= Code[At].Opcode == Op::Load;
    // A call that takes a variable's address may advance it, as with iterators.
    if (Code[At].Opcode == Op::Call && Code[At].Args.size() > 1)
      return false;
    Reads |= Code[At].Opcode == Op::Call;
  }
  return Reads;
}

} // namespace wakeproof
