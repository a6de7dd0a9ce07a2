#include "usage-solver/slice/ModuleView.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof {

ModuleView::ModuleView(const ir::Module &M)
    : M(M), Definitions(M.Symbols.size()) {
  for (auto [Index, F] : llvm::enumerate(M.Functions))
    Definitions[F.Name].Function = Index + 1;
  for (auto [Index, G] : llvm::enumerate(M.Globals))
    Definitions[G.Name].Global = Index + 1;
  for (auto [Index, C] : llvm::enumerate(M.Classes))
    Definitions[C.Name].Class = Index + 1;
}

llvm::StringRef ModuleView::text(ir::Symbol S) const {
  return S < M.Symbols.size() ? M.Symbols[S] : llvm::StringRef();
}

SourcePlace ModuleView::place(ir::Location Loc) const {
  return {text(Loc.File).str(), Loc.Line, Loc.Column};
}

const ir::Function *ModuleView::function(ir::Symbol Name) const {
  if (Name >= Definitions.size())
    return &Added[Name - Definitions.size()];
  const uint32_t Position = Definitions[Name].Function;
  return Position ? &M.Functions[Position - 1] : nullptr;
}

const Body *ModuleView::body(ir::Symbol Name) {
  const ir::Function *F = function(Name);
  if (!F)
    return nullptr;
  std::unique_ptr<Body> &Known = Bodies[Name];
  if (!Known)
    Known = std::make_unique<Body>(*F);
  return Known.get();
}

const ir::Global *ModuleView::global(ir::Symbol Name) const {
  const uint32_t Position = Definitions[Name].Global;
  return Position ? &M.Globals[Position - 1] : nullptr;
}

const ir::Class *ModuleView::classNamed(ir::Symbol Name) const {
  const uint32_t Position = Definitions[Name].Class;
  return Position ? &M.Classes[Position - 1] : nullptr;
}

ir::Symbol ModuleView::slot(ir::Symbol Class, ir::Symbol Slot) const {
  if (const ir::Class *C = classNamed(Class))
    for (auto [Name, Function] : C->Slots)
      if (Name == Slot)
        return Function;
  return 0;
}

ir::Symbol ModuleView::add(ir::Function F) {
  F.Name = Definitions.size() + Added.size();
  return Added.emplace_back(std::move(F)).Name;
}

} // namespace wakeproof
