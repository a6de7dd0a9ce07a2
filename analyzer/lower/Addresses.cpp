#include "analyzer/lower/Addresses.h"

#include "analyzer/lower/FunctionLowering.h"

#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace wakeproof::lower {

Operand AddressLowering::objectOf(const Expr *Base) {
  return Base->getType()->isPointerType() ? F.Scalars.value(Base)
                                          : address(Base);
}

Operand AddressLowering::temporary(const Expr *E, const Twine &Name) {
  const QualType Type = E->getType();
  const std::string Given = Name.str();
  const Operand Address =
      F.Memory.allocate(Given.empty() ? Unit.Naming.displayName(Type) : Given);
  F.Objects.initialize(Address, Type, E);
  const LocationScope Here(F, E);
  F.Cleanups.destroyLater(Address, Type);
  return Address;
}

Operand AddressLowering::materialize(const MaterializeTemporaryExpr *E) {
  const Expr *Init = E->getSubExpr();
  const auto *Owner = dyn_cast_or_null<VarDecl>(E->getExtendingDecl());
  if (!Owner)
    return temporary(Init);
  const QualType Type = Init->getType();
  const Operand Address = F.Memory.allocate(Owner->getName());
  F.Objects.initialize(Address, Type, Init);
  if (Owner->hasGlobalStorage())
    F.Globals.destroyAtExit(Address, Type, Owner);
  else
    F.Cleanups.destroyWithScope(Address, Type);
  return Address;
}

Operand AddressLowering::addressOfDecl(const ValueDecl *D) {
  if (const auto Local = F.Locals.addressOf(D))
    return *Local;
  if (const auto *Function = dyn_cast<FunctionDecl>(D))
    return Unit.function(Function);
  if (const auto *Binding = dyn_cast<BindingDecl>(D))
    return address(Binding->getBinding());
  if (const auto *Variable = dyn_cast<VarDecl>(D)) {
    if (Variable->hasGlobalStorage())
      return F.Globals.addressOf(Variable);
    // A lambda can use a constant of its function without capturing it.
    if (const Expr *Init = Variable->getInit())
      return Variable->getType()->isReferenceType()
                 ? address(Init)
                 : temporary(Init, Variable->getName());
  }
  const Operand Object = F.Memory.allocate(identifierOf(D));
  if (const auto *Argument = dyn_cast<TemplateParamObjectDecl>(D))
    F.Memory.storeConstant(Object, Argument->getValue(), D->getType());
  else
    F.Memory.havoc(Object);
  return Object;
}

Operand AddressLowering::addressOfMember(const MemberExpr *E) {
  const auto *Field = dyn_cast<FieldDecl>(E->getMemberDecl());
  if (!Field) {
    F.Scalars.discard(E->getBase());
    return addressOfDecl(E->getMemberDecl());
  }
  const Operand Object = objectOf(E->getBase());
  const QualType Class = typeOf(Field->getParent());
  if (Unit.Models.modelOf(Class))
    return F.unsupported("a use of the internals of '" +
                         Unit.Naming.displayName(Class) + "'");
  if (Field->getParent()->isUnion())
    F.Unions.noteAccess(E, Object);
  const Operand Address = F.Memory.field(Object, Field);
  return Field->getType()->isReferenceType() ? F.Memory.load(Address) : Address;
}

Operand AddressLowering::addressOfCast(const CastExpr *E) {
  if (E->getCastKind() == CK_Dynamic)
    return F.Scalars.dynamicCast(cast<CXXDynamicCastExpr>(E));
  const Operand Address = address(E->getSubExpr());
  if (E->getCastKind() != CK_LValueBitCast)
    return Address;
  return F.Reinterpretation.castAddress(Address, E->getSubExpr()->getType(),
                                        E->getType());
}

Operand AddressLowering::addressOfTypeInfo(const CXXTypeidExpr *E) {
  const Operand Info = F.Memory.allocate("typeid");
  // The model's fields are the class and its name.
  const auto Fields = Unit.Types.allFields(E->getType());
  if (!Unit.Models.modelOf(E->getType())) {
    F.unsupported("this library's std::type_info");
    return Info;
  }
  if (E->isPotentiallyEvaluated()) {
    const Operand Object = address(E->getExprOperand());
    const Operand Class = F.Memory.load(F.Memory.dynamicClassField(Object));
    F.Memory.store(F.Memory.field(Info, Fields[0]), Class);
    const Operand Name = F.lost("the name of a dynamic type");
    F.Memory.store(F.Memory.field(Info, Fields[1]), Name);
    return Info;
  }
  const QualType Type = E->isTypeOperand() ? E->getTypeOperand(Context)
                                           : E->getExprOperand()->getType();
  F.Memory.store(F.Memory.field(Info, Fields[0]), Unit.classOf(Type));
  F.Memory.store(F.Memory.field(Info, Fields[1]),
                 Operand::literal(Unit.intern(Unit.Naming.linkName(Type))));
  return Info;
}

Operand AddressLowering::address(const Expr *E) {
  const LocationScope Here(F, E);
  if (E->isPRValue()) {
    const auto *Cast = dyn_cast<ImplicitCastExpr>(E);
    // Before C++11 and in C, nothing marks where a class value needs a place.
    if (Cast && isAggregate(E->getType()) &&
        (Cast->getCastKind() == CK_DerivedToBase ||
         Cast->getCastKind() == CK_UncheckedDerivedToBase ||
         Cast->getCastKind() == CK_NoOp))
      return address(Cast->getSubExpr());
    if (const auto *Member = dyn_cast<MemberExpr>(E);
        Member && isa<FieldDecl>(Member->getMemberDecl()))
      return addressOfMember(Member);
    if (const auto *Opaque = dyn_cast<OpaqueValueExpr>(E);
        Opaque && isAggregate(E->getType()))
      return F.Scalars.placeholder(Opaque);
    return E->getType()->isVoidType() ? F.Scalars.value(E) : temporary(E);
  }
  if (const auto Result = F.Scalars.forwardToOperand(
          E, [&](const Expr *P) { return address(P); }))
    return *Result;
  if (const auto *Cast = dyn_cast<CastExpr>(E))
    return addressOfCast(Cast);
  if (const auto *Call = dyn_cast<CallExpr>(E))
    return F.Calls.call(Call);
  if (const auto *Binary = dyn_cast<BinaryOperator>(E)) {
    if (Binary->isAssignmentOp())
      return F.Operators.assign(Binary).Address;
    const Operand Object = objectOf(Binary->getLHS());
    return Code.call(F.Scalars.value(Binary->getRHS()), Object);
  }

  switch (E->getStmtClass()) {
  case Stmt::DeclRefExprClass:
    return addressOfDecl(cast<DeclRefExpr>(E)->getDecl());
  case Stmt::MemberExprClass:
    return addressOfMember(cast<MemberExpr>(E));
  case Stmt::UnaryOperatorClass: {
    const auto *Unary = cast<UnaryOperator>(E);
    if (Unary->getOpcode() == UO_Deref)
      return F.Scalars.value(Unary->getSubExpr());
    if (Unary->isIncrementDecrementOp())
      return F.Operators.increment(Unary).Address;
    return address(Unary->getSubExpr());
  }
  case Stmt::ArraySubscriptExprClass: {
    const auto *Subscript = cast<ArraySubscriptExpr>(E);
    const Expr *Base = Subscript->getBase();
    const Operand First = Base->getType()->isArrayType()
                              ? F.Memory.elements(address(Base))
                              : objectOf(Base);
    const Operand Index = F.Scalars.value(Subscript->getIdx());
    if (!Base->getType()->isVectorType())
      return Code.offset(First, Index);
    // A vector is one cell, whose value is not followed.
    F.Memory.store(First, F.lost("a vector"));
    return First;
  }
  case Stmt::ExtVectorElementExprClass:
    return objectOf(cast<ExtVectorElementExpr>(E)->getBase());
  case Stmt::MaterializeTemporaryExprClass:
    return materialize(cast<MaterializeTemporaryExpr>(E));
  case Stmt::OpaqueValueExprClass:
    return F.Scalars.placeholder(cast<OpaqueValueExpr>(E));
  case Stmt::CompoundLiteralExprClass: {
    const Operand Address = F.Memory.allocate("");
    F.Objects.initialize(Address, E->getType(),
                         cast<CompoundLiteralExpr>(E)->getInitializer());
    return Address;
  }
  case Stmt::PredefinedExprClass:
    if (const StringLiteral *Name = cast<PredefinedExpr>(E)->getFunctionName())
      return address(Name);
    return Operand::literal(0);
  case Stmt::StringLiteralClass: {
    const auto *Literal = cast<StringLiteral>(E);
    if (Literal->getCharByteWidth() == 1)
      return Operand::literal(Unit.intern(Literal->getString()));
    const Operand Address = F.Memory.allocate("");
    F.Objects.construct(Address, E);
    return Address;
  }
  case Stmt::CXXTypeidExprClass:
    return addressOfTypeInfo(cast<CXXTypeidExpr>(E));
  default:
    return F.unsupported(E->containsErrors()
                             ? Twine("code that does not compile")
                             : Twine("an expression of the kind ") +
                                   E->getStmtClassName());
  }
}

} // namespace wakeproof::lower
