#include "analyzer/lower/Functions.h"

#include "analyzer/lower/Allocators.h"
#include "analyzer/lower/FunctionFlags.h"
#include "analyzer/lower/FunctionLowering.h"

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

/// Chooses the body that a function gets, and lowers it.
class BodyLowering : LoweringPart {
public:
  explicit BodyLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// Returns the flags that depend on which body it was.
  uint32_t lowerBody();

private:
  void lowerRedirection(const Redirection &Model);
  void lowerTrivial(const CXXMethodDecl *Method);
  void lowerInvoker(const CXXMethodDecl *Invoker);
  void lowerDefinition();
  void initializeParts(const CXXConstructorDecl *Constructor);
  void initializeMember(const CXXCtorInitializer *Init);
  void destroyPartsLater(const CXXDestructorDecl *Destructor);
};

} // namespace

uint32_t BodyLowering::lowerBody() {
  if (const auto Model = Unit.Models.redirect(F.Frame.Current)) {
    lowerRedirection(*Model);
    return ir::Library | ir::Mergeable;
  }
  const auto *Method = dyn_cast<CXXMethodDecl>(F.Frame.Current);
  if (const auto *Destructor = dyn_cast<CXXDestructorDecl>(F.Frame.Current)) {
    const QualType Class = typeOf(Destructor->getParent());
    if (Unit.Models.modelOf(Class)) {
      F.Memory.destroy(F.Frame.This, Class);
      return ir::Mergeable;
    }
    if (!Destructor->isUserProvided()) {
      F.Cleanups.scope(nullptr, [&] { destroyPartsLater(Destructor); });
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
  const FunctionDecl *Definition =
      Unit.Models.gapOf(F.Frame.Current) == ModelGap::None
          ? Unit.definitionOf(F.Frame.Current)
          : nullptr;
  if (F.Frame.Current->isInvalidDecl()) {
    F.unsupported("'" + Unit.Naming.displayName(F.Frame.Current) +
                  "', which does not compile for these types");
    // With made-up arguments, it stands for an instance that another file has.
    return ir::Stub | (Unit.ReportsErrors ? 0 : ir::Foreign);
  }
  if (!Definition) {
    F.Stubs.lowerStub();
    // A system header's function belongs to a library that knows no global of
    // this program.
    const bool IsForeign = !Unit.Origin.isLibrary(F.Frame.Current) &&
                           !Unit.Origin.isInSystemHeader(F.Frame.Current);
    return ir::Stub | (IsForeign ? ir::Foreign : 0U);
  }
  F.Frame.Current = Definition;
  lowerDefinition();
  return isMergeable(F.Frame.Current) ? ir::Mergeable : 0U;
}

void BodyLowering::lowerRedirection(const Redirection &Model) {
  if (Model.This)
    F.Frame.bind(Model.This, F.Frame.This);
  for (const auto [Index, Placeholder] : llvm::enumerate(Model.Params))
    F.Frame.bind(Placeholder, F.Frame.parameter(Index));

  const QualType Type = F.Frame.Current->getReturnType();
  Operands Result;
  F.Cleanups.fullExpression([&] {
    if (Model.Kind == Redirection::InitializesThis) {
      attachAllocator(F);
      F.Objects.initialize(F.Frame.This, Model.Body->getType(), Model.Body);
      F.Memory.storeClass(
          F.Frame.This,
          typeOf(cast<CXXMethodDecl>(F.Frame.Current)->getParent()));
    } else if (Type->isVoidType()) {
      F.Scalars.discard(Model.Body);
    } else if (Type->isReferenceType()) {
      Result = {F.Addresses.address(Model.Body)};
    } else if (isAggregate(Type)) {
      F.Objects.initialize(F.Frame.ResultAddress, Model.Body->getType(),
                           Model.Body);
    } else {
      Result = {F.Scalars.convert(F.Scalars.value(Model.Body),
                                  Model.Body->getType(), Type)};
    }
  });
  Code.emit(Op::Return, Result);
}

void BodyLowering::lowerTrivial(const CXXMethodDecl *Method) {
  if (Method->getNumParams() == 1)
    F.Memory.copy(F.Frame.This, F.Frame.parameter(0),
                  typeOf(Method->getParent()));
  Code.emit(Op::Return, F.Frame.This);
}

void BodyLowering::lowerInvoker(const CXXMethodDecl *Invoker) {
  const FunctionDecl *Target = Invoker->getParent()->getLambdaCallOperator();
  if (const auto *Arguments = Invoker->getTemplateSpecializationArgs()) {
    void *InsertAt = nullptr;
    Target = Target->getDescribedFunctionTemplate()->findSpecialization(
        Arguments->asArray(), InsertAt);
  }
  if (!Target) {
    F.unsupported("a generic lambda as a function pointer");
    return;
  }
  Operands Args;
  for (unsigned Index = 0; Index < countParams(Invoker); ++Index)
    Args.push_back(Operand::reg(Index));
  if (hasThis(Target))
    Args.insert(Args.begin() + isAggregate(Invoker->getReturnType()),
                integer(0));
  Code.emit(Op::Return, F.Calls.invoke(Unit.function(Target), Args));
}

void BodyLowering::lowerDefinition() {
  const Stmt *Body = F.Frame.Current->getBody();
  const auto *Try = dyn_cast<CXXTryStmt>(Body);
  const auto *Constructor = dyn_cast<CXXConstructorDecl>(F.Frame.Current);
  const auto *Destructor = dyn_cast<CXXDestructorDecl>(F.Frame.Current);
  F.moveTo(F.Frame.Current->getLocation());
  F.Variadics.declareParams(Body);
  F.Failures.declareParams();
  F.Locals.bindParameters();
  F.Locals.allocateBypassed(Body);

  const auto Main = [&] {
    F.Cleanups.scope(Body, [&] {
      if (Constructor)
        initializeParts(Constructor);
      if (Destructor) {
        F.moveTo(Body->getEndLoc());
        destroyPartsLater(Destructor);
      }
      F.Statements.statement(Try ? Try->getTryBlock() : Body);
    });
  };
  const auto Whole = [&] {
    if (Try)
      F.Exceptions.lowerTry(Try, Main, /*Rethrows=*/Constructor || Destructor);
    else
      Main();
    F.moveTo(Body->getEndLoc());
    Code.emit(Op::Return);
  };
  const auto WithJumps = [&] { F.LongJumps.withTargets(Body, Whole); };
  if (!terminatesOnException(F.Frame.Current)) {
    WithJumps();
  } else if (const Label Pad = F.Cleanups.withHandler(nullptr, WithJumps);
             Pad != ir::NoLabel) {
    Code.place(Pad);
    Code.when(F.LongJumps.isUnderWay(), [&] { F.Cleanups.unwind(); });
    F.abort();
  }
}

void BodyLowering::initializeParts(const CXXConstructorDecl *Constructor) {
  const CXXRecordDecl *Class = Constructor->getParent();
  if (Class->getNumBases() > 1 && repeatsBaseWithData(Class, Unit.Types))
    F.unsupported("a class that has the same base twice");
  for (const CXXCtorInitializer *Init : Constructor->inits()) {
    if (Init->isAnyMemberInitializer() ||
        (Init->isBaseInitializer() && Init->isBaseVirtual() &&
         F.Frame.IsBaseVariant))
      continue;
    const QualType Type = Init->getTypeSourceInfo()->getType();
    F.Cleanups.fullExpression(
        [&] { F.Objects.construct(F.Frame.This, Init->getInit()); });
    const bool AsBase = Init->isBaseInitializer() || F.Frame.IsBaseVariant;
    if (Unit.Types.needsDestruction(Type))
      F.Cleanups.pushForException([this, Type, AsBase] {
        F.Memory.destroy(F.Frame.Self, Type, AsBase);
      });
  }
  if (!Constructor->isDelegatingConstructor())
    F.Memory.storeClass(F.Frame.This, typeOf(Class));
  for (const CXXCtorInitializer *Init : Constructor->inits())
    if (Init->isAnyMemberInitializer())
      initializeMember(Init);
}

void BodyLowering::initializeMember(const CXXCtorInitializer *Init) {
  if (Init->isWritten())
    F.moveTo(Init->getSourceLocation());
  Operand Object = F.Frame.This;
  if (const IndirectFieldDecl *Path = Init->getIndirectMember())
    for (const NamedDecl *Step : Path->chain().drop_back())
      Object = F.Memory.field(Object, cast<FieldDecl>(Step));
  const FieldDecl *Member = Init->getAnyMember();
  F.Cleanups.fullExpression(
      [&] { F.Objects.initializeField(Object, Member, Init->getInit()); });
  if (!Member->getParent()->isUnion() &&
      Unit.Types.needsDestruction(Member->getType()))
    F.Cleanups.pushForException([this, Object, Member] {
      F.Memory.destroy(F.Memory.field(Object, Member), Member->getType());
    });
}

void BodyLowering::destroyPartsLater(const CXXDestructorDecl *Destructor) {
  const CXXRecordDecl *Class = Destructor->getParent();
  if (Class->isUnion())
    return;
  if (Destructor->isUserProvided() && Class->isPolymorphic() &&
      !Class->isEffectivelyFinal())
    F.Memory.storeClass(F.Frame.This, typeOf(Class));
  const auto DestroyBase = [&](QualType Type) {
    if (Unit.Types.needsDestruction(Type))
      F.Cleanups.push([this, Type] {
        F.Memory.destroy(F.Frame.Self, Type, /*AsBase=*/true);
      });
  };
  if (!F.Frame.IsBaseVariant)
    for (const CXXBaseSpecifier &Base : Class->vbases())
      DestroyBase(Base.getType());
  for (const CXXBaseSpecifier &Base : Class->bases())
    if (!Base.isVirtual())
      DestroyBase(Base.getType());
  for (const FieldDecl *Member : Class->fields())
    if (Unit.Types.needsDestruction(Member->getType()))
      F.Cleanups.push([this, Member] {
        F.Memory.destroy(F.Memory.field(F.Frame.Self, Member),
                         Member->getType());
      });
}

ir::Function lowerFunction(UnitLowering &Unit, const FunctionDecl *Function,
                           bool AsBase) {
  // Only the definition of a K&R function tells its parameters.
  if (const FunctionDecl *Definition = Function->getDefinition())
    Function = Definition;
  FunctionLowering F(Unit, countParams(Function));
  F.Frame.Current = Function;
  F.Frame.IsBaseVariant = AsBase;
  F.Frame.ResultAddress = Operand::reg(0);
  F.Frame.Self = F.Frame.This =
      Operand::reg(isAggregate(Function->getReturnType()));
  F.moveTo(Function->getLocation());
  uint32_t Flags = BodyLowering(F).lowerBody();
  if (!(Flags & ir::Library))
    Flags |= originFlags(F.Frame.Current, Unit.Origin);
  if (!(Flags & ir::Library) && isInternal(F.Frame.Current))
    Flags |= ir::Internal;
  if (F.ServesFeature)
    Flags &= ~ir::Mergeable;
  Flags |= declarationFlags(F.Frame.Current);

  ir::Function Result = F.Code.finish();
  Result.NumParams += F.Frame.ExtraParams;
  Result.Flags = Flags;
  Result.DisplayName = Unit.intern(Unit.Naming.displayName(F.Frame.Current));
  Result.Loc = Unit.Naming.location(F.Frame.Current->getLocation());
  return Result;
}

} // namespace wakeproof::lower
