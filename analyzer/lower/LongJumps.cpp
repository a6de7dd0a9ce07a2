#include "analyzer/lower/LongJumps.h"

#include "analyzer/lower/FunctionLowering.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

constexpr llvm::StringLiteral JumpBuffer = "longjmp::buffer.";
constexpr llvm::StringLiteral JumpValue = "longjmp::value.";
constexpr llvm::StringLiteral JumpActivation = "jmp_buf::activation.";
constexpr llvm::StringLiteral JumpTargetIndex = "jmp_buf::target.";

/// Whether \p S calls \p Name, or its twin that also saves the signal mask.
bool callsFormOf(StringRef Name, const Stmt *S, Origins &Origin) {
  const auto *Call = dyn_cast<CallExpr>(S);
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  if (!Callee || Call->getNumArgs() == 0)
    return false;
  StringRef Called = identifierOf(Callee).ltrim('_');
  Called.consume_front("sig");
  return Called == Name && Origin.isLibrary(Callee);
}

bool containsSetjmp(const Stmt *S, Origins &Origin) {
  return S && !isa<LambdaExpr>(S) &&
         (callsFormOf("setjmp", S, Origin) ||
          llvm::any_of(S->children(), [&](const Stmt *Child) {
            return containsSetjmp(Child, Origin);
          }));
}

} // namespace

Operand LongJumpLowering::stateField(StringRef Field) {
  return F.Memory.hiddenField(Unit.hiddenGlobal("__wakeproof_long_jump", "", {},
                                                /*IsThreadLocal=*/true),
                              Field);
}

Operand LongJumpLowering::isUnderWay() {
  return Unit.Features.has(Feature::LongJumps)
             ? F.Memory.load(stateField(JumpBuffer))
             : integer(0);
}

void LongJumpLowering::withTargets(const Stmt *Body, Action Lower) {
  if (!Unit.Features.has(Feature::LongJumps) ||
      !containsSetjmp(Body, Unit.Origin))
    return Lower();
  Activation = F.Memory.allocate("");
  const Label Pad = F.Cleanups.withHandler(nullptr, Lower);
  if (Pad == ir::NoLabel)
    return;
  Code.place(Pad);
  const Operand Buffer = isUnderWay();
  Code.when(Buffer, [&] {
    const Operand Owner =
        F.Memory.load(F.Memory.hiddenField(Buffer, JumpActivation));
    Code.when(Code.binary(BinaryOp::Eq, Owner, *Activation), [&] {
      const Operand Wanted =
          F.Memory.load(F.Memory.hiddenField(Buffer, JumpTargetIndex));
      F.Memory.store(stateField(JumpBuffer), integer(0));
      for (size_t Index = 0; Index < Targets.size(); ++Index)
        Code.when(Code.binary(BinaryOp::Eq, Wanted, integer(Index)), [&] {
          Code.copy(Targets[Index].Result,
                    F.Memory.load(stateField(JumpValue)));
          Code.jump(Targets[Index].After);
        });
    });
  });
  F.Cleanups.unwind();
}

std::optional<Operand> LongJumpLowering::lowerCall(const CallExpr *E) {
  const bool Jumps =
      callsFormOf("longjmp", E, Unit.Origin) && E->getNumArgs() == 2;
  if (!Jumps && !(Activation && callsFormOf("setjmp", E, Unit.Origin)))
    return std::nullopt;
  const Operands Args =
      F.Calls.arguments({E->getArgs(), E->getNumArgs()}, nullptr);
  if (Jumps) {
    F.Memory.store(stateField(JumpValue), integer(1));
    Code.when(Args[1], [&] { F.Memory.store(stateField(JumpValue), Args[1]); });
    F.Memory.store(stateField(JumpBuffer), Args[0]);
    Code.when(F.Memory.load(F.Memory.hiddenField(Args[0], JumpActivation)),
              [&] { F.Cleanups.unwind(); });
    F.unsupported("a long jump to a buffer that was copied or never set");
    F.abort();
    return integer(0);
  }
  F.Memory.store(F.Memory.hiddenField(Args[0], JumpActivation), *Activation);
  F.Memory.store(F.Memory.hiddenField(Args[0], JumpTargetIndex),
                 integer(Targets.size()));
  const Target Here =
      Targets.emplace_back(Target{Code.newLabel(), Code.newReg()});
  Code.copy(Here.Result, integer(0));
  Code.place(Here.After);
  return Operand::reg(Here.Result);
}

} // namespace wakeproof::lower
