/// \file
/// The stack of cleanups. Each normal way out of a scope gets its own copy of
/// them, while exceptions share one landing pad for each.

#include "analyzer/lower/FunctionLowering.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace wakeproof::lower {

void FunctionLowering::pushCleanup(Cleanup::Sort Kind,
                                   std::function<void()> Run) {
  Cleanups.push_back({Kind, std::move(Run), Code.location()});
}

FunctionLowering::Cleanup FunctionLowering::destruction(Operand Address,
                                                        QualType Type) {
  if (!ConditionalStart)
    return {Cleanup::Always, [=, this] { destroy(Address, Type); },
            Code.location()};
  // This register is null on the paths that do not make the object.
  const ir::Reg Made = Code.newRegClearedAt(*ConditionalStart);
  Code.copy(Made, Address);
  const Operand Object = Operand::reg(Made);
  return {Cleanup::Always,
          [=, this] { Code.when(Object, [&] { destroy(Object, Type); }); },
          Code.location()};
}

void FunctionLowering::destroyLater(Operand Address, QualType Type) {
  if (Unit.Types.needsDestruction(Type))
    Cleanups.push_back(destruction(Address, Type));
}

void FunctionLowering::runCleanup(size_t Index) {
  if (!Code.isReachable())
    return;
  // What a cleanup throws unwinds only the cleanups below it.
  std::vector<Cleanup> Inner(std::make_move_iterator(Cleanups.begin() + Index),
                             std::make_move_iterator(Cleanups.end()));
  Cleanups.resize(Index);
  const llvm::SaveAndRestore Loc(Code.location(), Inner.front().Loc);
  Inner.front().Run();
  std::move(Inner.begin(), Inner.end(), std::back_inserter(Cleanups));
}

void FunctionLowering::leave(size_t Depth, const VarDecl *Returned) {
  for (size_t Index = Cleanups.size(); Index-- > Depth;)
    if (Cleanups[Index].Kind == Cleanup::Always &&
        (!Returned || Cleanups[Index].Variable != Returned))
      runCleanup(Index);
}

void FunctionLowering::popCleanups(size_t Depth) {
  leave(Depth);
  const Label End = Code.newLabel();
  while (Cleanups.size() > Depth) {
    const Label Pad = Cleanups.back().Pad;
    if (Pad == ir::NoLabel) {
      Cleanups.pop_back();
      continue;
    }
    Code.jump(End);
    Code.place(Pad);
    runCleanup(Cleanups.size() - 1);
    Cleanups.pop_back();
    unwind();
  }
  Code.place(End);
}

Label FunctionLowering::landingPad() {
  if (Cleanups.empty() || !Code.isReachable())
    return ir::NoLabel;
  Label &Pad = Cleanups.back().Pad;
  if (Pad == ir::NoLabel)
    Pad = Code.newPad();
  return Pad;
}

void FunctionLowering::unwind() {
  if (const Label Pad = landingPad(); Pad != ir::NoLabel)
    Code.jump(Pad);
  else
    Code.emit(Op::Throw);
}

void FunctionLowering::fullExpression(Action Lower) {
  const llvm::SaveAndRestore Unconditional(ConditionalStart,
                                           std::optional<size_t>());
  std::vector<Cleanup> Outer = std::exchange(Extended, {});
  const size_t Depth = Cleanups.size();
  Lower();
  popCleanups(Depth);
  llvm::append_range(Cleanups, std::exchange(Extended, std::move(Outer)));
}

void FunctionLowering::scope(const Stmt *Extent, Action Lower) {
  const llvm::SaveAndRestore Unconditional(ConditionalStart,
                                           std::optional<size_t>());
  Scopes.push_back({Extent, Cleanups.size()});
  Lower();
  popCleanups(Scopes.back().Depth);
  Scopes.pop_back();
}

void FunctionLowering::conditionally(Action Lower) {
  const llvm::SaveAndRestore Start(
      ConditionalStart,
      std::optional(ConditionalStart.value_or(Code.position())));
  Lower();
}

} // namespace wakeproof::lower
