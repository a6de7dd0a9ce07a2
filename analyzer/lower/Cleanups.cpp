#include "analyzer/lower/Cleanups.h"

#include "analyzer/lower/FunctionLowering.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace wakeproof::lower {

static bool contains(const Stmt *Outer, const Stmt *Inner) {
  return Outer == Inner ||
         (Outer && llvm::any_of(Outer->children(), [&](const Stmt *Child) {
            return contains(Child, Inner);
          }));
}

void CleanupStack::push(std::function<void()> Run) {
  Stack.push_back({Cleanup::Always, std::move(Run), Code.location()});
}

void CleanupStack::pushForException(std::function<void()> Run) {
  Stack.push_back({Cleanup::OnException, std::move(Run), Code.location()});
}

CleanupStack::Cleanup CleanupStack::destruction(Operand Address,
                                                QualType Type) {
  if (!ConditionalStart)
    return {Cleanup::Always, [=, this] { F.Memory.destroy(Address, Type); },
            Code.location()};
  // This register is null on the paths that do not make the object.
  const ir::Reg Made = Code.newRegClearedAt(*ConditionalStart);
  Code.copy(Made, Address);
  const Operand Object = Operand::reg(Made);
  return {
      Cleanup::Always,
      [=, this] { Code.when(Object, [&] { F.Memory.destroy(Object, Type); }); },
      Code.location()};
}

void CleanupStack::destroyLater(Operand Address, QualType Type,
                                const VarDecl *Variable) {
  if (!Unit.Types.needsDestruction(Type))
    return;
  Stack.push_back(destruction(Address, Type));
  Stack.back().Variable = Variable;
}

void CleanupStack::destroyWithScope(Operand Address, QualType Type) {
  if (Unit.Types.needsDestruction(Type))
    Extended.push_back(destruction(Address, Type));
}

void CleanupStack::runCleanup(size_t Index) {
  if (!Code.isReachable())
    return;
  // What a cleanup throws unwinds only the cleanups below it.
  std::vector<Cleanup> Inner(std::make_move_iterator(Stack.begin() + Index),
                             std::make_move_iterator(Stack.end()));
  Stack.resize(Index);
  const llvm::SaveAndRestore Loc(Code.location(), Inner.front().Loc);
  Inner.front().Run();
  std::move(Inner.begin(), Inner.end(), std::back_inserter(Stack));
}

void CleanupStack::leave(size_t Depth, const VarDecl *Returned) {
  for (size_t Index = Stack.size(); Index-- > Depth;)
    if (Stack[Index].Kind == Cleanup::Always &&
        (!Returned || Stack[Index].Variable != Returned))
      runCleanup(Index);
}

void CleanupStack::popCleanups(size_t Depth) {
  leave(Depth);
  const Label End = Code.newLabel();
  while (Stack.size() > Depth) {
    const Label Pad = Stack.back().Pad;
    if (Pad == ir::NoLabel) {
      Stack.pop_back();
      continue;
    }
    Code.jump(End);
    Code.place(Pad);
    Code.when(Code.binary(BinaryOp::Eq, F.LongJumps.isUnderWay(), integer(0)),
              [&] { runCleanup(Stack.size() - 1); });
    Stack.pop_back();
    unwind();
  }
  Code.place(End);
}

Label CleanupStack::getOrCreateLandingPad() {
  if (Stack.empty() || !Code.isReachable())
    return ir::NoLabel;
  Label &Pad = Stack.back().Pad;
  if (Pad == ir::NoLabel)
    Pad = Code.newPad();
  return Pad;
}

void CleanupStack::unwind() {
  if (const Label Pad = getOrCreateLandingPad(); Pad != ir::NoLabel)
    Code.jump(Pad);
  else
    Code.emit(Op::Throw);
}

void CleanupStack::fullExpression(Action Lower) {
  const llvm::SaveAndRestore Unconditional(ConditionalStart,
                                           std::optional<size_t>());
  std::vector<Cleanup> Outer = std::exchange(Extended, {});
  const size_t Depth = Stack.size();
  Lower();
  popCleanups(Depth);
  llvm::append_range(Stack, std::exchange(Extended, std::move(Outer)));
}

void CleanupStack::scope(const Stmt *Extent, Action Lower) {
  const llvm::SaveAndRestore Unconditional(ConditionalStart,
                                           std::optional<size_t>());
  Scopes.push_back({Extent, Stack.size()});
  Lower();
  popCleanups(Scopes.back().Depth);
  Scopes.pop_back();
}

void CleanupStack::conditionally(Action Lower) {
  const llvm::SaveAndRestore Start(
      ConditionalStart,
      std::optional(ConditionalStart.value_or(Code.position())));
  Lower();
}

Label CleanupStack::withHandler(const CXXTryStmt *Try, Action Lower) {
  Stack.push_back({.Kind = Cleanup::Handler, .Try = Try});
  scope(nullptr, Lower);
  const Label Pad = Stack.back().Pad;
  Stack.pop_back();
  return Pad;
}

const CXXTryStmt *CleanupStack::innermostTry() const {
  const auto Innermost =
      llvm::find_if(llvm::reverse(Stack), [](const Cleanup &C) {
        return C.Kind == Cleanup::Handler;
      });
  return Innermost == Stack.rend() ? nullptr : Innermost->Try;
}

size_t CleanupStack::depthAround(const Stmt *Target) const {
  size_t Depth = Stack.size();
  for (const Scope &Open : llvm::reverse(Scopes)) {
    if (contains(Open.Extent, Target))
      break;
    Depth = std::min(Depth, Open.Depth);
  }
  return Depth;
}

void CleanupStack::locateAtEndOfScope(size_t Depth) {
  if (!Scopes.empty() && Scopes.back().Extent)
    for (Cleanup &New : llvm::drop_begin(Stack, Depth))
      New.Loc = Unit.Naming.location(Scopes.back().Extent->getEndLoc());
}

} // namespace wakeproof::lower
