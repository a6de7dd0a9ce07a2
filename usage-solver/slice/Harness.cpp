#include "usage-solver/slice/Harness.h"

#include "usage-solver/ir/Builder.h"
#include "usage-solver/slice/Program.h"

namespace wakeproof {

using namespace ir;

namespace {

Symbol finish(ModuleView &View, Builder &B) {
  Function F = B.finish();
  F.Flags = Library;
  return View.add(std::move(F));
}

void initializeGlobals(const ModuleView &View, Builder &B,
                       llvm::function_ref<bool(const Global &)> IsWanted) {
  for (const bool Constant : {true, false})
    for (const Global &G : View.module().Globals)
      if (G.Initializer && G.IsConstantInitialized == Constant && IsWanted(G))
        B.call(Operand::function(G.Initializer), {});
}

/// The names that \p Roots mention, directly or not.
llvm::DenseSet<Symbol> mentionedBy(ModuleView &View,
                                   llvm::ArrayRef<Symbol> Roots) {
  llvm::SetVector<Symbol> Reached(Roots.begin(), Roots.end());
  for (size_t Next = 0; Next < Reached.size(); ++Next) {
    const Symbol Name = Reached[Next];
    if (const Function *F = View.function(Name))
      for (const Instr &I : F->Code)
        for (const Operand Arg : I.Args)
          if (Arg.Kind == Operand::Function || Arg.Kind == Operand::Global ||
              Arg.Kind == Operand::Class)
            Reached.insert(Arg.Value);
    if (const Global *G = View.global(Name))
      Reached.insert(G->Initializer);
    if (const Class *C = View.classNamed(Name))
      for (const Symbol Method : llvm::make_second_range(C->Slots))
        Reached.insert(Method);
  }
  return {Reached.begin(), Reached.end()};
}

/// Runs \p Body with a counter from 0 up to \p Count.
void repeat(Builder &B, Operand Count,
            llvm::function_ref<void(Operand, Label)> Body) {
  const Reg Index = B.newReg();
  const Label Head = B.newLabel();
  const Label Next = B.newLabel();
  const Label Done = B.newLabel();
  B.copy(Index, Operand::integer(0));
  B.place(Head);
  B.branch(B.binary(BinaryOp::Lt, Operand::reg(Index), Count), Next, Done);
  B.place(Next);
  Body(Operand::reg(Index), Done);
  B.copy(Index,
         B.binary(BinaryOp::Add, Operand::reg(Index), Operand::integer(1)));
  B.jump(Head, JumpKind::LoopWithExit);
  B.place(Done);
}

/// Calls any one of \p Callees, between marks that name it.
Operand callAny(Builder &B, llvm::ArrayRef<Symbol> Callees,
                llvm::ArrayRef<Operand> Args) {
  const Reg Result = B.newReg();
  B.copy(Result, Operand::integer(0));
  const Operand Chosen =
      B.compute(Op::Choose, Operand::integer(Callees.size()));
  const Label Done = B.newLabel();
  for (auto [Index, Callee] : llvm::enumerate(Callees)) {
    const Label This = B.newLabel();
    const Label Other = B.newLabel();
    B.branch(B.binary(BinaryOp::Eq, Chosen, Operand::integer(Index)), This,
             Other);
    B.place(This);
    B.emit(Op::Idle, {}, CallBegins, Callee);
    Instr &Call = B.emit(Op::Call, Operand::function(Callee), 0, Callee);
    Call.Args.append(Args.begin(), Args.end());
    Call.Dst = Result;
    B.emit(Op::Idle, {}, CallEnds, Callee);
    B.jump(Done);
    B.place(Other);
  }
  B.place(Done);
  return Operand::reg(Result);
}

/// Lets the owner keep the instance for ever, as one choice. Otherwise a
/// destructor that wakes all threads would hide a lost wake-up.
void emitOptionalRest(Builder &B) {
  const Label Rest = B.newLabel();
  const Label Go = B.newLabel();
  B.branch(B.compute(Op::Choose, Operand::integer(2)), Rest, Go);
  B.place(Rest);
  const Operand Never = B.compute(Op::Alloc);
  B.emit(Op::AtomicBegin, Never, static_cast<uint8_t>(AtomicKind::Blocking));
  B.emit(Op::Block, Never, static_cast<uint8_t>(BlockKind::Other));
  B.emit(Op::AtomicEnd);
  B.place(Go);
}

/// A function of (instance, second instance, calls).
Symbol addClientThread(ModuleView &View, const Entry &E,
                       llvm::ArrayRef<Symbol> Methods) {
  Builder B(3);
  repeat(B, Operand::reg(2), [&](Operand Index, Label Done) {
    // A thread that makes no call is a smaller client, which is tried too.
    const Label MayStop = B.newLabel();
    const Label Go = B.newLabel();
    B.branch(Index, MayStop, Go);
    B.place(MayStop);
    B.branch(B.compute(Op::Choose, Operand::integer(2)), Go, Done);
    B.place(Go);
    if (E.NeedsSecondInstance) {
      const Label Swap = B.newLabel();
      const Label Keep = B.newLabel();
      B.branch(B.compute(Op::Choose, Operand::integer(2)), Swap, Keep);
      B.place(Swap);
      const Operand First = B.compute(Op::Copy, Operand::reg(0));
      B.copy(0, Operand::reg(1));
      B.copy(1, First);
      B.place(Keep);
    }
    callAny(B, Methods, {Operand::reg(0), Operand::reg(1)});
  });
  return finish(View, B);
}

} // namespace

Symbol addProgramHarness(ModuleView &View, const Entry &E) {
  if (E.Kind == Entry::Process)
    return E.Start;
  Builder B(0);
  initializeGlobals(View, B, [](const Global &) { return true; });
  B.call(Operand::function(E.Start), {});
  return finish(View, B);
}

Symbol addClientHarness(ModuleView &View, const Entry &E,
                        llvm::ArrayRef<Symbol> Methods,
                        llvm::ArrayRef<Symbol> SetUp) {
  const Symbol Client = addClientThread(View, E, Methods);
  llvm::SmallVector<Symbol> Roots(Methods);
  llvm::append_range(Roots, E.Constructors);
  llvm::append_range(Roots, SetUp);
  Roots.push_back(E.Destructor);
  const llvm::DenseSet<Symbol> Mentioned = mentionedBy(View, Roots);

  Builder B(2);
  initializeGlobals(
      View, B, [&](const Global &G) { return Mentioned.contains(G.Name); });
  llvm::SmallVector<Operand, 2> Instances = {callAny(B, E.Constructors, {})};
  if (E.NeedsSecondInstance)
    Instances.push_back(callAny(B, E.Constructors, {}));
  for (const Operand Instance : Instances)
    for (const Symbol Method : SetUp)
      callAny(B, Method, {Instance, Instance});
  const Operand Handles = B.compute(Op::Alloc);
  repeat(B, Operand::reg(0), [&](Operand Index, Label) {
    const Operand Handle =
        B.compute(Op::Fork, {Operand::function(Client), Instances.front(),
                             Instances.back(), Operand::reg(1)});
    B.emit(Op::Store, {B.compute(Op::Offset, {Handles, Index}), Handle});
  });
  repeat(B, Operand::reg(0), [&](Operand Index, Label) {
    B.emit(Op::Join,
           B.compute(Op::Load, B.compute(Op::Offset, {Handles, Index})));
  });
  emitOptionalRest(B);
  if (E.Destructor)
    for (const Operand Instance : Instances)
      callAny(B, E.Destructor, Instance);
  return finish(View, B);
}

} // namespace wakeproof
