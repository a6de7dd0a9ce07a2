#include "usage-solver/project/Overriders.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof::sites {

using namespace ir;

static bool onlyAborts(const Function &F) {
  return (F.Flags & Library) && F.Code.front().Opcode == Op::Exit;
}

Overriders::Overriders(const Project &Code)
    : Code(Code), IsVirtual(Code.size()) {
  for (const Class &C : Code.module().Classes)
    for (const auto &[Slot, Name] : C.Slots)
      if (const FunctionId F = Code.idOf(Name); F != NoFunction &&
                                                !onlyAborts(Code.function(F)) &&
                                                !Code.hasFlag(F, Synthetic)) {
        BySlot[Slot].emplace_back(C.Name, F);
        IsVirtual[F] = true;
      }
}

bool Overriders::derives(Symbol Class, Symbol Base) const {
  const ir::Class *C = Code.view().classNamed(Class);
  return Class == Base || (C && llvm::is_contained(C->Bases, Base));
}

const VirtualCall *Overriders::of(const Body &Caller, const Instr &Call) const {
  const Instr *Lookup = Project::definition(Caller, Call.Args[0]);
  if (!Lookup || Lookup->Opcode != Op::Lookup)
    return nullptr;
  const Symbol Static = Lookup->Args.size() > 1 ? Lookup->Args[1].Value : 0;
  auto [It, IsNew] = Calls.try_emplace({Lookup->Name, Static});
  const auto Candidates = BySlot.find(Lookup->Name);
  if (IsNew && Candidates != BySlot.end())
    for (const auto &[Class, Target] : Candidates->second) {
      if (Static && !derives(Class, Static))
        continue;
      It->second.ByClass.emplace_back(Class, Target);
      if (!llvm::is_contained(It->second.Targets, Target))
        It->second.Targets.push_back(Target);
    }
  return &It->second;
}

} // namespace wakeproof::sites
