/// \file
/// Lowers definitions: parameters, constructors, destructors and models.

#include "analyzer/lower/FunctionFlags.h"
#include "analyzer/lower/FunctionLowering.h"

#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

bool terminatesOnException(const FunctionDecl *Function) {
  const auto *Type = Function->getType()->getAs<FunctionProtoType>();
  if (!Type)
    return false;
  if (isUnresolvedExceptionSpec(Type->getExceptionSpecType()))
    return isa<CXXDestructorDecl>(Function);
  return Type->isNothrow();
}

bool isMergeable(const FunctionDecl *Function) {
  return Function->isInlined() || Function->isTemplateInstantiation() ||
         Function->isImplicit() || Function->hasAttr<WeakAttr>();
}

/// Bases share their object's address, which two of one class cannot do.
bool repeatsBaseWithData(const CXXRecordDecl *Class, Layout &Types) {
  llvm::SmallPtrSet<const CXXRecordDecl *, 8> Seen;
  llvm::SmallVector<const CXXRecordDecl *> Work = {Class};
  for (const CXXBaseSpecifier &Base : Class->vbases())
    Work.push_back(Base.getType()->getAsCXXRecordDecl());
  while (!Work.empty()) {
    const CXXRecordDecl *Next = Work.pop_back_val();
    if (!Seen.insert(Next->getCanonicalDecl()).second &&
        !Types.allFields(typeOf(Next)).empty())
      return true;
    for (const CXXBaseSpecifier &Base : Next->bases())
      if (!Base.isVirtual())
        Work.push_back(Base.getType()->getAsCXXRecordDecl());
  }
  return false;
}

} // namespace

unsigned FunctionLowering::countParams(const FunctionDecl *Function) {
  return isAggregate(Function->getReturnType()) + hasThis(Function) +
         Function->getNumParams();
}

Operand FunctionLowering::parameter(unsigned Index) const {
  return Operand::reg(countParams(Current) - Current->getNumParams() + Index);
}

void FunctionLowering::moveTo(SourceLocation Loc) {
  if (Loc.isValid() && !KeepsLocation)
    Code.location() = Unit.Naming.location(Loc);
}

Operand FunctionLowering::lost(const Twine &Why) {
  return Code.compute(Op::Lost, {}, 0, Unit.intern(Why));
}

Operand FunctionLowering::unsupported(const Twine &What) {
  Code.emit(Op::Unsupported, {}, 0, Unit.intern(What));
  return lost(What);
}

void FunctionLowering::abort() {
  Code.emit(Op::Exit, {}, modeOf(ir::ExitKind::Abort));
}

ir::Function FunctionLowering::lower(UnitLowering &Unit,
                                     const FunctionDecl *Function,
                                     bool AsBase) {
  // Only the definition of a K&R function tells its parameters.
  if (const FunctionDecl *Definition = Function->getDefinition())
    Function = Definition;
  FunctionLowering F(Unit, countParams(Function));
  F.Current = Function;
  F.IsBaseVariant = AsBase;
  F.ResultAddress = Operand::reg(0);
  F.Self = F.This = Operand::reg(isAggregate(Function->getReturnType()));
  F.moveTo(Function->getLocation());
  uint32_t Flags = F.lowerBody();
  if (!(Flags & ir::Library))
    Flags |= originFlags(F.Current, Unit.Origin);
  if (!(Flags & ir::Library) && isInternal(F.Current))
    Flags |= ir::Internal;
  Flags |= declarationFlags(F.Current);

  ir::Function Result = F.Code.finish();
  Result.NumParams += F.ExtraParams;
  Result.Flags = Flags;
  Result.DisplayName = Unit.intern(Unit.Naming.displayName(F.Current));
  Result.Loc = Unit.Naming.location(F.Current->getLocation());
  return Result;
}

uint32_t FunctionLowering::lowerBody() {
  if (const auto Model = Unit.Models.redirect(Current)) {
    lowerRedirection(*Model);
    return ir::Library | ir::Mergeable;
  }
  const auto *Method = dyn_cast<CXXMethodDecl>(Current);
  if (const auto *Destructor = dyn_cast<CXXDestructorDecl>(Current)) {
    const QualType Class = typeOf(Destructor->getParent());
    if (Unit.Models.modelOf(Class)) {
      destroy(This, Class);
      return ir::Mergeable;
    }
    if (!Destructor->isUserProvided()) {
      scope(nullptr, [&] { destroyPartsLater(Destructor); });
      return ir::Mergeable;
    }
  }
  if (Method && Method->isTrivial()) {
    lowerTrivial(Method);
    return ir::Mergeable;
  }
  if (Method && Method->isLambdaStaticInvoker()) {
    lowerInvoker(Method);
    return ir::Mergeable;
  }
  const FunctionDecl *Definition = Unit.Models.gapOf(Current) == ModelGap::None
                                       ? Unit.definitionOf(Current)
                                       : nullptr;
  if (Current->isInvalidDecl()) {
    unsupported("'" + Unit.Naming.displayName(Current) +
                "', which does not compile for these types");
    return ir::Stub;
  }
  if (!Definition) {
    lowerStub();
    // A system header's function belongs to a library that knows no global of
    // this program.
    const bool IsForeign = !Unit.Origin.isLibrary(Current) &&
                           !Unit.Origin.isInSystemHeader(Current);
    return ir::Stub | (IsForeign ? ir::Foreign : 0U);
  }
  Current = Definition;
  lowerDefinition();
  return isMergeable(Current) ? ir::Mergeable : 0U;
}

void FunctionLowering::lowerRedirection(const Redirection &Model) {
  if (Model.This)
    bind(Model.This, This);
  for (const auto [Index, Placeholder] : llvm::enumerate(Model.Params))
    bind(Placeholder, parameter(Index));

  const QualType Type = Current->getReturnType();
  Operands Result;
  fullExpression([&] {
    if (Model.Kind == Redirection::InitializesThis) {
      initialize(This, Model.Body->getType(), Model.Body);
      storeClass(This, typeOf(cast<CXXMethodDecl>(Current)->getParent()));
    } else if (Type->isVoidType()) {
      discard(Model.Body);
    } else if (Type->isReferenceType()) {
      Result = {address(Model.Body)};
    } else if (isAggregate(Type)) {
      initialize(ResultAddress, Model.Body->getType(), Model.Body);
    } else {
      Result = {convert(value(Model.Body), Model.Body->getType(), Type)};
    }
  });
  Code.emit(Op::Return, Result);
}

void FunctionLowering::lowerTrivial(const CXXMethodDecl *Method) {
  if (Method->getNumParams() == 1)
    copy(This, parameter(0), typeOf(Method->getParent()));
  Code.emit(Op::Return, This);
}

void FunctionLowering::lowerInvoker(const CXXMethodDecl *Invoker) {
  const FunctionDecl *Target = Invoker->getParent()->getLambdaCallOperator();
  if (const auto *Arguments = Invoker->getTemplateSpecializationArgs()) {
    void *InsertAt = nullptr;
    Target = Target->getDescribedFunctionTemplate()->findSpecialization(
        Arguments->asArray(), InsertAt);
  }
  if (!Target) {
    unsupported("a generic lambda as a function pointer");
    return;
  }
  Operands Args;
  for (unsigned Index = 0; Index < countParams(Invoker); ++Index)
    Args.push_back(Operand::reg(Index));
  if (hasThis(Target))
    Args.insert(Args.begin() + isAggregate(Invoker->getReturnType()),
                integer(0));
  Code.emit(Op::Return, invoke(Unit.function(Target), Args));
}

void FunctionLowering::bindParameters() {
  for (const auto [Index, Param] : llvm::enumerate(Current->parameters())) {
    Operand Address = parameter(Index);
    if (!Param->getType()->isReferenceType() &&
        !isAggregate(Param->getType())) {
      Address = allocate(Param->getName());
      store(Address, parameter(Index));
    }
    Locals[Param] = Address;
  }
  if (!isLambdaCallOperator(Current))
    return;
  if (Current->hasCXXExplicitFunctionObjectParameter())
    Self = parameter(0);
  FieldDecl *ThisCapture = nullptr;
  cast<CXXMethodDecl>(Current)->getParent()->getCaptureFields(Captures,
                                                              ThisCapture);
  if (ThisCapture) {
    This = field(Self, ThisCapture);
    if (ThisCapture->getType()->isPointerType())
      This = load(This);
  }
}

void FunctionLowering::lowerDefinition() {
  const Stmt *Body = Current->getBody();
  const auto *Try = dyn_cast<CXXTryStmt>(Body);
  const auto *Constructor = dyn_cast<CXXConstructorDecl>(Current);
  const auto *Destructor = dyn_cast<CXXDestructorDecl>(Current);
  moveTo(Current->getLocation());
  declareVariadicParams(Body);
  bindParameters();
  allocateBypassed(Body);

  const auto Main = [&] {
    scope(Body, [&] {
      if (Constructor)
        initializeParts(Constructor);
      if (Destructor) {
        moveTo(Body->getEndLoc());
        destroyPartsLater(Destructor);
      }
      statement(Try ? Try->getTryBlock() : Body);
    });
  };
  const auto Whole = [&] {
    if (Try)
      lowerTry(Try, Main, /*Rethrows=*/Constructor || Destructor);
    else
      Main();
    moveTo(Body->getEndLoc());
    Code.emit(Op::Return);
  };
  if (!terminatesOnException(Current)) {
    Whole();
  } else if (const Label Pad = guarded(nullptr, Whole); Pad != ir::NoLabel) {
    Code.place(Pad);
    abort();
  }
}

void FunctionLowering::initializeParts(const CXXConstructorDecl *Constructor) {
  const CXXRecordDecl *Class = Constructor->getParent();
  if (Class->getNumBases() > 1 && repeatsBaseWithData(Class, Unit.Types))
    unsupported("a class that has the same base twice");
  for (const CXXCtorInitializer *Init : Constructor->inits()) {
    if (Init->isAnyMemberInitializer() ||
        (Init->isBaseInitializer() && Init->isBaseVirtual() && IsBaseVariant))
      continue;
    const QualType Type = Init->getTypeSourceInfo()->getType();
    fullExpression([&] { construct(This, Init->getInit()); });
    const bool AsBase = Init->isBaseInitializer() || IsBaseVariant;
    if (Unit.Types.needsDestruction(Type))
      pushCleanup(Cleanup::OnException,
                  [this, Type, AsBase] { destroy(Self, Type, AsBase); });
  }
  if (!Constructor->isDelegatingConstructor())
    storeClass(This, typeOf(Class));
  for (const CXXCtorInitializer *Init : Constructor->inits())
    if (Init->isAnyMemberInitializer())
      initializeMember(Init);
}

void FunctionLowering::initializeMember(const CXXCtorInitializer *Init) {
  if (Init->isWritten())
    moveTo(Init->getSourceLocation());
  Operand Object = This;
  if (const IndirectFieldDecl *Path = Init->getIndirectMember())
    for (const NamedDecl *Step : Path->chain().drop_back())
      Object = field(Object, cast<FieldDecl>(Step));
  const FieldDecl *Member = Init->getAnyMember();
  fullExpression([&] { initializeField(Object, Member, Init->getInit()); });
  if (!Member->getParent()->isUnion() &&
      Unit.Types.needsDestruction(Member->getType()))
    pushCleanup(Cleanup::OnException, [this, Object, Member] {
      destroy(field(Object, Member), Member->getType());
    });
}

void FunctionLowering::destroyPartsLater(const CXXDestructorDecl *Destructor) {
  const CXXRecordDecl *Class = Destructor->getParent();
  if (Class->isUnion())
    return;
  if (Destructor->isUserProvided() && Class->isPolymorphic() &&
      !Class->isEffectivelyFinal())
    storeClass(This, typeOf(Class));
  const auto DestroyBase = [&](QualType Type) {
    if (Unit.Types.needsDestruction(Type))
      pushCleanup(Cleanup::Always,
                  [this, Type] { destroy(Self, Type, /*AsBase=*/true); });
  };
  if (!IsBaseVariant)
    for (const CXXBaseSpecifier &Base : Class->vbases())
      DestroyBase(Base.getType());
  for (const CXXBaseSpecifier &Base : Class->bases())
    if (!Base.isVirtual())
      DestroyBase(Base.getType());
  for (const FieldDecl *Member : Class->fields())
    if (Unit.Types.needsDestruction(Member->getType()))
      pushCleanup(Cleanup::Always, [this, Member] {
        destroy(field(Self, Member), Member->getType());
      });
}

} // namespace wakeproof::lower
