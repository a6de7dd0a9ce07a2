#include "analyzer/lower/Objects.h"

#include "analyzer/lower/Allocators.h"
#include "analyzer/lower/FunctionLowering.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// Where `new[]` leaves the number of elements for `delete[]`.
constexpr llvm::StringLiteral ElementCountField = "array::count.";
/// Longer tables and texts are data, and are not followed.
constexpr size_t MaxFollowedInitializers = 256;

/// Whether the initializer leaves fresh memory as it is.
bool isZero(const Expr *Init) {
  return !Init || isa<ImplicitValueInitExpr, NoInitExpr>(Init);
}

/// The temporary that an elidable copy is made from, or null.
const Expr *elidedSource(const CXXConstructExpr *E) {
  if (!E->isElidable())
    return nullptr;
  const Expr *Source = E->getArg(0)->IgnoreParens();
  while (const auto *Cast = dyn_cast<ImplicitCastExpr>(Source)) {
    if (Cast->getCastKind() != CK_NoOp)
      return nullptr;
    Source = Cast->getSubExpr()->IgnoreParens();
  }
  const auto *Temporary = dyn_cast<MaterializeTemporaryExpr>(Source);
  return Temporary ? Temporary->getSubExpr() : nullptr;
}

bool constructsBase(CXXConstructionKind Kind) {
  return Kind == CXXConstructionKind::NonVirtualBase ||
         Kind == CXXConstructionKind::VirtualBase;
}

} // namespace

void ObjectLowering::initialize(Operand Address, QualType Type,
                                const Expr *Init) {
  if (isZero(Init))
    return;
  if (Type->isReferenceType())
    F.Memory.store(Address, F.Addresses.address(Init));
  else if (isAggregate(Type))
    construct(Address, Init);
  else
    F.Memory.store(Address, F.Scalars.value(Init));
}

void ObjectLowering::initializeField(Operand Object, const FieldDecl *Field,
                                     const Expr *Init) {
  if (isZero(Init))
    return;
  const Operand Address = F.Memory.field(Object, Field);
  if (Field->isBitField())
    F.Memory.store(Address,
                   F.Operators.fitBitField(F.Scalars.value(Init), Field));
  else
    initialize(Address, Field->getType(), Init);
}

void ObjectLowering::initializeRecord(Operand Address, QualType Type,
                                      ArrayRef<Expr *> Inits,
                                      const FieldDecl *UnionMember) {
  const RecordDecl *Record = Type->getAsRecordDecl();
  // Braces that Sema refused, with its errors suppressed, have the type void.
  if (!Record) {
    F.unsupported("code that does not compile");
    return;
  }
  const auto Initialize = [&](const FieldDecl *Field, const Expr *Init) {
    const llvm::SaveAndRestore Object(F.Frame.Aggregate,
                                      std::optional(Address));
    initializeField(Address, Field, Init);
  };
  if (Record->isUnion()) {
    if (UnionMember && !Inits.empty() && !isZero(Inits.front())) {
      Initialize(UnionMember, Inits.front());
      if (F.Scalars.fold(Inits.front()) != integer(0))
        F.Unions.overlayInitial(Address, UnionMember);
    }
    return;
  }
  const auto *Next = Inits.begin();
  if (const auto *Class = dyn_cast<CXXRecordDecl>(Record))
    for (const CXXBaseSpecifier &Base : Class->bases())
      if (Next != Inits.end())
        initialize(Address, Base.getType(), *Next++);
  for (const FieldDecl *Field : Record->fields())
    if (!Field->isUnnamedBitField() && Next != Inits.end())
      Initialize(Field, *Next++);
}

void ObjectLowering::initializeElements(Operand First, QualType Element,
                                        Operand Count, const Expr *Init) {
  Init = Init->IgnoreParens();
  if (const auto *Text = dyn_cast<StringLiteral>(Init)) {
    if (Text->getLength() > MaxFollowedInitializers)
      return F.Memory.havoc(First);
    for (unsigned Index = 0; Index < Text->getLength(); ++Index)
      F.Memory.store(Code.offset(First, integer(Index)),
                     F.Scalars.convert(integer(Text->getCodeUnit(Index)),
                                       Context.LongLongTy, Element));
    return;
  }
  ArrayRef<Expr *> Inits;
  const Expr *Filler = Init;
  if (const auto *List = dyn_cast<InitListExpr>(Init)) {
    if (List->isStringLiteralInit())
      return initializeElements(First, Element, Count, List->getInit(0));
    Inits = List->inits();
    Filler = List->getArrayFiller();
  } else if (const auto *List = dyn_cast<CXXParenListInitExpr>(Init)) {
    Inits = const_cast<CXXParenListInitExpr *>(List)->getInitExprs();
    Filler = List->getArrayFiller();
  }
  if (Inits.size() > MaxFollowedInitializers && Element->isArithmeticType() &&
      !Init->HasSideEffects(Context))
    return F.Memory.havoc(First);
  for (const auto [Index, One] : llvm::enumerate(Inits))
    if (!isZero(One))
      initialize(Code.offset(First, integer(Index)), Element, One);

  const auto *Construction = dyn_cast_or_null<CXXConstructExpr>(Filler);
  if (isZero(Filler) ||
      (Construction && F.Calls.isTrivial(Construction->getConstructor())))
    return;
  const Operand Given = integer(Inits.size());
  const Operand Rest = Code.offset(First, Given);
  if (!Inits.empty())
    Count = Code.binary(BinaryOp::Sub, Count, Given);
  F.Memory.forEachIndex(Count, [&](Operand Index) {
    const Operand Address = Code.offset(Rest, Index);
    const ConstantArrayType *Row = Context.getAsConstantArrayType(Element);
    if (Construction && Row)
      initializeElements(F.Memory.elements(Address), Row->getElementType(),
                         integer(Row->getZExtSize()), Construction);
    else if (Construction)
      constructOne(Address, Construction);
    else
      initialize(Address, Element, Filler);
  });
}

void ObjectLowering::constructList(Operand Address, const InitListExpr *E) {
  const QualType Type = E->getType().getAtomicUnqualifiedType();
  if (!Unit.Models.modelOf(Type))
    return initializeRecord(Address, Type, E->inits(),
                            E->getInitializedFieldInUnion());
  if (const auto Preset = Unit.Models.presetOf(E))
    F.Memory.store(F.Memory.field(Address, Preset->first),
                   integer(Preset->second));
}

void ObjectLowering::constructOne(Operand Address, const CXXConstructExpr *E) {
  if (const Expr *Source = elidedSource(E))
    return construct(Address, Source);
  const CXXConstructorDecl *Constructor = E->getConstructor();
  if (F.Calls.isTrivial(Constructor)) {
    if (E->getNumArgs() == 1)
      F.Memory.copy(Address, F.Addresses.address(E->getArg(0)),
                    typeOf(Constructor->getParent()));
    return;
  }
  const ArrayRef<const Expr *> Written(E->getArgs(), E->getNumArgs());
  Operands Args = E->isListInitialization()
                      ? F.Calls.arguments(Written, Constructor)
                      : F.Calls.unorderedArguments(Written, Constructor);
  if (Constructor->getParent()->isInStdNamespace() &&
      identifierOf(Constructor->getParent()) == "basic_regex" &&
      !Written.empty() && !Constructor->isCopyOrMoveConstructor() &&
      !Written.front()->isEvaluatable(Context))
    F.Failures.throwOnInput("std::regex_error", "a regular expression");
  if (const CXXRecordDecl *Class = Constructor->getParent();
      Class->isInStdNamespace() && identifierOf(Class).ends_with("thread") &&
      !Args.empty() && !Constructor->isCopyOrMoveConstructor())
    F.Failures.throwIfCaught("std::system_error", "a thread's start");
  Args.insert(Args.begin(), Address);
  const CXXConstructionKind Kind = E->getConstructionKind();
  F.Calls.callDirect(
      Constructor, std::move(Args),
      constructsBase(Kind) ||
          (Kind == CXXConstructionKind::Delegating && F.Frame.IsBaseVariant));
}

void ObjectLowering::constructStdList(Operand Address,
                                      const CXXStdInitializerListExpr *E) {
  const ConstantArrayType *Array =
      Context.getAsConstantArrayType(E->getSubExpr()->getType());
  const auto Fields = Unit.Types.allFields(E->getType());
  if (!Array || Fields.size() != 2) {
    F.unsupported("this library's std::initializer_list");
    return;
  }
  const Operand First = F.Memory.elements(F.Addresses.address(E->getSubExpr()));
  Operand Extent = integer(Array->getZExtSize());
  if (Fields[1]->getType()->isPointerType())
    Extent = Code.offset(First, Extent);
  F.Memory.store(F.Memory.field(Address, Fields[0]), First);
  F.Memory.store(F.Memory.field(Address, Fields[1]), Extent);
}

void ObjectLowering::constructOrdering(Operand Address,
                                       const BinaryOperator *E) {
  const QualType Type = E->getLHS()->getType();
  const Operand Left = F.Scalars.value(E->getLHS());
  const Operand Right = F.Scalars.value(E->getRHS());
  const Operand Greater = F.Operators.compare(BO_GT, Left, Right, Type);
  const Operand Sign = Code.binary(
      BinaryOp::Sub, Greater, F.Operators.compare(BO_LT, Left, Right, Type));
  for (const FieldDecl *Field : Unit.Types.allFields(E->getType()))
    F.Memory.store(F.Memory.field(Address, Field), Sign);
}

void ObjectLowering::construct(Operand Address, const Expr *E) {
  const LocationScope Here(F, E);
  const QualType Type = E->getType();
  const auto Part = [&](const Expr *Inner) {
    construct(Address, Inner);
    return Address;
  };
  // The compiler has run a consteval function already.
  if (const auto *Constant = dyn_cast<ConstantExpr>(E);
      Constant && Constant->hasAPValueResult() &&
      F.Memory.isPlainConstant(Constant->getAPValueResult(), Type))
    return F.Memory.storeConstant(Address, Constant->getAPValueResult(), Type);
  if (isZero(E) || F.Scalars.forwardToOperand(E, Part))
    return;
  if (const ArrayType *Array = Context.getAsArrayType(Type);
      Array &&
      isa<InitListExpr, CXXParenListInitExpr, StringLiteral, CXXConstructExpr>(
          E)) {
    const auto *Sized = dyn_cast<ConstantArrayType>(Array);
    return initializeElements(F.Memory.elements(Address),
                              Array->getElementType(),
                              integer(Sized ? Sized->getZExtSize() : 0), E);
  }
  if (const auto *Literal = dyn_cast<CompoundLiteralExpr>(E))
    return construct(Address, Literal->getInitializer());
  if (E->isGLValue() || isa<MemberExpr, OpaqueValueExpr>(E))
    return F.Memory.copy(Address, F.Addresses.address(E), Type);
  if (const auto *Construction = dyn_cast<CXXConstructExpr>(E))
    return constructOne(Address, Construction);
  if (const auto *Call = dyn_cast<CallExpr>(E)) {
    F.Calls.call(Call, Address);
    return;
  }
  if (const auto *Cast = dyn_cast<CastExpr>(E)) {
    const Expr *Source = Cast->getSubExpr();
    switch (Cast->getCastKind()) {
    case CK_DerivedToBase:
    case CK_UncheckedDerivedToBase:
      return F.Memory.copy(Address, F.Addresses.address(Source), Type);
    case CK_ToUnion:
      return initializeField(Address, Cast->getTargetUnionField(), Source);
    case CK_LValueToRValueBitCast:
      F.Scalars.discard(Source);
      return F.Memory.havoc(Address);
    default:
      return construct(Address, Source);
    }
  }

  switch (E->getStmtClass()) {
  case Stmt::InitListExprClass:
    return constructList(Address, cast<InitListExpr>(E));
  case Stmt::CXXParenListInitExprClass: {
    auto *List =
        const_cast<CXXParenListInitExpr *>(cast<CXXParenListInitExpr>(E));
    return initializeRecord(Address, Type, List->getInitExprs(),
                            List->getInitializedFieldInUnion());
  }
  case Stmt::DesignatedInitUpdateExprClass: {
    const auto *Designated = cast<DesignatedInitUpdateExpr>(E);
    construct(Address, Designated->getBase());
    return construct(Address, Designated->getUpdater());
  }
  case Stmt::LambdaExprClass: {
    const auto *Lambda = cast<LambdaExpr>(E);
    for (const auto [Field, Init] :
         llvm::zip(Lambda->getLambdaClass()->fields(), Lambda->capture_inits()))
      initializeField(Address, Field, Init);
    return;
  }
  case Stmt::CXXInheritedCtorInitExprClass: {
    const auto *Inherited = cast<CXXInheritedCtorInitExpr>(E);
    Operands Args = {Address};
    for (unsigned Index = 0; Index < F.Frame.Current->getNumParams(); ++Index)
      Args.push_back(F.Frame.parameter(Index));
    F.Calls.callDirect(Inherited->getConstructor(), std::move(Args),
                       /*AsBase=*/true);
    return;
  }
  case Stmt::ArrayInitLoopExprClass: {
    const auto *Loop = cast<ArrayInitLoopExpr>(E);
    const OpaqueValueExpr *Source = Loop->getCommonExpr();
    F.Frame.bind(Source, F.Addresses.address(Source->getSourceExpr()));
    if (Type.isTriviallyCopyableType(Context))
      return F.Memory.copy(Address, F.Scalars.placeholder(Source), Type);
    const Operand First = F.Memory.elements(Address);
    return F.Memory.forEachIndex(
        integer(Loop->getArraySize().getZExtValue()), [&](Operand Index) {
          const llvm::SaveAndRestore Position(F.Frame.ArrayIndex, Index);
          initialize(Code.offset(First, Index), Loop->getSubExpr()->getType(),
                     Loop->getSubExpr());
        });
  }
  case Stmt::CXXStdInitializerListExprClass:
    return constructStdList(Address, cast<CXXStdInitializerListExpr>(E));
  case Stmt::BinaryOperatorClass: {
    const auto *Binary = cast<BinaryOperator>(E);
    if (Binary->getOpcode() == BO_Cmp)
      return constructOrdering(Address, Binary);
    if (Binary->isAssignmentOp())
      return F.Memory.copy(Address, F.Operators.assign(Binary).Address, Type);
    const Operand Object = F.Addresses.objectOf(Binary->getLHS());
    return F.Memory.copy(
        Address, Code.call(F.Scalars.value(Binary->getRHS()), Object), Type);
  }
  case Stmt::AtomicExprClass:
    F.Atomics.lowerAtomic(cast<AtomicExpr>(E), Address);
    return;
  case Stmt::CXXScalarValueInitExprClass:
    return;
  case Stmt::VAArgExprClass:
    return F.Memory.copy(Address, F.Variadics.nextArgument(cast<VAArgExpr>(E)),
                         Type);
  default:
    F.unsupported(E->containsErrors() ? Twine("code that does not compile")
                                      : Twine("an expression of the kind ") +
                                            E->getStmtClassName());
  }
}

Operand ObjectLowering::lowerNew(const CXXNewExpr *E) {
  if (E->getNumPlacementArgs() == 0)
    F.Failures.throwIfCaught("std::bad_alloc", "new");
  return F.Failures.attempt(E, [&] { return allocateAndConstruct(E); });
}

Operand ObjectLowering::allocateAndConstruct(const CXXNewExpr *E) {
  const QualType Type = E->getAllocatedType();
  const Expr *Init = E->getInitializer();
  Operand Count = integer(1);
  if (const auto Size = E->getArraySize())
    Count = F.Scalars.value(*Size);

  // A custom allocator runs for its effects, such as taking a lock. Only a
  // placement form decides the address.
  const FunctionDecl *Allocator = E->getOperatorNew();
  if (Allocator->isReplaceableGlobalAllocationFunction())
    if (const FunctionDecl *Replacement = findReplacement(Allocator, Unit))
      Allocator = Replacement;
  Operands Args =
      F.Calls.arguments({const_cast<CXXNewExpr *>(E)->getPlacementArgs(),
                         E->getNumPlacementArgs()},
                        nullptr);
  std::optional<Operand> Place;
  if (Allocator->isReservedGlobalPlacementOperator() ||
      (Args.size() == 1 && ModelResolver::isModel(Allocator))) {
    Place = Args.front();
  } else if (isSynchronizingReplacement(Allocator, Unit) ||
             (!Allocator->isReplaceableGlobalAllocationFunction() &&
              Unit.definitionOf(Allocator))) {
    if (E->passAlignment())
      Args.insert(Args.begin(),
                  integer(Context.getTypeAlignInChars(Type).getQuantity()));
    const Operand Size =
        integer(Context.getTypeSizeInChars(Type).getQuantity());
    Args.insert(Args.begin(), Code.binary(BinaryOp::Mul, Count, Size));
    const Operand Result = F.Calls.callDirect(Allocator, std::move(Args));
    if (llvm::any_of(E->placement_arguments(), [](const Expr *Arg) {
          return Arg->getType()->isVoidPointerType();
        }))
      Place = Result;
  }

  Operand Address =
      Place ? *Place : F.Memory.allocate(Unit.Naming.displayName(Type));
  if (!E->isArray()) {
    if (Place && Init && (isAggregate(Type) || isZero(Init)))
      F.Memory.clear(Address, Type);
    initialize(Address, Type, Init);
    return Address;
  }
  if (!Place)
    Address = F.Memory.elements(Address);
  else if (Init)
    F.Memory.forEachIndex(Count, [&](Operand Index) {
      F.Memory.clear(Code.offset(Address, Index), Type);
    });
  if (Unit.Types.needsDestruction(Type))
    F.Memory.store(F.Memory.hiddenField(Address, ElementCountField), Count);
  if (Init)
    initializeElements(Address, Type, Count, Init->IgnoreImplicit());
  return Address;
}

void ObjectLowering::lowerDelete(const CXXDeleteExpr *E) {
  const Operand Address = F.Scalars.value(E->getArgument());
  const QualType Type = E->getDestroyedType();
  if (Type.isNull())
    return;
  const CXXRecordDecl *Class = dynamicClassOf(Type);
  const CXXDestructorDecl *Destructor =
      Class ? Class->getDestructor() : nullptr;
  const FunctionDecl *Deallocator = E->getOperatorDelete();
  if (Deallocator && Deallocator->isReplaceableGlobalAllocationFunction())
    Deallocator = findReplacement(Deallocator, Unit);
  const bool IsCustom = Deallocator && Unit.definitionOf(Deallocator);
  const bool IsVirtual = !E->isArrayForm() && Destructor &&
                         Destructor->isVirtual() &&
                         !Class->isEffectivelyFinal();
  if (!IsCustom && !IsVirtual && !Unit.Types.needsDestruction(Type))
    return;
  Code.when(Address, [&] {
    if (IsCustom && Deallocator->isDestroyingOperatorDelete()) {
      F.unsupported("a destroying operator delete");
    } else if (IsVirtual) {
      Code.call(F.Calls.virtualCallee(Address, Class, Destructor), Address);
    } else if (!E->isArrayForm()) {
      F.Memory.destroy(Address, Type);
    } else if (Unit.Types.needsDestruction(Type)) {
      const Operand Count =
          F.Memory.load(F.Memory.hiddenField(Address, ElementCountField));
      const Operand Last = Code.binary(BinaryOp::Sub, Count, integer(1));
      F.Memory.forEachIndex(Count, [&](Operand Index) {
        F.Memory.destroy(
            Code.offset(Address, Code.binary(BinaryOp::Sub, Last, Index)),
            Type);
      });
    }
    if (IsCustom) {
      Operands Args = {Address};
      while (Args.size() < Deallocator->getNumParams())
        Args.push_back(F.lost("the size of an object"));
      F.Calls.callDirect(Deallocator, std::move(Args));
    }
  });
}

} // namespace wakeproof::lower
