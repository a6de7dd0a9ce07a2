/// \file
/// Exceptions are plain data. Each thread has a stack of those that are
/// unwinding it, since a destructor can throw and catch another meanwhile, and
/// a pointer to the one being handled.

#include "analyzer/lower/FunctionLowering.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

constexpr llvm::StringLiteral Unwinding = "exceptions::unwinding.";
constexpr llvm::StringLiteral Handled = "exceptions::handled.";
constexpr llvm::StringLiteral Uncaught = "exceptions::uncaught.";
constexpr llvm::StringLiteral ThrownObject = "throw::object.";
constexpr llvm::StringLiteral ThrownBefore = "throw::before.";
constexpr llvm::StringLiteral ThrownClass = "exception::class.";

QualType caughtType(const CXXCatchStmt *Handler) {
  return Handler->getCaughtType().getNonReferenceType();
}

} // namespace

Operand FunctionLowering::exceptionState(StringRef Field) {
  return hiddenField(Unit.hiddenGlobal("__wakeproof_exceptions", "", {},
                                       /*IsThreadLocal=*/true),
                     Field);
}

Operand FunctionLowering::handledException() {
  return load(exceptionState(Handled));
}

Operand FunctionLowering::uncaughtExceptions() {
  return load(exceptionState(Uncaught));
}

Operand FunctionLowering::asException(Operand Object, QualType Type) {
  store(hiddenField(Object, ThrownClass), Unit.classOf(Type));
  return Object;
}

Operand FunctionLowering::makeStandardException(StringRef Name) {
  QualType Type = Unit.Models.standardException(Name);
  if (Type.isNull())
    Type = Context.VoidTy;
  const Operand Object = allocate("exception");
  havoc(Object);
  storeClass(Object, Type);
  return asException(Object, Type);
}

void FunctionLowering::raise(Operand Exception) {
  const Operand Top = exceptionState(Unwinding);
  const Operand Throw = allocate("");
  store(hiddenField(Throw, ThrownObject), Exception);
  store(hiddenField(Throw, ThrownBefore), load(Top));
  store(exceptionState(Uncaught),
        Code.binary(BinaryOp::Add, uncaughtExceptions(), integer(1)));
  Code.emit(Op::Store, {Top, Throw}, ir::StartsThrow, Unit.intern("throw"));
  unwind();
}

void FunctionLowering::stopUnwinding() {
  const Operand Top = exceptionState(Unwinding);
  store(Top, load(hiddenField(load(Top), ThrownBefore)));
  store(exceptionState(Uncaught),
        Code.binary(BinaryOp::Sub, uncaughtExceptions(), integer(1)));
}

void FunctionLowering::lowerThrow(const CXXThrowExpr *E) {
  const Expr *Thrown = E->getSubExpr();
  if (!Thrown) {
    const Operand Exception = handledException();
    Code.when(Exception, [&] { raise(Exception); });
    abort();
    return;
  }
  const Operand Object = allocate("exception");
  initialize(Object, Thrown->getType(), Thrown);
  raise(asException(Object, Thrown->getType()));
}

Label FunctionLowering::guarded(const CXXTryStmt *Try, Action Lower) {
  Cleanups.push_back({.Kind = Cleanup::Handler, .Try = Try});
  scope(nullptr, Lower);
  const Label Pad = Cleanups.back().Pad;
  Cleanups.pop_back();
  return Pad;
}

void FunctionLowering::ignoringExceptions(Action Lower) {
  const Label Pad = guarded(nullptr, Lower);
  if (Pad == ir::NoLabel)
    return;
  const Label End = Code.newLabel();
  Code.jump(End);
  Code.place(Pad);
  stopUnwinding();
  Code.place(End);
}

void FunctionLowering::lowerTry(const CXXTryStmt *Try, Action Body,
                                bool Rethrows) {
  const Label Pad = guarded(Try, Body);
  if (Pad == ir::NoLabel)
    return;
  const Label End = Code.newLabel();
  Code.jump(End);
  Code.place(Pad);
  moveTo(Try->getHandler(0)->getCatchLoc());
  const Operand Exception =
      load(hiddenField(load(exceptionState(Unwinding)), ThrownObject));
  const Operand Class = load(hiddenField(Exception, ThrownClass));
  for (unsigned Index = 0; Index < Try->getNumHandlers(); ++Index) {
    const CXXCatchStmt *Handler = Try->getHandler(Index);
    moveTo(Handler->getCatchLoc());
    const Operand Matches =
        Handler->getExceptionDecl()
            ? Code.compute(Op::IsA, {Class, Unit.classOf(caughtType(Handler))})
            : integer(1);
    Code.when(Matches, [&] {
      lowerHandler(Handler, Exception, Rethrows);
      Code.jump(End);
    });
  }
  unwind();
  Code.place(End);
}

void FunctionLowering::lowerHandler(const CXXCatchStmt *Handler,
                                    Operand Exception, bool Rethrows) {
  stopUnwinding();
  scope(Handler, [&] {
    const Operand Outer = handledException();
    store(exceptionState(Handled), Exception);
    pushCleanup(Cleanup::Always,
                [this, Outer] { store(exceptionState(Handled), Outer); });
    if (const VarDecl *Variable = Handler->getExceptionDecl()) {
      const llvm::SaveAndRestore Source(Caught, std::optional(Exception));
      if (Variable->getType()->isReferenceType()) {
        Locals[Variable] = Exception;
      } else {
        declareLocal(Variable);
        if (!Variable->hasInit())
          copy(Locals[Variable], Exception, Variable->getType());
      }
    }
    statement(Handler->getHandlerBlock());
    if (Rethrows)
      raise(Exception);
  });
}

std::optional<Operand> FunctionLowering::expectedException() {
  const auto Innermost =
      llvm::find_if(llvm::reverse(Cleanups), [](const Cleanup &C) {
        return C.Kind == Cleanup::Handler;
      });
  if (Innermost == Cleanups.rend() || !Innermost->Try)
    return std::nullopt;
  const CXXTryStmt *Try = Innermost->Try;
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

void FunctionLowering::raiseIfExpected(Operand Class) {
  Code.when(Class, [&] {
    Code.when(Code.compute(Op::Choose, integer(2)), [&] {
      const Operand Object = allocate("exception");
      havoc(Object, /*AsInput=*/true);
      store(dynamicClassField(Object), Class);
      store(hiddenField(Object, ThrownClass), Class);
      raise(Object);
    });
  });
}

} // namespace wakeproof::lower
