/// \file
/// Builds class and array values in place, and lowers new and delete.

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

void FunctionLowering::initialize(Operand Address, QualType Type,
                                  const Expr *Init) {
  if (isZero(Init))
    return;
  if (Type->isReferenceType())
    store(Address, address(Init));
  else if (isAggregate(Type))
    construct(Address, Init);
  else
    store(Address, value(Init));
}

void FunctionLowering::initializeField(Operand Object, const FieldDecl *Field,
                                       const Expr *Init) {
  if (isZero(Init))
    return;
  const Operand Address = field(Object, Field);
  if (Field->isBitField())
    store(Address, fitBitField(value(Init), Field));
  else
    initialize(Address, Field->getType(), Init);
}

void FunctionLowering::initializeRecord(Operand Address, QualType Type,
                                        ArrayRef<Expr *> Inits,
                                        const FieldDecl *UnionMember) {
  const RecordDecl *Record = Type->getAsRecordDecl();
  const auto Initialize = [&](const FieldDecl *Field, const Expr *Init) {
    const llvm::SaveAndRestore Object(Aggregate, std::optional(Address));
    initializeField(Address, Field, Init);
  };
  if (Record->isUnion()) {
    if (UnionMember && !Inits.empty() && !isZero(Inits.front())) {
      Initialize(UnionMember, Inits.front());
      if (folded(Inits.front()) != integer(0))
        overlayInitial(Address, UnionMember);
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

void FunctionLowering::initializeElements(Operand First, QualType Element,
                                          Operand Count, const Expr *Init) {
  Init = Init->IgnoreParens();
  if (const auto *Text = dyn_cast<StringLiteral>(Init)) {
    if (Text->getLength() > MaxFollowedInitializers)
      return havoc(First);
    for (unsigned Index = 0; Index < Text->getLength(); ++Index)
      store(Code.offset(First, integer(Index)),
            convert(integer(Text->getCodeUnit(Index)), Context.LongLongTy,
                    Element));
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
    return havoc(First);
  for (const auto [Index, One] : llvm::enumerate(Inits))
    if (!isZero(One))
      initialize(Code.offset(First, integer(Index)), Element, One);

  const auto *Construction = dyn_cast_or_null<CXXConstructExpr>(Filler);
  if (isZero(Filler) ||
      (Construction && isTrivial(Construction->getConstructor())))
    return;
  const Operand Given = integer(Inits.size());
  const Operand Rest = Code.offset(First, Given);
  if (!Inits.empty())
    Count = Code.binary(BinaryOp::Sub, Count, Given);
  forEachIndex(Count, [&](Operand Index) {
    const Operand Address = Code.offset(Rest, Index);
    const ConstantArrayType *Row = Context.getAsConstantArrayType(Element);
    if (Construction && Row)
      initializeElements(elements(Address), Row->getElementType(),
                         integer(Row->getZExtSize()), Construction);
    else if (Construction)
      constructOne(Address, Construction);
    else
      initialize(Address, Element, Filler);
  });
}

void FunctionLowering::constructList(Operand Address, const InitListExpr *E) {
  const QualType Type = E->getType().getAtomicUnqualifiedType();
  if (!Unit.Models.modelOf(Type))
    return initializeRecord(Address, Type, E->inits(),
                            E->getInitializedFieldInUnion());
  if (const auto Preset = Unit.Models.presetOf(E))
    store(field(Address, Preset->first), integer(Preset->second));
}

void FunctionLowering::constructOne(Operand Address,
                                    const CXXConstructExpr *E) {
  if (const Expr *Source = elidedSource(E))
    return construct(Address, Source);
  const CXXConstructorDecl *Constructor = E->getConstructor();
  if (isTrivial(Constructor)) {
    if (E->getNumArgs() == 1)
      copy(Address, address(E->getArg(0)), typeOf(Constructor->getParent()));
    return;
  }
  Operands Args = arguments({E->getArgs(), E->getNumArgs()}, Constructor);
  Args.insert(Args.begin(), Address);
  const CXXConstructionKind Kind = E->getConstructionKind();
  callDirect(Constructor, std::move(Args),
             constructsBase(Kind) ||
                 (Kind == CXXConstructionKind::Delegating && IsBaseVariant));
}

void FunctionLowering::constructStdList(Operand Address,
                                        const CXXStdInitializerListExpr *E) {
  const ConstantArrayType *Array =
      Context.getAsConstantArrayType(E->getSubExpr()->getType());
  const auto Fields = Unit.Types.allFields(E->getType());
  if (!Array || Fields.size() != 2) {
    unsupported("this library's std::initializer_list");
    return;
  }
  const Operand First = elements(address(E->getSubExpr()));
  Operand Extent = integer(Array->getZExtSize());
  if (Fields[1]->getType()->isPointerType())
    Extent = Code.offset(First, Extent);
  store(field(Address, Fields[0]), First);
  store(field(Address, Fields[1]), Extent);
}

void FunctionLowering::constructOrdering(Operand Address,
                                         const BinaryOperator *E) {
  const QualType Type = E->getLHS()->getType();
  const Operand Left = value(E->getLHS());
  const Operand Right = value(E->getRHS());
  const Operand Greater = compare(BO_GT, Left, Right, Type);
  const Operand Sign =
      Code.binary(BinaryOp::Sub, Greater, compare(BO_LT, Left, Right, Type));
  for (const FieldDecl *Field : Unit.Types.allFields(E->getType()))
    store(field(Address, Field), Sign);
}

void FunctionLowering::construct(Operand Address, const Expr *E) {
  const At Here(*this, E);
  const QualType Type = E->getType();
  const auto Part = [&](const Expr *Inner) {
    construct(Address, Inner);
    return Address;
  };
  // The compiler has run a consteval function already.
  if (const auto *Constant = dyn_cast<ConstantExpr>(E);
      Constant && Constant->hasAPValueResult() &&
      isPlainConstant(Constant->getAPValueResult(), Type))
    return storeConstant(Address, Constant->getAPValueResult(), Type);
  if (isZero(E) || select(E, Part))
    return;
  if (const ArrayType *Array = Context.getAsArrayType(Type);
      Array &&
      isa<InitListExpr, CXXParenListInitExpr, StringLiteral, CXXConstructExpr>(
          E)) {
    const auto *Sized = dyn_cast<ConstantArrayType>(Array);
    return initializeElements(elements(Address), Array->getElementType(),
                              integer(Sized ? Sized->getZExtSize() : 0), E);
  }
  if (const auto *Literal = dyn_cast<CompoundLiteralExpr>(E))
    return construct(Address, Literal->getInitializer());
  if (E->isGLValue() || isa<MemberExpr, OpaqueValueExpr>(E))
    return copy(Address, address(E), Type);
  if (const auto *Construction = dyn_cast<CXXConstructExpr>(E))
    return constructOne(Address, Construction);
  if (const auto *Call = dyn_cast<CallExpr>(E)) {
    call(Call, Address);
    return;
  }
  if (const auto *Cast = dyn_cast<CastExpr>(E)) {
    const Expr *Source = Cast->getSubExpr();
    switch (Cast->getCastKind()) {
    case CK_DerivedToBase:
    case CK_UncheckedDerivedToBase:
      return copy(Address, address(Source), Type);
    case CK_ToUnion:
      return initializeField(Address, Cast->getTargetUnionField(), Source);
    case CK_LValueToRValueBitCast:
      discard(Source);
      return havoc(Address);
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
    for (unsigned Index = 0; Index < Current->getNumParams(); ++Index)
      Args.push_back(parameter(Index));
    callDirect(Inherited->getConstructor(), std::move(Args), /*AsBase=*/true);
    return;
  }
  case Stmt::ArrayInitLoopExprClass: {
    const auto *Loop = cast<ArrayInitLoopExpr>(E);
    const OpaqueValueExpr *Source = Loop->getCommonExpr();
    bind(Source, address(Source->getSourceExpr()));
    if (Type.isTriviallyCopyableType(Context))
      return copy(Address, placeholder(Source), Type);
    const Operand First = elements(Address);
    return forEachIndex(
        integer(Loop->getArraySize().getZExtValue()), [&](Operand Index) {
          const llvm::SaveAndRestore Position(ArrayIndex, Index);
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
      return copy(Address, assign(Binary).Address, Type);
    const Operand Object = objectOf(Binary->getLHS());
    return copy(Address, Code.call(value(Binary->getRHS()), Object), Type);
  }
  case Stmt::AtomicExprClass:
    atomic(cast<AtomicExpr>(E), Address);
    return;
  case Stmt::CXXScalarValueInitExprClass:
    return;
  case Stmt::VAArgExprClass:
    return copy(Address, nextArgument(cast<VAArgExpr>(E)), Type);
  default:
    unsupported(E->containsErrors() ? Twine("code that does not compile")
                                    : Twine("an expression of the kind ") +
                                          E->getStmtClassName());
  }
}

Operand FunctionLowering::lowerNew(const CXXNewExpr *E) {
  const QualType Type = E->getAllocatedType();
  const Expr *Init = E->getInitializer();
  Operand Count = integer(1);
  if (const auto Size = E->getArraySize())
    Count = value(*Size);

  // A custom allocator runs for its effects, such as taking a lock. Only a
  // placement form decides the address.
  const FunctionDecl *Allocator = E->getOperatorNew();
  Operands Args = arguments({const_cast<CXXNewExpr *>(E)->getPlacementArgs(),
                             E->getNumPlacementArgs()},
                            nullptr);
  std::optional<Operand> Place;
  if (Allocator->isReservedGlobalPlacementOperator() ||
      (Args.size() == 1 && ModelResolver::isModel(Allocator))) {
    Place = Args.front();
  } else if (!Allocator->isReplaceableGlobalAllocationFunction() &&
             Unit.definitionOf(Allocator)) {
    if (E->passAlignment())
      Args.insert(Args.begin(),
                  integer(Context.getTypeAlignInChars(Type).getQuantity()));
    const Operand Size =
        integer(Context.getTypeSizeInChars(Type).getQuantity());
    Args.insert(Args.begin(), Code.binary(BinaryOp::Mul, Count, Size));
    const Operand Result = callDirect(Allocator, std::move(Args));
    if (llvm::any_of(E->placement_arguments(), [](const Expr *Arg) {
          return Arg->getType()->isVoidPointerType();
        }))
      Place = Result;
  }

  Operand Address = Place ? *Place : allocate(Unit.Naming.displayName(Type));
  if (!E->isArray()) {
    if (Place && Init && (isAggregate(Type) || isZero(Init)))
      clear(Address, Type);
    initialize(Address, Type, Init);
    return Address;
  }
  if (!Place)
    Address = elements(Address);
  else if (Init)
    forEachIndex(Count, [&](Operand Index) {
      clear(Code.offset(Address, Index), Type);
    });
  if (Unit.Types.needsDestruction(Type))
    store(hiddenField(Address, ElementCountField), Count);
  if (Init)
    initializeElements(Address, Type, Count, Init->IgnoreImplicit());
  return Address;
}

void FunctionLowering::lowerDelete(const CXXDeleteExpr *E) {
  const Operand Address = value(E->getArgument());
  const QualType Type = E->getDestroyedType();
  if (Type.isNull())
    return;
  const CXXRecordDecl *Class = dynamicClassOf(Type);
  const CXXDestructorDecl *Destructor =
      Class ? Class->getDestructor() : nullptr;
  const FunctionDecl *Deallocator = E->getOperatorDelete();
  const bool IsCustom = isa_and_nonnull<CXXMethodDecl>(Deallocator) &&
                        Unit.definitionOf(Deallocator);
  const bool IsVirtual = !E->isArrayForm() && Destructor &&
                         Destructor->isVirtual() &&
                         !Class->isEffectivelyFinal();
  if (!IsCustom && !IsVirtual && !Unit.Types.needsDestruction(Type))
    return;
  Code.when(Address, [&] {
    if (IsCustom && Deallocator->isDestroyingOperatorDelete()) {
      unsupported("a destroying operator delete");
    } else if (IsVirtual) {
      Code.call(virtualCallee(Address, Class, Destructor), Address);
    } else if (!E->isArrayForm()) {
      destroy(Address, Type);
    } else if (Unit.Types.needsDestruction(Type)) {
      const Operand Count = load(hiddenField(Address, ElementCountField));
      const Operand Last = Code.binary(BinaryOp::Sub, Count, integer(1));
      forEachIndex(Count, [&](Operand Index) {
        destroy(Code.offset(Address, Code.binary(BinaryOp::Sub, Last, Index)),
                Type);
      });
    }
    if (IsCustom) {
      Operands Args = {Address};
      while (Args.size() < Deallocator->getNumParams())
        Args.push_back(lost("the size of an object"));
      callDirect(Deallocator, std::move(Args));
    }
  });
}

} // namespace wakeproof::lower
