#include "usage-solver/project/ModelEffects.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof::sites {

using namespace ir;

template <class T> static void makeSet(std::vector<T> &Items) {
  llvm::sort(Items);
  Items.erase(llvm::unique(Items), Items.end());
}

/// The field that \p Address selects last, or 0.
static Symbol lastFieldOf(const Body &Code, Operand Address) {
  const Instr *Write = Project::definition(Code, Address);
  return Write && Write->Opcode == Op::Field ? Write->Name : 0;
}

void ModelEffects::addWrite(FunctionId Model, Operand Address,
                            ModelEffect &Effect) const {
  if (const Reg Base = Code.parameterWritten(Code.body(Model), Address);
      Base != NoReg)
    Effect.Written |= parameterBit(Base);
}

void ModelEffects::addCall(FunctionId Model, const Instr &Call,
                           ModelEffect &Effect) {
  const Body &Own = Code.body(Model);
  const FunctionId Direct = Code.directCallee(Call);
  llvm::ArrayRef<FunctionId> Targets(Direct);
  if (Direct == NoFunction) {
    const VirtualCall *Virtual = Virtuals.of(Own, Call);
    if (!Virtual) {
      const Instr *Read = Project::definition(Own, Call.Args[0]);
      Effect.CalledFields.push_back(Read && Read->Opcode == Op::Load
                                        ? lastFieldOf(Own, Read->Args[0])
                                        : 0);
      return;
    }
    Targets = Virtual->Targets;
  }
  for (const FunctionId Target : Targets) {
    if (!Code.isModel(Target)) {
      if (!Code.hasFlag(Target, Destructor))
        Effect.Callbacks.push_back(Target);
      if (Code.hasFlag(Target, Constructor) && Call.Args.size() > 1)
        addWrite(Model, Call.Args[1], Effect);
      continue;
    }
    const ModelEffect &Inner = of(Target);
    llvm::append_range(Effect.Mentions, Inner.Mentions);
    llvm::append_range(Effect.CalledFields, Inner.CalledFields);
    llvm::append_range(Effect.Callbacks, Inner.Callbacks);
    llvm::append_range(Effect.Forks, Inner.Forks);
    for (const auto [Index, Arg] : llvm::enumerate(llvm::drop_begin(Call.Args)))
      if (Inner.Written & parameterBit(Index))
        addWrite(Model, Arg, Effect);
  }
}

const ModelEffect &ModelEffects::of(FunctionId Model) {
  if (Effects[Model])
    return *Effects[Model];
  // A recursive call sees the empty effect, and adds nothing that its caller
  // lacks.
  Effects[Model] = std::make_unique<ModelEffect>();
  ModelEffect Effect;
  const Body &Own = Code.body(Model);
  for (const Instr &I : Own.Code) {
    for (const auto [Index, Arg] : llvm::enumerate(I.Args)) {
      const FunctionId Named =
          Arg.Kind == Operand::Function ? Code.idOf(Arg.Value) : NoFunction;
      if (Named == NoFunction || (I.Opcode == Op::Call && Index == 0))
        continue;
      if (I.Opcode == Op::Fork)
        Effect.Forks.push_back(Named);
      else
        Effect.Mentions.push_back(
            {Named, I.Opcode == Op::Store ? lastFieldOf(Own, I.Args[0]) : 0});
    }
    if (I.Opcode == Op::Store || I.Opcode == Op::Havoc)
      addWrite(Model, I.Args[0], Effect);
    else if (I.Opcode == Op::Call)
      addCall(Model, I, Effect);
  }
  makeSet(Effect.Mentions);
  makeSet(Effect.CalledFields);
  makeSet(Effect.Callbacks);
  makeSet(Effect.Forks);
  return *Effects[Model] = std::move(Effect);
}

} // namespace wakeproof::sites
