#include "analyzer/lower/Calls.h"

#include "analyzer/lower/FunctionLowering.h"
#include "analyzer/lower/SynchronizationScan.h"

#include "clang/AST/Attr.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

bool mayThrow(QualType Callee) {
  if (Callee.isNull())
    return true;
  if (const QualType Pointee = Callee->getPointeeType(); !Pointee.isNull())
    Callee = Pointee;
  const auto *Type = Callee->getAs<FunctionProtoType>();
  return !Type || isUnresolvedExceptionSpec(Type->getExceptionSpecType()) ||
         !Type->isNothrow();
}

} // namespace

bool CallLowering::isTrivial(const FunctionDecl *Function) const {
  return Function->isTrivial() && !Unit.Models.redirect(Function);
}

Operand CallLowering::invoke(Operand Callee, ArrayRef<Operand> Args,
                             QualType Type) {
  return Code.call(Callee, Args,
                   mayThrow(Type) ? F.Cleanups.getOrCreateLandingPad()
                                  : ir::NoLabel);
}

Operand CallLowering::virtualCallee(Operand Object, const CXXRecordDecl *Static,
                                    const CXXMethodDecl *Method) {
  const Operand Dynamic = F.Memory.load(F.Memory.dynamicClassField(Object));
  return Code.compute(Op::Lookup, {Dynamic, Unit.classOf(typeOf(Static))}, 0,
                      Unit.slotOf(Method));
}

Operand CallLowering::callRuntime(StringRef Name, ArrayRef<Operand> Args) {
  if (const FunctionDecl *Function = Unit.Models.runtimeFunction(Name))
    return Code.call(Unit.function(Function), Args);
  return F.unsupported("'" + Name + "', since the models are missing");
}

Operand CallLowering::invokeRuntime(StringRef Name, ArrayRef<Operand> Args) {
  if (const FunctionDecl *Function = Unit.Models.runtimeFunction(Name))
    return invoke(Unit.function(Function), Args);
  return callRuntime(Name, Args);
}

static bool isPrintedLineNumber(const Expr *Arg, const FunctionDecl *Callee,
                                UnitLowering &Unit) {
  const auto *Number = dyn_cast<IntegerLiteral>(Arg->IgnoreParenImpCasts());
  return Number && Unit.Origin.isLibrary(Callee) &&
         (Callee->isNoReturn() || identifierOf(Callee) == "fprintf" ||
          identifierOf(Callee) == "printf") &&
         Unit.Context.getSourceManager().isWrittenInScratchSpace(
             Unit.Context.getSourceManager().getSpellingLoc(
                 Number->getLocation()));
}

Operand CallLowering::argument(const Expr *Arg, size_t Index,
                               const FunctionDecl *Callee) {
  // Otherwise a line added above each assertion would change its function.
  if (Callee && isPrintedLineNumber(Arg, Callee, Unit))
    return integer(0);
  if (Arg->isGLValue() || !isAggregate(Arg->getType()))
    return F.Scalars.evaluate(Arg);
  const bool IsNamed = Callee && Index < Callee->getNumParams() &&
                       !Unit.Origin.isLibrary(Callee);
  return F.Addresses.temporary(
      Arg, IsNamed ? Callee->getParamDecl(Index)->getName() : "");
}

Operands CallLowering::arguments(ArrayRef<const Expr *> Args,
                                 const FunctionDecl *Callee) {
  Operands Result;
  for (const auto [Index, Arg] : llvm::enumerate(Args))
    Result.push_back(argument(Arg, Index, Callee));
  return Result;
}

/// Whether the code calls a function that gets a chance to block. A move or a
/// copy of a handle does not, and neither does a lambda that is only made.
static bool callsSynchronization(const Stmt *S, UnitLowering &Unit) {
  if (!S || isa<LambdaExpr, UnaryExprOrTypeTraitExpr>(S))
    return false;
  const FunctionDecl *Callee = nullptr;
  if (const auto *Call = dyn_cast<CallExpr>(S))
    Callee = Call->getDirectCallee();
  else if (const auto *Construction = dyn_cast<CXXConstructExpr>(S))
    Callee = Construction->getConstructor();
  if (Callee && Unit.Origin.isLibrary(Callee)) {
    const auto *Method = dyn_cast<CXXMethodDecl>(Callee);
    const auto *Constructor = dyn_cast<CXXConstructorDecl>(Callee);
    if (!Method || !Unit.Models.isConcurrent(typeOf(Method->getParent())) ||
        (Constructor && Constructor->isCopyOrMoveConstructor()))
      Callee = nullptr;
  }
  return (Callee && Unit.scan().classify(Callee) == Synchronizes::Visibly) ||
         llvm::any_of(S->children(), [&](const Stmt *Child) {
           return callsSynchronization(Child, Unit);
         });
}

Operands CallLowering::unorderedArguments(ArrayRef<const Expr *> Args,
                                          const FunctionDecl *Callee) {
  const auto CountArguments = [&](auto Predicate) {
    return llvm::count_if(Args, Predicate);
  };
  if (!F.Frame.Current || Unit.Origin.isLibrary(F.Frame.Current) ||
      CountArguments(
          [&](const Expr *Arg) { return Arg->HasSideEffects(Context); }) < 2)
    return arguments(Args, Callee);
  const auto Count = CountArguments(
      [&](const Expr *Arg) { return callsSynchronization(Arg, Unit); });
  if (Count < 2)
    return arguments(Args, Callee);

  Operands Result;
  for (size_t Index = 0; Index < Args.size(); ++Index)
    Result.push_back(Operand::reg(Code.newReg()));
  const auto Evaluate = [&](size_t Index) {
    Code.copy(Result[Index].Value, argument(Args[Index], Index, Callee));
  };
  const Label End = Code.newLabel();
  F.Cleanups.conditionally([&] {
    if (Count > 2)
      F.limit("arguments are evaluated only from left to right and from right "
              "to left");
    const Operand Backward = Code.compute(
        Op::Input, {integer(0), integer(1)}, modeOf(ir::InputKind::Number),
        Unit.intern("the evaluation of arguments from right to left"));
    Code.when(Backward, [&] {
      for (size_t Index = Args.size(); Index-- > 0;)
        Evaluate(Index);
      Code.jump(End);
    });
    for (size_t Index = 0; Index < Args.size(); ++Index)
      Evaluate(Index);
  });
  Code.place(End);
  return Result;
}

Operand CallLowering::callDirect(const FunctionDecl *Function, Operands Args,
                                 bool AsBase, Operand IsTested) {
  if (!Code.isReachable())
    return integer(0);
  const size_t NumDeclared = Args.size();
  // The stub of an unseen function takes the class that it may throw as one
  // more argument. A definition from another file ignores it.
  if (mayThrow(Function->getType()) && !Function->isExternC() &&
      !Function->isVariadic() && !Function->isDefined() &&
      !Function->isImplicitlyInstantiable() && !Function->isImplicit() &&
      !Unit.Origin.isLibrary(Function))
    Args.push_back(F.Exceptions.chooseExpected().value_or(integer(0)));
  FailureLowering::passFlag(IsTested, Args, NumDeclared);
  return invoke(Unit.function(Function, AsBase), Args, Function->getType());
}

Operand CallLowering::callMethod(const CXXMethodDecl *Method,
                                 const Expr *Object, bool IsQualified,
                                 ArrayRef<const Expr *> Args,
                                 std::optional<Operand> Result,
                                 bool ArgumentsFirst, Operand IsTested) {
  Operands Values;
  if (ArgumentsFirst)
    Values = arguments(Args, Method);
  const Operand Address = F.Addresses.objectOf(Object);
  if (!ArgumentsFirst)
    Values = unorderedArguments(Args, Method);
  // Where the program expects it, joining no thread is an error and no misuse.
  if (Method->getParent()->isInStdNamespace() &&
      identifierOf(Method->getParent()).ends_with("thread") &&
      (identifierOf(Method) == "join" || identifierOf(Method) == "detach") &&
      F.Exceptions.isCaughtHere("std::system_error"))
    invokeRuntime("__wakeproof__require_joinable", Address);

  bool IsVirtual = Method->isVirtual() && !IsQualified;
  if (IsVirtual)
    if (const CXXMethodDecl *Known =
            Method->getDevirtualizedMethod(Object, /*IsAppleKext=*/false)) {
      Method = Known;
      IsVirtual = false;
    }
  const QualType Class = typeOf(Method->getParent());
  if (isa<CXXDestructorDecl>(Method) && !IsVirtual) {
    F.Memory.destroy(Address, Class);
    return integer(0);
  }
  if (!IsVirtual && isTrivial(Method)) {
    F.Memory.copy(Address, Values.front(), Class);
    return Address;
  }
  if (Method->isImplicitObjectMemberFunction())
    Values.insert(Values.begin(), Address);
  if (Result)
    Values.insert(Values.begin(), *Result);
  if (!IsVirtual)
    return callDirect(Method, std::move(Values), /*AsBase=*/false, IsTested);
  FailureLowering::passFlag(IsTested, Values, Values.size());
  return invoke(
      virtualCallee(Address, Object->getBestDynamicClassType(), Method), Values,
      Method->getType());
}

Operand CallLowering::call(const CallExpr *E, std::optional<Operand> Result) {
  const Expr *Callee = E->getCallee()->IgnoreParens();
  const ArrayRef<const Expr *> Args(E->getArgs(), E->getNumArgs());
  const FunctionDecl *Function = E->getDirectCallee();
  const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Function);
  const auto WithResult = [&](Operands Values) {
    if (Result)
      Values.insert(Values.begin(), *Result);
    return Values;
  };

  if (const auto *Pseudo = dyn_cast<CXXPseudoDestructorExpr>(Callee)) {
    F.Scalars.discard(Pseudo->getBase());
    return integer(0);
  }
  if (const auto *Bound = dyn_cast<BinaryOperator>(Callee);
      Bound && Bound->isPtrMemOp() && isa<CXXMemberCallExpr>(E)) {
    const Operand Object = F.Addresses.objectOf(Bound->getLHS());
    const Operand Target = F.Scalars.value(Bound->getRHS());
    Operands Values = arguments(Args, nullptr);
    Values.insert(Values.begin(), Object);
    return invoke(Target, WithResult(std::move(Values)),
                  Bound->getRHS()->getType());
  }
  const Operand IsTested = F.Failures.flagFor(E);
  if (!Function) {
    const Operand Target = F.Scalars.value(Callee);
    Operands Values = WithResult(unorderedArguments(Args, nullptr));
    FailureLowering::passFlag(IsTested, Values, Values.size());
    return invoke(Target, Values, Callee->getType());
  }
  if (const auto *Operator = dyn_cast<CXXOperatorCallExpr>(E);
      Operator && Method && !Method->isExplicitObjectMemberFunction())
    return callMethod(Method, Args.front(), /*IsQualified=*/false,
                      Args.drop_front(), Result, Operator->isAssignmentOp(),
                      IsTested);
  if (const auto *Member = dyn_cast<MemberExpr>(Callee->IgnoreImpCasts())) {
    if (Method && Method->isImplicitObjectMemberFunction())
      return callMethod(Method, Member->getBase(), Member->hasQualifier(), Args,
                        Result, /*ArgumentsFirst=*/false, IsTested);
    F.Scalars.discard(Member->getBase());
  }

  if (StringRef Name = identifierOf(Function);
      Name.consume_front("__wakeproof_ir_"))
    return F.Builtins.lowerIntrinsic(Name, E);
  if (const auto Value = F.Builtins.lowerBuiltin(Function, E)) {
    if (Result)
      F.Memory.havoc(*Result);
    return *Value;
  }
  const Operands Values = isa<CXXOperatorCallExpr>(E)
                              ? arguments(Args, Function)
                              : unorderedArguments(Args, Function);
  return F.Failures.attempt(E, [&] {
    const Operand Value =
        callDirect(Function, WithResult(Values), /*AsBase=*/false, IsTested);
    F.Stubs.overwriteArguments(E, Values);
    return F.Stubs.countOfScanned(E).value_or(Value);
  });
}

} // namespace wakeproof::lower
