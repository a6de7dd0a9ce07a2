#include "analyzer/lower/Operators.h"

#include "analyzer/lower/FunctionLowering.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// Narrower unsigned values are never negative as words.
bool needsUnsignedOps(QualType Type, const ASTContext &Context) {
  return Type->isUnsignedIntegerOrEnumerationType() &&
         Context.getIntWidth(Type) >= 64;
}

/// Whether \p Pointer is an object's address, recast to count bytes from it.
bool countsBytesOfObject(const Expr *Pointer) {
  const auto *Cast = dyn_cast<ExplicitCastExpr>(Pointer->IgnoreParenImpCasts());
  if (!Cast || !Cast->getType()->isPointerType())
    return false;
  const QualType From = Cast->getSubExpr()->getType()->getPointeeType();
  const QualType To = Cast->getType()->getPointeeType();
  return !From.isNull() && From->isRecordType() &&
         (To->isCharType() || To->isVoidType() || To->isStdByteType());
}

/// The fields that an offsetof names, from the innermost out. None for any
/// other expression.
llvm::SmallVector<const FieldDecl *> fieldsOfOffset(const Expr *E) {
  llvm::SmallVector<const FieldDecl *> Fields;
  E = E->IgnoreParenCasts();
  if (const auto *Offset = dyn_cast<OffsetOfExpr>(E)) {
    for (unsigned Index = Offset->getNumComponents(); Index-- > 0;) {
      const OffsetOfNode &Part = Offset->getComponent(Index);
      if (Part.getKind() == OffsetOfNode::Field)
        Fields.push_back(Part.getField());
      else if (Part.getKind() != OffsetOfNode::Base)
        return {};
    }
    return Fields;
  }
  // The old spelling is &((T *)0)->field.
  const auto *Address = dyn_cast<UnaryOperator>(E);
  if (!Address || Address->getOpcode() != UO_AddrOf)
    return {};
  E = Address->getSubExpr()->IgnoreParens();
  while (const auto *Member = dyn_cast<MemberExpr>(E)) {
    if (!Fields.emplace_back(dyn_cast<FieldDecl>(Member->getMemberDecl())))
      return {};
    E = Member->getBase()->IgnoreParenCasts();
  }
  const auto *Null = dyn_cast<IntegerLiteral>(E);
  return Null && Null->getValue() == 0 ? Fields : decltype(Fields)();
}

} // namespace

std::optional<Operand>
OperatorLowering::lowerContainerOf(const BinaryOperator *E) {
  if (E->getOpcode() != BO_Sub ||
      !E->getLHS()->IgnoreParenCasts()->getType()->isPointerType())
    return std::nullopt;
  const auto Fields = fieldsOfOffset(E->getRHS());
  if (Fields.empty())
    return std::nullopt;
  Operand Address = F.Scalars.value(E->getLHS());
  const auto Leave = [&](Symbol Field, uint8_t Flags) {
    Address = Code.compute(Op::Field, Address, ir::Outward | Flags, Field);
  };
  const QualType Inner = E->getLHS()->IgnoreParenCasts()->getType();
  if (Fields.front()->getType()->isArrayType() &&
      !Inner->getPointeeType()->isArrayType())
    Leave(Unit.intern(ir::ElementsField), ir::ArrayElements);
  for (const FieldDecl *Field : Fields)
    if (!Unit.Types.actsAsBase(Field))
      Leave(Unit.Naming.field(Field), Unit.Naming.fieldFlags(Field));
  return Address;
}

bool stepsBackToHeader(const CastExpr *E) {
  const auto *Step =
      dyn_cast<BinaryOperator>(E->getSubExpr()->IgnoreParenCasts());
  if (!Step || Step->getOpcode() != BO_Sub ||
      !Step->getType()->isPointerType() || !E->getType()->isPointerType())
    return false;
  const QualType From = Step->getType()->getPointeeType();
  return E->getType()->getPointeeType()->isRecordType() &&
         (From->isCharType() || From->isVoidType() || From->isStdByteType()) &&
         fieldsOfOffset(Step->getRHS()).empty();
}

void OperatorLowering::branchOn(const Expr *E, Label Then, Label Else) {
  if (!Code.isReachable())
    return;
  if (const Expr *Inner = isa<ConstantExpr>(E) ? nullptr : wrappedExpression(E))
    return branchOn(Inner, Then, Else);
  const LocationScope Here(F, E);
  if (const auto *Not = dyn_cast<UnaryOperator>(E);
      Not && Not->getOpcode() == UO_LNot)
    return branchOn(Not->getSubExpr(), Else, Then);
  if (const auto *Cast = dyn_cast<ImplicitCastExpr>(E);
      Cast && (Cast->getCastKind() == CK_IntegralToBoolean ||
               Cast->getCastKind() == CK_PointerToBoolean))
    return branchOn(Cast->getSubExpr(), Then, Else);
  const auto *Logical = dyn_cast<BinaryOperator>(E);
  if (!Logical || !Logical->isLogicalOp())
    return Code.branch(F.Scalars.value(E), Then, Else);
  F.Cleanups.conditionally([&] {
    const Label Right = Code.newLabel();
    if (Logical->getOpcode() == BO_LAnd)
      branchOn(Logical->getLHS(), Right, Else);
    else
      branchOn(Logical->getLHS(), Then, Right);
    Code.place(Right);
    branchOn(Logical->getRHS(), Then, Else);
  });
}

Operand OperatorLowering::wrapAround(Operand Value, QualType Type) {
  if (!Type->isUnsignedIntegerOrEnumerationType())
    return Value;
  return Code.wrap(Value, Context.getIntWidth(Type), /*IsSigned=*/false);
}

Operand OperatorLowering::compare(BinaryOperatorKind Kind, Operand Left,
                                  Operand Right, QualType Type) {
  if (isOpaqueScalar(Type) && !Type->isRealFloatingType())
    return F.lost("floating point");
  if (Kind == BO_EQ || Kind == BO_NE)
    return Code.binary(Kind == BO_EQ ? BinaryOp::Eq : BinaryOp::Ne, Left,
                       Right);
  if (Kind == BO_GT || Kind == BO_GE)
    std::swap(Left, Right);
  const bool IsStrict = Kind == BO_LT || Kind == BO_GT;
  if (needsUnsignedOps(Type, Context))
    return Code.binary(IsStrict ? BinaryOp::ULt : BinaryOp::ULe, Left, Right);
  return Code.binary(IsStrict ? BinaryOp::Lt : BinaryOp::Le, Left, Right);
}

Operand OperatorLowering::arithmetic(BinaryOperatorKind Kind, Operand Left,
                                     Operand Right, QualType Type) {
  if (isFollowedReal(Type))
    return F.Scalars.real(Kind == BO_Add   ? ir::RealOp::Add
                          : Kind == BO_Sub ? ir::RealOp::Sub
                          : Kind == BO_Mul ? ir::RealOp::Mul
                                           : ir::RealOp::Div,
                          {Left, Right}, Type);
  if (isOpaqueScalar(Type))
    return F.lost("floating point");
  if (Type->isPointerType())
    return Code.offset(Left, Kind == BO_Sub
                                 ? Code.binary(BinaryOp::Sub, integer(0), Right)
                                 : Right);
  const bool IsUnsigned = needsUnsignedOps(Type, Context);
  const auto Apply = [&](BinaryOp Operator) {
    return Code.binary(Operator, Left, Right);
  };
  switch (Kind) {
  case BO_Add:
    return wrapAround(Apply(BinaryOp::Add), Type);
  case BO_Sub:
    return wrapAround(Apply(BinaryOp::Sub), Type);
  case BO_Mul:
    return wrapAround(Apply(BinaryOp::Mul), Type);
  case BO_Shl:
    return Code.wrap(Apply(BinaryOp::Shl), Context.getIntWidth(Type),
                     Type->isSignedIntegerOrEnumerationType());
  case BO_Div:
    return Apply(IsUnsigned ? BinaryOp::UDiv : BinaryOp::Div);
  case BO_Rem:
    return Apply(IsUnsigned ? BinaryOp::URem : BinaryOp::Rem);
  case BO_Shr:
    return Apply(IsUnsigned ? BinaryOp::UShr : BinaryOp::Shr);
  case BO_And:
    return Apply(BinaryOp::And);
  case BO_Or:
    return Apply(BinaryOp::Or);
  case BO_Xor:
    return Apply(BinaryOp::Xor);
  default:
    return F.unsupported("the operator " + BinaryOperator::getOpcodeStr(Kind));
  }
}

Operand OperatorLowering::unary(const UnaryOperator *E) {
  const Expr *Inner = E->getSubExpr();
  const QualType Type = E->getType();
  if (E->isIncrementDecrementOp()) {
    const Update Result = increment(E);
    return E->isPostfix() ? Result.Old : Result.New;
  }
  switch (E->getOpcode()) {
  case UO_AddrOf:
    if (Type->isMemberPointerType())
      return Unit.memberPointer(
          cast<DeclRefExpr>(Inner->IgnoreParens())->getDecl());
    return F.Scalars.evaluate(Inner);
  case UO_Plus:
  case UO_Deref: // Of a pointer to void or, in C, to a function.
    return F.Scalars.value(Inner);
  case UO_Minus:
    return arithmetic(BO_Sub, integer(0), F.Scalars.value(Inner), Type);
  case UO_Not:
    return wrapAround(
        arithmetic(BO_Xor, F.Scalars.value(Inner), integer(-1), Type), Type);
  case UO_LNot:
    return compare(BO_EQ, F.Scalars.value(Inner), integer(0), Inner->getType());
  default:
    F.Scalars.discard(Inner);
    return F.lost("a complex number");
  }
}

Operand OperatorLowering::binary(const BinaryOperator *E) {
  if (E->isAssignmentOp())
    return assign(E).New;
  if (E->isPtrMemOp()) {
    const Operand Object = F.Addresses.objectOf(E->getLHS());
    return F.Memory.load(Code.call(F.Scalars.value(E->getRHS()), Object));
  }
  if (E->isLogicalOp()) {
    const ir::Reg Result = Code.newReg();
    const Label Then = Code.newLabel();
    const Label End = Code.newLabel();
    Code.copy(Result, integer(0));
    branchOn(E, Then, End);
    Code.place(Then);
    Code.copy(Result, integer(1));
    Code.place(End);
    return Operand::reg(Result);
  }
  if (const auto Object = lowerContainerOf(E))
    return *Object;
  Operand Left = F.Scalars.value(E->getLHS());
  Operand Right = F.Scalars.value(E->getRHS());
  if (E->isComparisonOp())
    return compare(E->getOpcode(), Left, Right, E->getLHS()->getType());
  if (E->getType()->isPointerType()) {
    if (E->getRHS()->getType()->isPointerType())
      std::swap(Left, Right);
    if (Right != integer(0) && countsBytesOfObject(E->getLHS())) {
      // Unless it leads past the object, any field may be written through it.
      if (!E->getType()->getPointeeType().isConstQualified() &&
          !isa<UnaryExprOrTypeTraitExpr>(E->getRHS()->IgnoreParenCasts()))
        F.Memory.havoc(Left);
      return F.lost("an address computed in bytes");
    }
  }
  return arithmetic(E->getOpcode(), Left, Right, E->getType());
}

Operand OperatorLowering::fitBitField(Operand Value, const FieldDecl *Field) {
  if (!Field || !Field->isBitField() || Field->getType()->isBooleanType())
    return Value;
  return Code.wrap(
      Value,
      Field->getBitWidth()->EvaluateKnownConstInt(Context).getZExtValue(),
      Field->getType()->isSignedIntegerOrEnumerationType());
}

OperatorLowering::Update
OperatorLowering::modify(const Expr *Target,
                         llvm::function_ref<Operand(Operand)> Compute) {
  const QualType Type = Target->getType();
  Update Result = {F.Addresses.address(Target)};
  const LocationScope Here(F, Target);
  if (Type->isAtomicType())
    Code.emit(Op::AtomicBegin, Result.Address, modeOf(ir::AtomicKind::Write));
  Result.Old = F.Memory.load(Result.Address);
  Result.New = fitBitField(Compute(Result.Old), Target->getSourceBitField());
  F.Memory.store(Result.Address, Result.New, Type);
  if (Type->isAtomicType())
    Code.emit(Op::AtomicEnd);
  F.Unions.overlayAround(Target, Result.New);
  return Result;
}

OperatorLowering::Update OperatorLowering::increment(const UnaryOperator *E) {
  const QualType Type = E->getSubExpr()->getType().getAtomicUnqualifiedType();
  const QualType Promoted =
      Context.isPromotableIntegerType(Type) ? Context.IntTy : Type;
  return modify(E->getSubExpr(), [&](Operand Old) {
    const Operand One = Type->isRealFloatingType()
                            ? F.Scalars.convert(integer(1), Context.IntTy, Type)
                            : integer(1);
    const auto Kind = E->isIncrementOp() ? BO_Add : BO_Sub;
    return F.Scalars.convert(arithmetic(Kind, Old, One, Promoted), Promoted,
                             Type);
  });
}

OperatorLowering::Update OperatorLowering::assign(const BinaryOperator *E) {
  const Expr *Target = E->getLHS();
  const QualType Type = Target->getType();
  const Operand Right = isAggregate(Type) ? F.Addresses.address(E->getRHS())
                                          : F.Scalars.value(E->getRHS());
  if (const auto *Compound = dyn_cast<CompoundAssignOperator>(E))
    return modify(Target, [&](Operand Old) {
      const QualType Computed = Compound->getComputationResultType();
      const Operand New = arithmetic(
          BinaryOperator::getOpForCompoundAssignment(E->getOpcode()),
          F.Scalars.convert(Old, Type, Compound->getComputationLHSType()),
          Right, Computed);
      return F.Scalars.convert(New, Computed, Type);
    });
  const Operand Address = F.Addresses.address(Target);
  const LocationScope Here(F, Target);
  if (isAggregate(Type)) {
    F.Memory.copy(Address, Right, Type);
    F.Unions.overlayAround(Target, std::nullopt);
    return {Address, {}, Address};
  }
  const Operand New = fitBitField(Right, Target->getSourceBitField());
  F.Memory.store(Address, New, Type);
  F.Unions.overlayAround(Target, New);
  return {Address, {}, New};
}

} // namespace wakeproof::lower
