#include "analyzer/lower/Exceptions.h"

#include "analyzer/lower/FunctionLowering.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

constexpr llvm::StringLiteral Unwinding = "exceptions::unwinding.";
constexpr llvm::StringLiteral Handled = "exceptions::handled.";
constexpr llvm::StringLiteral Uncaught = "exceptions::uncaught.";
constexpr llvm::StringLiteral Handlers = "exceptions::handlers.";
constexpr llvm::StringLiteral ThrownObject = "throw::object.";
constexpr llvm::StringLiteral ThrownBefore = "throw::before.";
constexpr llvm::StringLiteral ThrownClass = "exception::class.";

QualType caughtType(const CXXCatchStmt *Handler) {
  return Handler->getCaughtType().getNonReferenceType();
}

} // namespace

Operand ExceptionLowering::stateField(StringRef Field) {
  return F.Memory.hiddenField(Unit.hiddenGlobal("__wakeproof_exceptions", "",
                                                {},
                                                /*IsThreadLocal=*/true),
                              Field);
}

Operand ExceptionLowering::loadHandled() {
  return F.Memory.load(stateField(Handled));
}

Operand ExceptionLowering::loadUncaughtCount() {
  return F.Memory.load(stateField(Uncaught));
}

Operand ExceptionLowering::markAsException(Operand Object, QualType Type) {
  F.Memory.store(F.Memory.hiddenField(Object, ThrownClass), Unit.classOf(Type));
  if (Context.getLangOpts().CPlusPlus)
    F.Calls.callRuntime("__wakeproof__own_exception",
                        {Object, Unit.Types.needsDestruction(Type)
                                     ? Unit.destroyer(Type, {})
                                     : integer(0)});
  return Object;
}

Operand ExceptionLowering::makeStandard(StringRef Name) {
  QualType Type = Unit.Models.standardException(Name);
  if (Type.isNull())
    Type = Context.VoidTy;
  const Operand Object = F.Memory.allocate("exception");
  F.Memory.havoc(Object);
  F.Memory.storeClass(Object, Type);
  return markAsException(Object, Type);
}

Operand ExceptionLowering::mayBeCaught() {
  return F.Memory.load(stateField(Handlers));
}

void ExceptionLowering::countAsHandler(Action Lower) {
  const Operand Outer = mayBeCaught();
  F.Memory.store(stateField(Handlers), integer(1));
  F.Cleanups.push(
      [this, Outer] { F.Memory.store(stateField(Handlers), Outer); });
  Lower();
}

bool ExceptionLowering::isCaughtHere(StringRef Name) {
  const CXXTryStmt *Try = F.Cleanups.innermostTry();
  if (!Try || !F.Frame.Current || Unit.Origin.isLibrary(F.Frame.Current))
    return false;
  const CXXRecordDecl *Thrown =
      Unit.Models.standardException(Name)->getAsCXXRecordDecl();
  for (unsigned Index = 0; Index < Try->getNumHandlers(); ++Index) {
    const CXXCatchStmt *Handler = Try->getHandler(Index);
    if (!Handler->getExceptionDecl())
      return true;
    const CXXRecordDecl *Caught = caughtType(Handler)->getAsCXXRecordDecl();
    if (Caught && (Caught->getCanonicalDecl() == Thrown->getCanonicalDecl() ||
                   Thrown->isDerivedFrom(Caught)))
      return true;
  }
  return false;
}

void ExceptionLowering::raise(Operand Exception) {
  if (Context.getLangOpts().CPlusPlus)
    F.Calls.callRuntime("__wakeproof__hold_exception", Exception);
  const Operand Top = stateField(Unwinding);
  const Operand Throw = F.Memory.allocate("");
  F.Memory.store(F.Memory.hiddenField(Throw, ThrownObject), Exception);
  F.Memory.store(F.Memory.hiddenField(Throw, ThrownBefore), F.Memory.load(Top));
  F.Memory.store(stateField(Uncaught),
                 Code.binary(BinaryOp::Add, loadUncaughtCount(), integer(1)));
  Code.emit(Op::Store, {Top, Throw}, ir::StartsThrow);
  F.Cleanups.unwind();
}

void ExceptionLowering::stopUnwinding() {
  const Operand Top = stateField(Unwinding);
  F.Memory.store(Top, F.Memory.load(F.Memory.hiddenField(F.Memory.load(Top),
                                                         ThrownBefore)));
  F.Memory.store(stateField(Uncaught),
                 Code.binary(BinaryOp::Sub, loadUncaughtCount(), integer(1)));
}

void ExceptionLowering::lowerThrow(const CXXThrowExpr *E) {
  const Expr *Thrown = E->getSubExpr();
  if (!Thrown) {
    const Operand Exception = loadHandled();
    Code.when(Exception, [&] { raise(Exception); });
    F.abort();
    return;
  }
  const Operand Object = F.Memory.allocate("exception");
  F.Objects.initialize(Object, Thrown->getType(), Thrown);
  raise(markAsException(Object, Thrown->getType()));
}

void ExceptionLowering::catchAll(Action Lower, bool IsHandler) {
  const Label Pad = F.Cleanups.withHandler(
      nullptr, [&] { IsHandler ? countAsHandler(Lower) : Lower(); });
  if (Pad == ir::NoLabel)
    return;
  const Label End = Code.newLabel();
  Code.jump(End);
  Code.place(Pad);
  Code.when(F.LongJumps.isUnderWay(),
            [&] { F.unsupported("a long jump out of a thread or a handler"); });
  stopUnwinding();
  Code.place(End);
}

void ExceptionLowering::lowerTry(const CXXTryStmt *Try, Action Body,
                                 bool Rethrows) {
  const Label Pad = F.Cleanups.withHandler(Try, [&] { countAsHandler(Body); });
  if (Pad == ir::NoLabel)
    return;
  const Label End = Code.newLabel();
  Code.jump(End);
  Code.place(Pad);
  F.moveTo(Try->getHandler(0)->getCatchLoc());
  Code.when(F.LongJumps.isUnderWay(), [&] { F.Cleanups.unwind(); });
  const Operand Exception = F.Memory.load(
      F.Memory.hiddenField(F.Memory.load(stateField(Unwinding)), ThrownObject));
  const Operand Class =
      F.Memory.load(F.Memory.hiddenField(Exception, ThrownClass));
  for (unsigned Index = 0; Index < Try->getNumHandlers(); ++Index) {
    const CXXCatchStmt *Handler = Try->getHandler(Index);
    F.moveTo(Handler->getCatchLoc());
    const Operand Matches =
        Handler->getExceptionDecl()
            ? Code.compute(Op::IsA, {Class, Unit.classOf(caughtType(Handler))})
            : integer(1);
    Code.when(Matches, [&] {
      lowerHandler(Handler, Exception, Rethrows);
      Code.jump(End);
    });
  }
  F.Cleanups.unwind();
  Code.place(End);
}

void ExceptionLowering::lowerHandler(const CXXCatchStmt *Handler,
                                     Operand Exception, bool Rethrows) {
  stopUnwinding();
  F.Cleanups.scope(Handler, [&] {
    const Operand Outer = loadHandled();
    F.Memory.store(stateField(Handled), Exception);
    F.Cleanups.push([this, Outer, Exception] {
      F.Memory.store(stateField(Handled), Outer);
      F.Calls.callRuntime("__wakeproof__drop_exception", Exception);
    });
    if (const VarDecl *Variable = Handler->getExceptionDecl()) {
      const llvm::SaveAndRestore Source(F.Frame.Caught,
                                        std::optional(Exception));
      if (Variable->getType()->isReferenceType()) {
        F.Locals.bind(Variable, Exception);
      } else {
        F.Locals.declareLocal(Variable);
        if (!Variable->hasInit())
          F.Memory.copy(*F.Locals.addressOf(Variable), Exception,
                        Variable->getType());
      }
    }
    F.Statements.statement(Handler->getHandlerBlock());
    if (Rethrows)
      raise(Exception);
  });
}

std::optional<Operand> ExceptionLowering::chooseExpected() {
  const CXXTryStmt *Try = F.Cleanups.innermostTry();
  if (!Try)
    return std::nullopt;
  const auto ClassOf = [&](unsigned Index) {
    const CXXCatchStmt *Handler = Try->getHandler(Index);
    if (!Handler->getExceptionDecl())
      return Unit.classOf(Context.VoidTy);
    const CXXRecordDecl *Class = dynamicClassOf(caughtType(Handler));
    return Class ? Unit.classWithSlots(Class)
                 : Unit.classOf(caughtType(Handler));
  };
  const unsigned Count = Try->getNumHandlers();
  if (Count == 1)
    return ClassOf(0);
  const ir::Reg Class = Code.newReg();
  const Operand Choice = Code.compute(Op::Choose, integer(Count));
  Code.copy(Class, ClassOf(0));
  for (unsigned Index = 1; Index < Count; ++Index)
    Code.when(Code.binary(BinaryOp::Eq, Choice, integer(Index)),
              [&] { Code.copy(Class, ClassOf(Index)); });
  return Operand::reg(Class);
}

void ExceptionLowering::raiseIfExpected(Operand Class) {
  Code.when(Class, [&] {
    Code.when(Code.compute(Op::Choose, integer(2)), [&] {
      const Operand Object = F.Memory.allocate("exception");
      F.Memory.havoc(Object, /*AsInput=*/true);
      F.Memory.store(F.Memory.dynamicClassField(Object), Class);
      F.Memory.store(F.Memory.hiddenField(Object, ThrownClass), Class);
      F.Calls.callRuntime("__wakeproof__own_exception", {Object, integer(0)});
      raise(Object);
    });
  });
}

} // namespace wakeproof::lower
