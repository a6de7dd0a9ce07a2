#include "analyzer/lower/Scalars.h"

#include "analyzer/lower/FunctionLowering.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

int64_t toWord(const llvm::APSInt &Value) {
  return Value.extOrTrunc(64).getSExtValue();
}

/// See ir::RealOp.
constexpr int64_t LargestReal = 0x7fefffffffffffff;

/// Whether \p E reads memory as another scalar type than it has.
bool isPunned(const Expr *E, const ASTContext &Context) {
  E = E->IgnoreParens();
  const Expr *Pointer = nullptr;
  if (const auto *Dereference = dyn_cast<UnaryOperator>(E);
      Dereference && Dereference->getOpcode() == UO_Deref)
    Pointer = Dereference->getSubExpr();
  else if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(E))
    Pointer = Subscript->getBase();
  const auto *Cast =
      Pointer ? dyn_cast<CastExpr>(Pointer->IgnoreParens()) : nullptr;
  if (!Cast || Cast->getCastKind() != CK_BitCast)
    return false;
  const QualType Real = Cast->getSubExpr()->getType()->getPointeeType();
  return !Real.isNull() && Real->isRealType() && E->getType()->isRealType() &&
         (Context.getTypeSize(Real) != Context.getTypeSize(E->getType()) ||
          Real->isFloatingType() != E->getType()->isFloatingType());
}

} // namespace

const Expr *wrappedExpression(const Expr *E) {
  switch (E->getStmtClass()) {
  case Stmt::ParenExprClass:
    return cast<ParenExpr>(E)->getSubExpr();
  case Stmt::ExprWithCleanupsClass:
  case Stmt::ConstantExprClass:
    return cast<FullExpr>(E)->getSubExpr();
  case Stmt::CXXBindTemporaryExprClass:
    return cast<CXXBindTemporaryExpr>(E)->getSubExpr();
  case Stmt::SubstNonTypeTemplateParmExprClass:
    return cast<SubstNonTypeTemplateParmExpr>(E)->getReplacement();
  case Stmt::CXXRewrittenBinaryOperatorClass:
    return cast<CXXRewrittenBinaryOperator>(E)->getSemanticForm();
  case Stmt::GenericSelectionExprClass:
    return cast<GenericSelectionExpr>(E)->getResultExpr();
  case Stmt::ChooseExprClass:
    return cast<ChooseExpr>(E)->getChosenSubExpr();
  case Stmt::PackIndexingExprClass:
    return cast<PackIndexingExpr>(E)->getSelectedExpr();
  case Stmt::UnaryOperatorClass: {
    const auto *Unary = cast<UnaryOperator>(E);
    return Unary->getOpcode() == UO_Extension ? Unary->getSubExpr() : nullptr;
  }
  case Stmt::InitListExprClass: {
    const auto *List = cast<InitListExpr>(E);
    if (!List->isSemanticForm())
      return List->getSemanticForm();
    return List->getNumInits() == 1 && List->getInit(0) &&
                   (List->isGLValue() || List->isTransparent())
               ? List->getInit(0)
               : nullptr;
  }
  default:
    return nullptr;
  }
}

std::optional<Operand> ScalarLowering::forwardToOperand(
    const Expr *E, llvm::function_ref<Operand(const Expr *)> Part) {
  if (const Expr *Inner = wrappedExpression(E))
    return Part(Inner);
  if (const auto *Conditional = dyn_cast<AbstractConditionalOperator>(E))
    return lowerConditional(Conditional, Part);
  if (const auto *Comma = dyn_cast<BinaryOperator>(E);
      Comma && Comma->isCommaOp()) {
    discard(Comma->getLHS());
    return Part(Comma->getRHS());
  }
  if (const auto *Default = dyn_cast<CXXDefaultArgExpr>(E)) {
    const llvm::SaveAndRestore AtCall(F.KeepsLocation, true);
    return Part(Default->getExpr());
  }
  if (const auto *Default = dyn_cast<CXXDefaultInitExpr>(E)) {
    const llvm::SaveAndRestore Object(F.Frame.This,
                                      F.Frame.Aggregate.value_or(F.Frame.This));
    return Part(Default->getExpr());
  }
  if (const auto *Block = dyn_cast<StmtExpr>(E)) {
    Operand Result;
    F.Statements.block(Block->getSubStmt(), [&](const Expr *Last) {
      if (E->getType()->isVoidType())
        discard(Last);
      else
        Result = Part(Last);
    });
    return Result;
  }
  if (const auto *Throw = dyn_cast<CXXThrowExpr>(E)) {
    F.Exceptions.lowerThrow(Throw);
    return integer(0);
  }
  return std::nullopt;
}

Operand ScalarLowering::lowerConditional(
    const AbstractConditionalOperator *E,
    llvm::function_ref<Operand(const Expr *)> Part) {
  if (const auto *Short = dyn_cast<BinaryConditionalOperator>(E))
    F.Frame.bind(Short->getOpaqueValue(), evaluate(Short->getCommon()));
  const ir::Reg Result = Code.newReg();
  const Label Then = Code.newLabel();
  const Label Else = Code.newLabel();
  const Label End = Code.newLabel();
  const bool HasValue = !E->getType()->isVoidType() &&
                        (E->isGLValue() || !isAggregate(E->getType()));
  const auto Arm = [&](Label Start, const Expr *Chosen) {
    Code.place(Start);
    if (!Code.isReachable())
      return;
    const Operand Value = Part(Chosen);
    if (HasValue)
      Code.copy(Result, Value);
    Code.jump(End);
  };
  F.Cleanups.conditionally([&] {
    F.Operators.branchOn(E->getCond(), Then, Else);
    Arm(Then, E->getTrueExpr());
    Arm(Else, E->getFalseExpr());
  });
  Code.place(End);
  return HasValue ? Operand::reg(Result) : integer(0);
}

Operand ScalarLowering::placeholder(const OpaqueValueExpr *E) {
  if (const auto Bound = F.Frame.Placeholders.find(E);
      Bound != F.Frame.Placeholders.end())
    return Bound->second;
  if (E->getSourceExpr())
    return evaluate(E->getSourceExpr());
  return F.Frame.Caught ? *F.Frame.Caught
                        : F.unsupported("a value that the compiler made up");
}

Operand ScalarLowering::evaluate(const Expr *E) {
  return E->isGLValue() || isAggregate(E->getType()) ? F.Addresses.address(E)
                                                     : value(E);
}

void ScalarLowering::discard(const Expr *E) { evaluate(E); }

std::optional<Operand> ScalarLowering::fold(const Expr *E) {
  Expr::EvalResult Result;
  if (E->isValueDependent() || E->containsErrors() ||
      !E->getType()->isIntegralOrEnumerationType() ||
      !E->EvaluateAsInt(Result, Context))
    return std::nullopt;
  return integer(toWord(Result.Val.getInt()));
}

std::optional<Operand> ScalarLowering::lowerRealConstant(const Expr *E) {
  llvm::APFloat Value(0.0);
  if (!E->getType()->isRealFloatingType() || E->isValueDependent() ||
      E->containsErrors() || !E->EvaluateAsFloat(Value, Context))
    return std::nullopt;
  bool IsRounded = false;
  Value.convert(llvm::APFloat::IEEEdouble(), llvm::APFloat::rmTowardZero,
                &IsRounded);
  if (IsRounded || Value.isNaN())
    return F.lost("floating point");
  const int64_t Magnitude = llvm::abs(Value).bitcastToAPInt().getSExtValue();
  return integer(Value.isNegative() ? -Magnitude : Magnitude);
}

Operand ScalarLowering::read(const Expr *E) {
  const QualType Type = E->getType();
  if (Type.isConstQualified() &&
      isa<DeclRefExpr, MemberExpr>(E->IgnoreParens()))
    if (const auto Constant = fold(E))
      return *Constant;
  if (const auto Value = F.Stubs.readStandardStream(E))
    return *Value;
  const Operand Address = F.Addresses.address(E);
  if (Type->isNullPtrType())
    return integer(0);
  if (isPunned(E, Context))
    return F.lost("memory that is read as another type");
  const LocationScope Here(F, E);
  return F.Memory.load(Address, Type);
}

Operand ScalarLowering::value(const Expr *E) {
  if (E->isGLValue())
    return E->getType()->isFunctionType() ? F.Addresses.address(E) : read(E);
  const LocationScope Here(F, E);
  if (const auto *Constant = dyn_cast<ConstantExpr>(E);
      Constant && Constant->getResultAPValueKind() == APValue::Int)
    return integer(toWord(Constant->getResultAsAPSInt()));
  if (const auto Constant = lowerRealConstant(E))
    return *Constant;
  if (const auto Result =
          forwardToOperand(E, [&](const Expr *P) { return value(P); }))
    return *Result;
  if (const auto *Cast = dyn_cast<CastExpr>(E))
    return castValue(Cast);
  if (const auto *Binary = dyn_cast<BinaryOperator>(E))
    return F.Operators.binary(Binary);
  if (const auto *Call = dyn_cast<CallExpr>(E)) {
    const FunctionDecl *Callee = Call->getDirectCallee();
    if (Callee && (Callee->isConstexpr() || Callee->getBuiltinID() != 0))
      if (const auto Constant = fold(E))
        return *Constant;
    return F.Calls.call(Call);
  }

  switch (E->getStmtClass()) {
  case Stmt::UnaryOperatorClass:
    return F.Operators.unary(cast<UnaryOperator>(E));
  case Stmt::CXXThisExprClass:
    return F.Frame.This;
  case Stmt::OpaqueValueExprClass:
    return placeholder(cast<OpaqueValueExpr>(E));
  case Stmt::ArrayInitIndexExprClass:
    return F.Frame.ArrayIndex;
  case Stmt::CXXNullPtrLiteralExprClass:
  case Stmt::GNUNullExprClass:
  case Stmt::CXXScalarValueInitExprClass:
  case Stmt::ImplicitValueInitExprClass:
    return integer(0);
  case Stmt::InitListExprClass: {
    const auto *List = cast<InitListExpr>(E);
    Operand Result;
    for (const Expr *Init : List->inits())
      Result = value(Init);
    return List->getNumInits() > 1 ? F.lost("a vector") : Result;
  }
  case Stmt::MemberExprClass: {
    const auto *Member = cast<MemberExpr>(E);
    if (const auto *Constant =
            dyn_cast<EnumConstantDecl>(Member->getMemberDecl())) {
      discard(Member->getBase());
      return integer(toWord(Constant->getInitVal()));
    }
    return F.Memory.load(F.Addresses.addressOfMember(Member));
  }
  case Stmt::DeclRefExprClass:
    // In C, the name of a function is no lvalue.
    if (const auto *Function =
            dyn_cast<FunctionDecl>(cast<DeclRefExpr>(E)->getDecl()))
      return Unit.function(Function);
    break;
  case Stmt::CompoundLiteralExprClass:
    return value(cast<CompoundLiteralExpr>(E)->getInitializer());
  case Stmt::CXXNewExprClass:
    return F.Objects.lowerNew(cast<CXXNewExpr>(E));
  case Stmt::CXXDeleteExprClass:
    F.Objects.lowerDelete(cast<CXXDeleteExpr>(E));
    return integer(0);
  case Stmt::AtomicExprClass:
    return F.Atomics.lowerAtomic(cast<AtomicExpr>(E));
  case Stmt::VAArgExprClass:
    return F.Variadics.nextArgument(cast<VAArgExpr>(E));
  case Stmt::SourceLocExprClass:
    if (E->getType()->isPointerType()) {
      const Operand Place = F.Memory.allocate("");
      F.Memory.havoc(Place);
      return Place;
    }
    break;
  default:
    break;
  }
  if (const auto Constant = fold(E))
    return *Constant;
  if (E->containsErrors())
    return F.unsupported("code that does not compile");
  if (E->HasSideEffects(Context))
    return F.unsupported(Twine("an expression of the kind ") +
                         E->getStmtClassName());
  return F.lost(isOpaqueScalar(E->getType()) ? "floating point"
                                             : "an unusual expression");
}

bool isFollowedReal(QualType Type) {
  return Type->isSpecificBuiltinType(BuiltinType::Double) ||
         Type->isSpecificBuiltinType(BuiltinType::Float);
}

Operand ScalarLowering::real(ir::RealOp Operator, ArrayRef<Operand> Args,
                             QualType Type) {
  const Operand Exact = Code.compute(Op::Real, Args, modeOf(Operator));
  if (Operator == ir::RealOp::ToSingle ||
      !Type->isSpecificBuiltinType(BuiltinType::Float))
    return Exact;
  return real(ir::RealOp::ToSingle, Exact, Type);
}

Operand ScalarLowering::convert(Operand Value, QualType From, QualType To) {
  From = From.getAtomicUnqualifiedType();
  To = To.getAtomicUnqualifiedType();
  if (From->isRealFloatingType() && To->isBooleanType())
    return Code.binary(BinaryOp::Ne, Value, integer(0));
  if (From->isRealFloatingType() && To->isRealFloatingType() &&
      Context.getFloatingTypeOrder(From, To) <= 0)
    return Value;
  if (isFollowedReal(To) && isFollowedReal(From))
    return real(ir::RealOp::ToSingle, Value, To);
  if (isFollowedReal(To) && From->isIntegralOrEnumerationType())
    return real(From->isSignedIntegerOrEnumerationType()
                    ? ir::RealOp::FromSigned
                    : ir::RealOp::FromUnsigned,
                Value, To);
  if (isFollowedReal(From) && To->isIntegralOrEnumerationType())
    return real(ir::RealOp::ToInteger, Value, To);
  if (isOpaqueScalar(From) || isOpaqueScalar(To))
    return F.lost("floating point");
  if (!To->isIntegralOrEnumerationType() || From->isBooleanType())
    return Value;
  if (To->isBooleanType())
    return Code.binary(BinaryOp::Ne, Value, integer(0));
  const unsigned Bits = Context.getIntWidth(To);
  const bool IsSigned = To->isSignedIntegerOrEnumerationType();
  if (From->isIntegralOrEnumerationType()) {
    const unsigned FromBits = Context.getIntWidth(From);
    const bool Fits = From->isSignedIntegerOrEnumerationType() == IsSigned
                          ? FromBits <= Bits
                          : IsSigned && FromBits < Bits;
    if (Fits)
      return Value;
  }
  return Code.wrap(Value, Bits, IsSigned);
}

Operand ScalarLowering::input(QualType Type, const Twine &Source) {
  if (Type->isRealFloatingType())
    return Code.compute(Op::Input,
                        {integer(-LargestReal), integer(LargestReal)},
                        modeOf(ir::InputKind::Number), Unit.intern(Source));
  const unsigned Bits = std::min(Context.getIntWidth(Type), 64U);
  const bool IsSigned = Type->isSignedIntegerOrEnumerationType();
  int64_t Low = IsSigned ? llvm::minIntN(Bits) : 0;
  int64_t High =
      IsSigned || Bits == 64 ? llvm::maxIntN(Bits) : llvm::maxUIntN(Bits);
  const auto *Enum = dyn_cast_or_null<EnumDecl>(Type->getAsTagDecl());
  if (Enum && !Enum->enumerators().empty()) {
    std::swap(Low, High);
    for (const EnumConstantDecl *Constant : Enum->enumerators()) {
      Low = std::min(Low, toWord(Constant->getInitVal()));
      High = std::max(High, toWord(Constant->getInitVal()));
    }
  }
  return Code.compute(Op::Input, {integer(Low), integer(High)},
                      modeOf(ir::InputKind::Number), Unit.intern(Source));
}

Operand ScalarLowering::dynamicCast(const CXXDynamicCastExpr *E) {
  const Operand Object = evaluate(E->getSubExpr());
  const QualType Target =
      E->isGLValue() ? E->getType() : E->getType()->getPointeeType();
  if (Target->isVoidType())
    return Object;
  const ir::Reg Result = Code.newReg();
  Code.copy(Result, integer(0));
  Code.when(Object, [&] {
    const Operand Class = F.Memory.load(F.Memory.dynamicClassField(Object));
    Code.when(Code.compute(Op::IsA, {Class, Unit.classOf(Target)}),
              [&] { Code.copy(Result, Object); });
  });
  if (E->isGLValue())
    Code.when(Code.binary(BinaryOp::Eq, Operand::reg(Result), integer(0)), [&] {
      F.Exceptions.raise(F.Exceptions.makeStandard("std::bad_cast"));
    });
  return Operand::reg(Result);
}

Operand ScalarLowering::castValue(const CastExpr *E) {
  const Expr *Source = E->getSubExpr();
  switch (E->getCastKind()) {
  case CK_ArrayToPointerDecay:
    return F.Memory.elements(F.Addresses.address(Source));
  case CK_FunctionToPointerDecay:
  case CK_BuiltinFnToFnPtr:
    return evaluate(Source);
  case CK_NullToPointer:
  case CK_NullToMemberPointer:
  case CK_ToVoid:
    discard(Source);
    return integer(0);
  case CK_IntegralToPointer:
    return F.Reinterpretation.castAddress(
        Code.compute(Op::Copy, value(Source), ir::ToAddress), Context.VoidTy,
        E->getType()->getPointeeType());
  case CK_BitCast:
    if (stepsBackToHeader(E))
      return F.unsupported("a step back in bytes to an object's start");
    if (Source->getType()->isPointerType() && E->getType()->isPointerType()) {
      // A way through a pointer to void hides nothing.
      const Expr *Typed = Source->getType()->isVoidPointerType()
                              ? typedPointer(Source)
                              : Source;
      return F.Reinterpretation.castAddress(value(Source),
                                            Typed->getType()->getPointeeType(),
                                            E->getType()->getPointeeType());
    }
    return convert(value(Source), Source->getType(), E->getType());
  case CK_Dynamic:
    return dynamicCast(cast<CXXDynamicCastExpr>(E));
  case CK_LValueToRValueBitCast:
    if (isAggregate(Source->getType())) {
      discard(Source);
      return F.lost("a bit cast");
    }
    return convert(value(Source), Source->getType(), E->getType());
  case CK_LValueToRValue:
  case CK_NoOp:
  case CK_UserDefinedConversion:
  case CK_AtomicToNonAtomic:
  case CK_NonAtomicToAtomic:
    return value(Source);
  default:
    return convert(value(Source), Source->getType(), E->getType());
  }
}

} // namespace wakeproof::lower
