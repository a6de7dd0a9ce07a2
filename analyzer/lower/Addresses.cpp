/// \file
/// Lowers expressions to the address of what they denote.

#include "analyzer/lower/FunctionLowering.h"

#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace wakeproof::lower {

Operand FunctionLowering::objectOf(const Expr *Base) {
  return Base->getType()->isPointerType() ? value(Base) : address(Base);
}

Operand FunctionLowering::temporary(const Expr *E, const Twine &Name) {
  const QualType Type = E->getType();
  const std::string Given = Name.str();
  const Operand Address =
      allocate(Given.empty() ? Unit.Naming.displayName(Type) : Given);
  initialize(Address, Type, E);
  const At Here(*this, E);
  destroyLater(Address, Type);
  return Address;
}

Operand FunctionLowering::materialize(const MaterializeTemporaryExpr *E) {
  const Expr *Init = E->getSubExpr();
  const auto *Owner = dyn_cast_or_null<VarDecl>(E->getExtendingDecl());
  if (!Owner)
    return temporary(Init);
  const QualType Type = Init->getType();
  const Operand Address = allocate(Owner->getName());
  initialize(Address, Type, Init);
  if (Owner->hasGlobalStorage())
    destroyAtExit(Address, Type, Owner);
  else if (Unit.Types.needsDestruction(Type))
    Extended.push_back(destruction(Address, Type));
  return Address;
}

Operand FunctionLowering::addressOfDecl(const ValueDecl *D) {
  if (const auto Local = Locals.find(D); Local != Locals.end())
    return Local->second;
  if (const FieldDecl *Capture = Captures.lookup(D)) {
    const Operand Address = field(Self, Capture);
    return Capture->getType()->isReferenceType() ? load(Address) : Address;
  }
  if (const auto *Function = dyn_cast<FunctionDecl>(D))
    return Unit.function(Function);
  if (const auto *Binding = dyn_cast<BindingDecl>(D))
    return address(Binding->getBinding());
  if (const auto *Variable = dyn_cast<VarDecl>(D)) {
    if (Variable->hasGlobalStorage())
      return addressOfGlobal(Variable);
    // A lambda can use a constant of its function without capturing it.
    if (const Expr *Init = Variable->getInit())
      return Variable->getType()->isReferenceType()
                 ? address(Init)
                 : temporary(Init, Variable->getName());
  }
  const Operand Object = allocate(identifierOf(D));
  if (const auto *Argument = dyn_cast<TemplateParamObjectDecl>(D))
    storeConstant(Object, Argument->getValue(), D->getType());
  else
    havoc(Object);
  return Object;
}

Operand FunctionLowering::addressOfMember(const MemberExpr *E) {
  const auto *Field = dyn_cast<FieldDecl>(E->getMemberDecl());
  if (!Field) {
    discard(E->getBase());
    return addressOfDecl(E->getMemberDecl());
  }
  const Operand Object = objectOf(E->getBase());
  const QualType Class = typeOf(Field->getParent());
  if (Unit.Models.modelOf(Class))
    return unsupported("a use of the internals of '" +
                       Unit.Naming.displayName(Class) + "'");
  if (Field->getParent()->isUnion())
    Unions[E] = Object;
  const Operand Address = field(Object, Field);
  return Field->getType()->isReferenceType() ? load(Address) : Address;
}

Operand FunctionLowering::addressOfCast(const CastExpr *E) {
  if (E->getCastKind() == CK_Dynamic)
    return dynamicCast(cast<CXXDynamicCastExpr>(E));
  return address(E->getSubExpr());
}

Operand FunctionLowering::addressOfTypeInfo(const CXXTypeidExpr *E) {
  const Operand Info = allocate("typeid");
  // The model's fields are the class and its name.
  const auto Fields = Unit.Types.allFields(E->getType());
  if (!Unit.Models.modelOf(E->getType())) {
    unsupported("this library's std::type_info");
    return Info;
  }
  if (E->isPotentiallyEvaluated()) {
    const Operand Object = address(E->getExprOperand());
    const Operand Class = load(dynamicClassField(Object));
    store(field(Info, Fields[0]), Class);
    const Operand Name = lost("the name of a dynamic type");
    store(field(Info, Fields[1]), Name);
    return Info;
  }
  const QualType Type = E->isTypeOperand() ? E->getTypeOperand(Context)
                                           : E->getExprOperand()->getType();
  store(field(Info, Fields[0]), Unit.classOf(Type));
  store(field(Info, Fields[1]),
        Operand::literal(Unit.intern(Unit.Naming.linkName(Type))));
  return Info;
}

Operand FunctionLowering::address(const Expr *E) {
  const At Here(*this, E);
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
      return placeholder(Opaque);
    return E->getType()->isVoidType() ? value(E) : temporary(E);
  }
  if (const auto Result = select(E, [&](const Expr *P) { return address(P); }))
    return *Result;
  if (const auto *Cast = dyn_cast<CastExpr>(E))
    return addressOfCast(Cast);
  if (const auto *Call = dyn_cast<CallExpr>(E))
    return call(Call);
  if (const auto *Binary = dyn_cast<BinaryOperator>(E)) {
    if (Binary->isAssignmentOp())
      return assign(Binary).Address;
    const Operand Object = objectOf(Binary->getLHS());
    return Code.call(value(Binary->getRHS()), Object);
  }

  switch (E->getStmtClass()) {
  case Stmt::DeclRefExprClass:
    return addressOfDecl(cast<DeclRefExpr>(E)->getDecl());
  case Stmt::MemberExprClass:
    return addressOfMember(cast<MemberExpr>(E));
  case Stmt::UnaryOperatorClass: {
    const auto *Unary = cast<UnaryOperator>(E);
    if (Unary->getOpcode() == UO_Deref)
      return value(Unary->getSubExpr());
    if (Unary->isIncrementDecrementOp())
      return increment(Unary).Address;
    return address(Unary->getSubExpr());
  }
  case Stmt::ArraySubscriptExprClass: {
    const auto *Subscript = cast<ArraySubscriptExpr>(E);
    const Expr *Base = Subscript->getBase();
    const Operand First = Base->getType()->isArrayType()
                              ? elements(address(Base))
                              : objectOf(Base);
    const Operand Index = value(Subscript->getIdx());
    if (!Base->getType()->isVectorType())
      return Code.offset(First, Index);
    // A vector is one cell, whose value is not followed.
    store(First, lost("a vector"));
    return First;
  }
  case Stmt::ExtVectorElementExprClass:
    return objectOf(cast<ExtVectorElementExpr>(E)->getBase());
  case Stmt::MaterializeTemporaryExprClass:
    return materialize(cast<MaterializeTemporaryExpr>(E));
  case Stmt::OpaqueValueExprClass:
    return placeholder(cast<OpaqueValueExpr>(E));
  case Stmt::CompoundLiteralExprClass: {
    const Operand Address = allocate("");
    initialize(Address, E->getType(),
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
    const Operand Address = allocate("");
    construct(Address, E);
    return Address;
  }
  case Stmt::CXXTypeidExprClass:
    return addressOfTypeInfo(cast<CXXTypeidExpr>(E));
  default:
    return unsupported(E->containsErrors()
                           ? Twine("code that does not compile")
                           : Twine("an expression of the kind ") +
                                 E->getStmtClassName());
  }
}

} // namespace wakeproof::lower
