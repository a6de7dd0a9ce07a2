#include "analyzer/lower/ClientsBuilder.h"

#include "analyzer/lower/ClientsTemplates.h"
#include "analyzer/lower/FunctionFlags.h"

#include "clang/AST/Attr.h"
#include "clang/AST/DeclFriend.h"

using namespace clang;

namespace wakeproof::lower {

bool isForClients(const FunctionDecl *Function) {
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Function);
      Method && (isa<CXXConstructorDecl, CXXDestructorDecl>(Method) ||
                 Method->isCopyAssignmentOperator() ||
                 Method->isMoveAssignmentOperator() ||
                 Method->getRefQualifier() == RQ_RValue))
    return false;
  return !Function->isDeleted() && !Function->isImplicit() &&
         !Function->isMain() && !Function->isConsteval() &&
         !Function->hasAttr<RequiresCapabilityAttr>() &&
         !llvm::is_contained({OO_New, OO_Array_New, OO_Delete, OO_Array_Delete},
                             Function->getOverloadedOperator());
}

static bool refersTo(QualType Type, const CXXRecordDecl *Class) {
  return Class && !Type->isRValueReferenceType() &&
         declaresSameEntity(Type->getPointeeCXXRecordDecl(), Class);
}

bool sharesItself(const CXXRecordDecl *Class) {
  return llvm::any_of(Class->bases(), [](const CXXBaseSpecifier &Specifier) {
    const CXXRecordDecl *Base = Specifier.getType()->getAsCXXRecordDecl();
    return identifierOf(Base) == "enable_shared_from_this" ||
           sharesItself(Base);
  });
}

static bool isOwnerOf(QualType Type, const CXXRecordDecl *Class) {
  const auto *Owner = dyn_cast_or_null<ClassTemplateSpecializationDecl>(
      Type->getAsCXXRecordDecl());
  return Owner && Owner->isInStdNamespace() &&
         (Owner->getName() == "unique_ptr" ||
          Owner->getName() == "shared_ptr") &&
         declaresSameEntity(
             Owner->getTemplateArgs()[0].getAsType()->getAsCXXRecordDecl(),
             Class);
}

/// Whether \p Function is a static member that hands out an instance.
static bool isFactoryOf(const FunctionDecl *Function,
                        const CXXRecordDecl *Class) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  const QualType Type = Function->getReturnType();
  return Method && Method->isStatic() && Method->getAccess() == AS_public &&
         (refersTo(Type, Class) || isOwnerOf(Type, Class) ||
          declaresSameEntity(Type->getAsCXXRecordDecl(), Class));
}

/// Where an instance remembers the smart pointer that the client holds.
static constexpr llvm::StringLiteral ClientOwnerField = "client::owner.";

Symbol ClientBuilder::wrap(const Twine &Name, const NamedDecl *Callee,
                           unsigned NumParams, UnitLowering::Body Lower,
                           uint32_t Flags) {
  return Unit
      .synthesize({(LinkName + ".client." + Name).str(),
                   Callee ? Unit.Naming.displayName(Callee) : "",
                   Callee ? Callee->getLocation() : SourceLocation(), NumParams,
                   SyntheticFlags | Flags},
                  std::move(Lower))
      .Value;
}

void ClientBuilder::addConstructor(const Twine &Name, const NamedDecl *Origin,
                                   Recipe Make) {
  if (!Make)
    return;
  const std::string Shown = Unit.Naming.displayName(typeOf(Class));
  addMaker(Name, Origin, [=, Class = Class](FunctionLowering &F) {
    const Operand Instance = F.Memory.allocate(Shown);
    Make(F, Instance);
    if (sharesItself(Class))
      F.Calls.callRuntime(
          "__wakeproof__share",
          {Instance, F.Unit.destroyer(typeOf(Class), Class->getLocation())});
    return Instance;
  });
}

void ClientBuilder::addMaker(const Twine &Name, const NamedDecl *Origin,
                             ArgumentRecipe Make) {
  Result.Constructors.push_back(wrap(Name, Origin, 0, [=](FunctionLowering &F) {
    F.Exceptions.catchAll([&] {
      Operand Instance;
      F.Cleanups.fullExpression([&] { Instance = Make(F); });
      F.Code.when(Instance, [&] { F.Code.emit(Op::Return, Instance); });
    });
    // The class has refused these arguments.
    F.Code.emit(Op::Exit, {}, modeOf(ir::ExitKind::Normal));
  }));
}

void ClientBuilder::addConstructors() {
  ArgumentMaker Maker(Unit, Class, ArgumentMaker::ForConstructor);
  for (const CXXConstructorDecl *Constructor : usableConstructors(Unit, Class))
    addConstructor(Unit.Naming.linkName(Constructor), Constructor,
                   Maker.construction(Constructor));
  if (Result.Constructors.empty())
    addConstructor("new", Class, Maker.defaultValue(typeOf(Class)));
}

void ClientBuilder::addFactories() {
  ArgumentMaker Maker(Unit, Class, ArgumentMaker::ForConstructor);
  for (const CXXMethodDecl *Factory : llvm::to_vector(Class->methods())) {
    if (!isForClients(Factory) || !Factory->isStatic() ||
        !tryInstantiate(Unit, Factory) || !isFactoryOf(Factory, Class))
      continue;
    const QualType Type = Factory->getReturnType();
    const auto Arguments = Maker.arguments(Factory);
    if (!Arguments || (isAggregate(Type) && !tryCompleteType(Unit, Type)) ||
        (!Made.isNull() && !Unit.Context.hasSameType(Made, Type)))
      continue;
    Made = Type;
    const auto Make = [=, Class = Class](FunctionLowering &F) {
      Operands Args;
      if (isAggregate(Type))
        Args.push_back(
            F.Memory.allocate(F.Unit.Naming.displayName(typeOf(Class))));
      for (const ArgumentRecipe &Argument : *Arguments)
        Args.push_back(Argument(F));
      const Operand Returned = F.Calls.callDirect(Factory, Args);
      if (!isOwnerOf(Type, Class))
        return isAggregate(Type) ? Args.front() : Returned;
      const Operand Instance = F.Memory.load(
          F.Memory.field(Args.front(), F.Unit.Types.allFields(Type).front()));
      F.Code.when(Instance, [&] {
        F.Memory.store(F.Memory.hiddenField(Instance, ClientOwnerField),
                       Args.front());
      });
      return Instance;
    };
    addMaker(Unit.Naming.linkName(Factory) + ".new", Factory, Make);
  }
}

void ClientBuilder::addNoInstance() {
  HasInstance = false;
  Result.Constructors.push_back(wrap(
      "new", nullptr, 0, [](auto &F) { F.Code.emit(Op::Return, integer(0)); }));
}

void ClientBuilder::addDestructor() {
  const QualType Type = typeOf(Class);
  const CXXDestructorDecl *Destructor = Class->getDestructor();
  const Operand Instance = Operand::reg(0);
  UnitLowering::Body End;
  if (!HasInstance || !Unit.Types.needsDestruction(Type))
    return;
  if (isBorrowed())
    End = [](auto &F) { F.Calls.callRuntime("__wakeproof_run_at_exit", {}); };
  else if (!Made.isNull() && isOwnerOf(Made, Class))
    End = [=, Owner = Made](FunctionLowering &F) {
      F.Memory.destroy(
          F.Memory.load(F.Memory.hiddenField(Instance, ClientOwnerField)),
          Owner);
    };
  else if (Destructor &&
           (Destructor->getAccess() != AS_public || Destructor->isDeleted()))
    return;
  else if (Made.isNull() && sharesItself(Class))
    End = [=](auto &F) {
      F.Calls.callRuntime("__wakeproof__unshare", Instance);
    };
  else
    End = [=](FunctionLowering &F) { F.Memory.destroy(Instance, Type); };
  const NamedDecl *Origin = Destructor;
  // A class with a private destructor is its own owner.
  const bool HasOwner = Destructor && isInternal(Destructor) &&
                        Destructor->isUsed() &&
                        Destructor->getAccess() != AS_private;
  Result.Destructor = wrap(
      "delete", Origin ? Origin : Class, 1,
      [End](FunctionLowering &F) { F.Exceptions.catchAll([&] { End(F); }); },
      HasOwner ? ir::Internal : 0U);
}

void ClientBuilder::addCall(const FunctionDecl *Function) {
  if (!Function || !isForClients(Function) || !tryInstantiate(Unit, Function))
    return;
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  const bool HasThis = Method && Method->isImplicitObjectMemberFunction();
  const bool IsVirtual = Method && Method->isVirtual();
  const QualType Returned = Function->getReturnType();
  if ((HasThis && !HasInstance) ||
      (!Made.isNull() && isFactoryOf(Function, Class)) ||
      (IsVirtual && !Slots.insert(Unit.slotOf(Method)).second) ||
      (isAggregate(Returned) && !tryCompleteType(Unit, Returned)))
    return;

  ArgumentMaker Maker(Unit, Class,
                      Class && !HasInstance ? ArgumentMaker::ForJob
                                            : ArgumentMaker::ForMethod);
  // A second call for a borrowed instance may well give the same one.
  const unsigned Available = isBorrowed() ? 1 : 2 * HasInstance;
  std::vector<ArgumentRecipe> Arguments;
  unsigned Instances = HasThis;
  for (const ParmVarDecl *Param : Function->parameters()) {
    if (refersTo(Param->getType(), Class) && Instances < Available)
      Arguments.emplace_back([Instance = Operand::reg(Instances++)](
                                 FunctionLowering &) { return Instance; });
    else if (!Arguments.emplace_back(Maker.argument(Param)))
      return;
  }
  Result.NeedsSecondInstance |= Instances == 2;

  const auto Call = [=, Class = Class](FunctionLowering &F) {
    Operands Args;
    if (isAggregate(Returned))
      Args.push_back(F.Memory.allocate(""));
    if (HasThis)
      Args.push_back(Operand::reg(0));
    for (const ArgumentRecipe &Make : Arguments)
      Args.push_back(Make(F));
    if (IsVirtual)
      F.Calls.invoke(F.Calls.virtualCallee(Operand::reg(0), Class, Method),
                     Args);
    else
      F.Calls.callDirect(Function, Args);
    if (isAggregate(Returned))
      F.Cleanups.destroyLater(Args.front(), Returned);
  };
  const Symbol Wrapper = wrap(Unit.Naming.linkName(Function), Function, 2,
                              [=](FunctionLowering &F) {
                                F.Exceptions.catchAll([&] {
                                  F.Cleanups.fullExpression([&] { Call(F); });
                                });
                              });
  if (!llvm::is_contained(Result.Methods, Wrapper))
    Result.Methods.push_back(Wrapper);
}

void ClientBuilder::addMethodsOf(const CXXRecordDecl *Owner,
                                 llvm::DenseSet<DeclarationName> Hidden) {
  const auto Members = llvm::to_vector(Owner->decls());
  for (Decl *D : Members) {
    if (const auto *Friend = dyn_cast<FriendDecl>(D)) {
      const auto *Function =
          dyn_cast_or_null<FunctionDecl>(Friend->getFriendDecl());
      if (Function && !isa<CXXMethodDecl>(Function) &&
          llvm::any_of(Function->parameters(), [&](const ParmVarDecl *Param) {
            return refersTo(Param->getType(), Class);
          }))
        addCall(Function);
      continue;
    }
    if (D->getAccess() != AS_public)
      continue;
    if (const auto *Shadow = dyn_cast<UsingShadowDecl>(D))
      D = Shadow->getTargetDecl();
    const auto *Method = dyn_cast_or_null<CXXMethodDecl>(D->getAsFunction());
    if (!Method || !isForClients(Method) || Unit.Origin.isLibrary(Method) ||
        (!Method->isVirtual() && Hidden.contains(Method->getDeclName())))
      continue;
    auto *Template = dyn_cast<FunctionTemplateDecl>(D);
    addCall(Template ? instantiateMember(Unit, Template) : Method);
  }
  for (const Decl *D : Members)
    if (const FunctionDecl *Function = D->getAsFunction())
      Hidden.insert(Function->getDeclName());
  for (const CXXBaseSpecifier &Base : Owner->bases())
    if (Base.getAccessSpecifier() == AS_public)
      addMethodsOf(Base.getType()->getAsCXXRecordDecl(), Hidden);
}

} // namespace wakeproof::lower
