#include "analyzer/lower/Locals.h"

#include "analyzer/lower/FunctionLowering.h"
#include "analyzer/lower/UnsetLocals.h"

#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

const Stmt *withoutLabels(const Stmt *S) {
  if (const auto *Case = dyn_cast<SwitchCase>(S))
    return withoutLabels(Case->getSubStmt());
  if (const auto *Labelled = dyn_cast<LabelStmt>(S))
    return withoutLabels(Labelled->getSubStmt());
  return S;
}

/// C++ lets a jump pass only a declaration that initializes nothing.
bool canBeBypassed(const VarDecl *Variable) {
  const auto *Construction =
      dyn_cast_or_null<CXXConstructExpr>(Variable->getInit());
  return Variable->hasLocalStorage() && !Variable->isNRVOVariable() &&
         (!Variable->getASTContext().getLangOpts().CPlusPlus ||
          !Variable->hasInit() ||
          (Construction && Construction->getConstructor()->isTrivial()));
}

} // namespace

void LocalVariables::bindParameters() {
  for (const auto [Index, Param] :
       llvm::enumerate(F.Frame.Current->parameters())) {
    Operand Address = F.Frame.parameter(Index);
    if (!Param->getType()->isReferenceType() &&
        !isAggregate(Param->getType())) {
      Address = F.Memory.allocate(Param->getName());
      F.Memory.store(Address, F.Frame.parameter(Index));
    }
    Addresses[Param] = Address;
  }
  if (!isLambdaCallOperator(F.Frame.Current))
    return;
  if (F.Frame.Current->hasCXXExplicitFunctionObjectParameter())
    F.Frame.Self = F.Frame.parameter(0);
  FieldDecl *ThisCapture = nullptr;
  cast<CXXMethodDecl>(F.Frame.Current)
      ->getParent()
      ->getCaptureFields(Captures, ThisCapture);
  if (ThisCapture) {
    F.Frame.This = F.Memory.field(F.Frame.Self, ThisCapture);
    if (ThisCapture->getType()->isPointerType())
      F.Frame.This = F.Memory.load(F.Frame.This);
  }
}

void LocalVariables::allocateBypassed(const Stmt *S) {
  if (!S || (isa<Expr>(S) && !isa<StmtExpr>(S)))
    return;
  if (const auto *Block = dyn_cast<CompoundStmt>(S)) {
    bool LabelFollows = false;
    for (const Stmt *Child : llvm::reverse(Block->body())) {
      const auto *Declaration = dyn_cast<DeclStmt>(withoutLabels(Child));
      if (Declaration && LabelFollows)
        for (const Decl *D : Declaration->decls())
          if (const auto *Variable = dyn_cast<VarDecl>(D);
              Variable && canBeBypassed(Variable)) {
            Bypassed.insert(Variable);
            Addresses[Variable] = F.Memory.allocate(Variable->getName());
          }
      LabelFollows = LabelFollows || hasLabel(Child);
    }
  }
  for (const Stmt *Child : S->children())
    allocateBypassed(Child);
}

void LocalVariables::declare(const VarDecl *Variable) {
  F.moveTo(Variable->getLocation());
  if (const CXXRecordDecl *Closure = Variable->getType()->getAsCXXRecordDecl();
      Closure && Closure->isLambda() && !Unit.Origin.isLibrary(Variable))
    Unit.Naming.nameLambda(Closure, Variable->getName());
  if (Variable->isStaticLocal())
    F.Globals.initializeOnce(Variable);
  else if (Variable->hasLocalStorage())
    declareLocal(Variable);
  if (const auto *Decomposition = dyn_cast<DecompositionDecl>(Variable))
    for (const BindingDecl *Binding : Decomposition->bindings())
      if (const VarDecl *Holder = Binding->getHoldingVar())
        declare(Holder);
}

void LocalVariables::leaveUnset(const VarDecl *Variable, Operand Address) {
  const QualType Type = Variable->getType();
  if (!Type->isScalarType() || Variable->isExceptionVariable() ||
      !F.Frame.Current || Unit.Origin.isLibrary(F.Frame.Current))
    return;
  if (!Unset)
    Unset = findUnsetLocals(F.Frame.Current);
  if (!Unset->contains(Variable))
    return;
  const std::string Name = "the unset '" + Variable->getNameAsString() + "'";
  F.Memory.store(Address, Type->isIntegralOrEnumerationType()
                              ? F.Scalars.input(Type, Name)
                              : F.lost(Name));
}

void LocalVariables::declareLocal(const VarDecl *Variable) {
  const QualType Type = Variable->getType();
  const Expr *Init = Variable->getInit();
  const size_t Depth = F.Cleanups.depth();
  if (Type->isReferenceType()) {
    F.Cleanups.fullExpression([&] {
      const Operand Referent = Init ? F.Addresses.address(Init) : integer(0);
      Addresses[Variable] = Referent;
    });
  } else {
    if (Variable->isNRVOVariable() && isAggregate(Type))
      Addresses[Variable] = F.Frame.ResultAddress;
    else if (!Bypassed.contains(Variable))
      Addresses[Variable] = F.Memory.allocate(Variable->getName());
    else if (Init && isAggregate(Type))
      F.Memory.clear(Addresses[Variable], Type);
    const Operand Address = Addresses[Variable];
    if (Init)
      F.Cleanups.fullExpression(
          [&] { F.Objects.initialize(Address, Type, Init); });
    else
      leaveUnset(Variable, Address);
    F.Cleanups.destroyLater(Address, Type, Variable);
    if (const auto *Attribute = Variable->getAttr<CleanupAttr>())
      F.Cleanups.push([this, Attribute, Address] {
        F.Calls.callDirect(Attribute->getFunctionDecl(), {Address});
      });
  }
  // As in a debugger, destructors run at the closing brace.
  F.Cleanups.locateAtEndOfScope(Depth);
}

std::optional<Operand> LocalVariables::addressOf(const ValueDecl *D) {
  if (const auto Local = Addresses.find(D); Local != Addresses.end())
    return Local->second;
  const FieldDecl *Capture = Captures.lookup(D);
  if (!Capture)
    return std::nullopt;
  const Operand Address = F.Memory.field(F.Frame.Self, Capture);
  return Capture->getType()->isReferenceType() ? F.Memory.load(Address)
                                               : Address;
}

} // namespace wakeproof::lower
