#include "analyzer/lower/Globals.h"

#include "analyzer/lower/FunctionFlags.h"
#include "analyzer/lower/FunctionLowering.h"

#include "clang/AST/Attr.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

bool isThreadLocal(const VarDecl *Variable) {
  return Variable->getTLSKind() != VarDecl::TLS_None;
}

bool hasInitializer(const VarDecl *Definition, UnitLowering &Unit) {
  const Expr *Init = Definition->getInit();
  const auto *Construction = dyn_cast_or_null<CXXConstructExpr>(Init);
  if (Construction && Construction->getNumArgs() == 0)
    return !Construction->getConstructor()->isTrivial() ||
           Unit.Models.redirect(Construction->getConstructor());
  Expr::EvalResult Result;
  return Init && !(Definition->getType()->isScalarType() && Init->isPRValue() &&
                   !Init->isValueDependent() &&
                   Init->EvaluateAsRValue(Result, Unit.Context) &&
                   !Result.HasSideEffects &&
                   (Result.Val.isInt()
                        ? Result.Val.getInt().isZero()
                        : Result.Val.isLValue() && Result.Val.isNullPointer()));
}

bool hasDestructor(const VarDecl *Definition, UnitLowering &Unit) {
  return Unit.Types.needsDestruction(Definition->getType()) &&
         !Definition->isNoDestroy(Unit.Context);
}

} // namespace

const VarDecl *UnitLowering::definitionOf(const VarDecl *Variable) {
  if (!Variable->getDefinition() &&
      isTemplateInstantiation(Variable->getTemplateSpecializationKind()))
    S.InstantiateVariableDefinition(Variable->getLocation(),
                                    const_cast<VarDecl *>(Variable));
  const VarDecl *Initialized = nullptr;
  if (Variable->getAnyInitializer(Initialized))
    return Initialized;
  if (const VarDecl *Definition = Variable->getDefinition())
    return Definition;
  for (const VarDecl *Other : Variable->redecls())
    if (Other->isThisDeclarationADefinition() == VarDecl::TentativeDefinition)
      return Other;
  return nullptr;
}

bool UnitLowering::isInitializedStatically(const VarDecl *Definition) const {
  if (isThreadLocal(Definition))
    return false;
  const Expr *Init = Definition->getInit();
  return !Init || !Context.getLangOpts().CPlusPlus ||
         Definition->hasConstantInitialization() ||
         (!Init->isValueDependent() &&
          Init->isConstantInitializer(
              Context, Definition->getType()->isReferenceType()));
}

void UnitLowering::addGlobal(ir::Global Global, SourceLocation Loc) {
  Global.Loc = Naming.location(Loc);
  Globals.emplace_back(Loc, Global);
}

Operand UnitLowering::hiddenGlobal(const Twine &Name, StringRef DisplayName,
                                   SourceLocation Loc, bool IsThreadLocal) {
  const Symbol Link = intern(Name);
  if (KnownGlobals.insert(Link).second)
    addGlobal({.Name = Link,
               .DisplayName = intern(DisplayName),
               .IsThreadLocal = IsThreadLocal},
              Loc);
  return Operand::global(Link);
}

Operand UnitLowering::global(const VarDecl *Variable) {
  const std::pair<const Decl *, unsigned> Key(Variable->getCanonicalDecl(), 0);
  if (const Symbol Known = Symbols.lookup(Key))
    return Operand::global(Known);
  const std::string Name = Naming.linkName(Variable);
  const Operand Address = Operand::global(Symbols[Key] = intern(Name));
  if (!KnownGlobals.insert(Address.Value).second)
    return Address;

  const VarDecl *Definition = definitionOf(Variable);
  const SourceLocation Loc =
      (Definition ? Definition : Variable)->getLocation();
  const std::string Shown = Variable->getNameAsString();
  const uint32_t Flags = ir::Mergeable | originFlags(Variable, Origin);
  // The model of an object such as std::cin starts with all its cells 0.
  const bool IsModelled =
      Origin.isLibrary(Variable) && Models.modelOf(Variable->getType());
  ir::Global Global = {.Name = static_cast<Symbol>(Address.Value),
                       .DisplayName = intern(Shown),
                       .IsThreadLocal = isThreadLocal(Variable),
                       .IsDefined = Definition != nullptr || IsModelled,
                       .IsVisible = Variable->isExternallyVisible() &&
                                    !Variable->isStaticLocal() &&
                                    !Origin.isLibrary(Variable)};
  // Such as optind.
  if (!Definition && !Global.IsThreadLocal && Variable->isExternC() &&
      Origin.isLibrary(Variable) && holdsLibraryInput(Variable)) {
    const auto Start = [=](FunctionLowering &F) {
      F.Memory.store(Address, F.Stubs.libraryValue(Variable));
    };
    Global.IsDefined = true;
    Global.Initializer =
        synthesize({Name + ".initialize", Shown, Loc, 0, Flags}, Start).Value;
  }
  if (!Definition || isThreadLocal(Definition)) {
    addGlobal(Global, Loc);
    return Address;
  }
  const bool IsStatic = isInitializedStatically(Definition);
  if ((IsStatic || !Definition->isStaticLocal()) &&
      hasInitializer(Definition, *this)) {
    Global.IsConstantInitialized = IsStatic;
    Global.Initializer =
        synthesize(
            {Name + ".initialize", Shown, Loc, 0, Flags},
            [=](FunctionLowering &F) { F.Globals.initialize(Definition); })
            .Value;
  }
  addGlobal(Global, Loc);

  // Even a constant is destroyed in the reverse order of the definitions, so
  // the destructor is registered by a step of its own.
  if (!Definition->isStaticLocal() && hasDestructor(Definition, *this)) {
    const Operand Register = synthesize(
        {Name + ".register", Shown, Loc, 0, Flags}, [=](FunctionLowering &F) {
          F.Globals.destroyAtExit(Address, Definition->getType(), Definition);
        });
    addGlobal({.Name = intern(Name + ".destructor"),
               .Initializer = static_cast<Symbol>(Register.Value)},
              Loc);
  }
  return Address;
}

void GlobalVariables::initialize(const VarDecl *Definition) {
  if (const CXXRecordDecl *Closure =
          Definition->getType()->getAsCXXRecordDecl();
      Closure && Closure->isLambda())
    Unit.Naming.nameLambda(Closure, Definition->getName());
  F.Cleanups.fullExpression([&] {
    F.Objects.initialize(Unit.global(Definition), Definition->getType(),
                         Definition->getInit());
  });
}

void GlobalVariables::destroyAtExit(Operand Address, QualType Type,
                                    const VarDecl *Owner) {
  if (!Unit.Types.needsDestruction(Type) || Owner->isNoDestroy(Context))
    return;
  // Models run the destructor, so this is the last line that users can see.
  const Operand Destroy = Unit.synthesize(
      {Unit.Naming.linkName(Owner) + ".destroy." + Unit.Naming.linkName(Type),
       "~" + Owner->getNameAsString(), Owner->getLocation(), 1,
       ir::Mergeable | ir::Destructor | originFlags(Owner, Unit.Origin)},
      [Type](FunctionLowering &F) { F.Memory.destroy(Operand::reg(0), Type); });
  F.Calls.callRuntime(isThreadLocal(Owner) ? "__wakeproof_at_thread_exit"
                                           : "__wakeproof_at_exit",
                      {Destroy, Address});
}

void GlobalVariables::initializeOnce(const VarDecl *Definition) {
  const bool Initializes = !Unit.isInitializedStatically(Definition) &&
                           hasInitializer(Definition, Unit);
  if (!Initializes && !hasDestructor(Definition, Unit))
    return;
  const auto Run = [&] {
    if (Initializes)
      initialize(Definition);
    destroyAtExit(Unit.global(Definition), Definition->getType(), Definition);
  };
  const Operand Guard = Unit.hiddenGlobal(
      Unit.Naming.linkName(Definition) + ".guard", Definition->getName(),
      Definition->getLocation(), isThreadLocal(Definition));
  if (isThreadLocal(Definition)) {
    Code.when(Code.binary(BinaryOp::Eq, F.Memory.load(Guard), integer(0)), [&] {
      F.Memory.store(Guard, integer(1));
      F.Cleanups.scope(nullptr, [&] {
        F.Cleanups.pushForException(
            [this, Guard] { F.Memory.store(Guard, integer(0)); });
        Run();
      });
    });
    return;
  }
  Code.when(Code.compute(Op::OnceBegin, Guard), [&] {
    F.Cleanups.scope(nullptr, [&] {
      F.Cleanups.pushForException(
          [this, Guard] { Code.emit(Op::OnceEnd, {Guard, integer(0)}); });
      Run();
    });
    Code.emit(Op::OnceEnd, {Guard, integer(1)});
  });
}

std::optional<Operand>
UnitLowering::threadLocalInitializer(const VarDecl *Variable) {
  if (!isThreadLocal(Variable) || Variable->isStaticLocal())
    return std::nullopt;
  const VarDecl *Definition = definitionOf(Variable);
  if (Definition && !hasInitializer(Definition, *this) &&
      !hasDestructor(Definition, *this))
    return std::nullopt;
  const uint32_t Flags =
      (Definition ? ir::Mergeable : ir::Stub) | originFlags(Variable, Origin);
  return synthesize({Naming.linkName(Variable) + ".initialize",
                     Variable->getNameAsString(), Variable->getLocation(), 0,
                     Flags},
                    [Definition](FunctionLowering &F) {
                      if (Definition)
                        F.Globals.initializeOnce(Definition);
                    });
}

void UnitLowering::runBeforeMain(const std::string &Name,
                                 const FunctionDecl *Owner, bool IsEarly,
                                 Body Lower) {
  const Operand Start = synthesize(
      {Name + ".register", Naming.displayName(Owner), Owner->getLocation()},
      std::move(Lower));
  addGlobal({.Name = intern(Name + ".hook"),
             .Initializer = static_cast<Symbol>(Start.Value),
             .IsConstantInitialized = IsEarly},
            Owner->getLocation());
}

void UnitLowering::runAroundMain(const FunctionDecl *Function) {
  const std::string Name = Naming.linkName(Function);
  const Operand Target = function(Function);
  if (Function->hasAttr<ConstructorAttr>())
    runBeforeMain(Name, Function, /*IsEarly=*/false,
                  [=](FunctionLowering &F) { F.Code.call(Target, {}); });
  // What is registered first runs last, after every static destructor.
  if (Function->hasAttr<DestructorAttr>())
    runBeforeMain(
        Name + ".last", Function, /*IsEarly=*/true, [=](FunctionLowering &F) {
          F.Calls.callRuntime("__wakeproof_at_exit", {Target, integer(0)});
        });
}

Operand GlobalVariables::addressOf(const VarDecl *Variable) {
  const Operand Address = Unit.global(Variable);
  if (const auto Initializer = Unit.threadLocalInitializer(Variable))
    F.Calls.invoke(*Initializer, {});
  return Variable->getType()->isReferenceType() ? F.Memory.load(Address)
                                                : Address;
}

} // namespace wakeproof::lower
