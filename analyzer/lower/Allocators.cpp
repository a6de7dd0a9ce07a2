#include "analyzer/lower/Allocators.h"

#include "analyzer/lower/FunctionLowering.h"
#include "analyzer/lower/SynchronizationScan.h"

#include "clang/AST/DeclTemplate.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

const CXXMethodDecl *findMethod(const CXXRecordDecl *Class, StringRef Name) {
  if (!Class || !Class->hasDefinition())
    return nullptr;
  for (const CXXMethodDecl *Method : Class->getDefinition()->methods())
    if (identifierOf(Method) == Name)
      return Method;
  for (const CXXBaseSpecifier &Base : Class->bases())
    if (const auto *Method =
            findMethod(Base.getType()->getAsCXXRecordDecl(), Name))
      return Method;
  return nullptr;
}

/// Whether the class is an allocator or a memory resource of the program's.
bool allocatesAndSynchronizes(const CXXRecordDecl *Class, UnitLowering &Unit) {
  if (!Class || Class->isDependentContext() || Unit.Origin.isLibrary(Class))
    return false;
  return llvm::any_of(
      std::array{"allocate", "deallocate", "do_allocate", "do_deallocate"},
      [&](StringRef Name) {
        const CXXMethodDecl *Method = findMethod(Class, Name);
        return Method && Unit.scan().classify(Method) != Synchronizes::Never;
      });
}

/// The plain form of the operator, if the program replaces it.
const FunctionDecl *replacementOf(OverloadedOperatorKind Kind,
                                  UnitLowering &Unit) {
  for (const NamedDecl *D : Unit.Context.getTranslationUnitDecl()->lookup(
           Unit.Context.DeclarationNames.getCXXOperatorName(Kind)))
    if (const auto *Operator = dyn_cast<FunctionDecl>(D);
        Operator && Operator->getNumParams() == 1 &&
        isSynchronizingReplacement(Operator, Unit))
      return Operator;
  return nullptr;
}

/// A function of (allocator, block) that calls \p Target, or null without one.
Operand adaptAllocation(const FunctionDecl *Target, UnitLowering &Unit) {
  if (!Target)
    return integer(0);
  const auto Lower = [Target](FunctionLowering &F) {
    const auto *Method = dyn_cast<CXXMethodDecl>(Target);
    Operands Args;
    if (Method && Method->isInstance())
      Args.push_back(Operand::reg(0));
    if (Target->getReturnType()->isVoidType())
      Args.push_back(Operand::reg(1));
    Args.push_back(integer(1));
    F.Code.emit(Op::Return, F.Code.call(F.Unit.function(Target), Args));
  };
  return Unit.synthesize({Unit.Naming.linkName(Target) + ".adapter",
                          Unit.Naming.displayName(Target),
                          Target->getLocation(), 2},
                         Lower);
}

} // namespace

bool isSynchronizingReplacement(const FunctionDecl *Operator,
                                UnitLowering &Unit) {
  return Operator && Operator->isReplaceableGlobalAllocationFunction() &&
         Operator->hasBody() && !Unit.Origin.isLibrary(Operator) &&
         Unit.scan().classify(Operator) != Synchronizes::Never;
}

const FunctionDecl *findReplacement(const FunctionDecl *Operator,
                                    UnitLowering &Unit) {
  if (isSynchronizingReplacement(Operator, Unit))
    return Operator;
  if (Operator->hasBody())
    return nullptr;
  return replacementOf(
      Operator->getReturnType()->isVoidType() ? OO_Delete : OO_New, Unit);
}

bool hasSynchronizingAllocator(UnitLowering &Unit) {
  if (!Unit.Context.getLangOpts().CPlusPlus)
    return false;
  if (replacementOf(OO_New, Unit) || replacementOf(OO_Delete, Unit))
    return true;
  // A scan may instantiate templates, which adds types.
  llvm::SmallVector<const CXXRecordDecl *> Classes;
  for (const Type *Known : Unit.Context.getTypes())
    if (isa<RecordType>(Known))
      Classes.push_back(Known->getAsCXXRecordDecl());
  return llvm::any_of(Classes, [&](const CXXRecordDecl *Class) {
    return allocatesAndSynchronizes(Class, Unit);
  });
}

void noteReplacedAllocation(UnitLowering &Unit) {
  if (!Unit.Context.getLangOpts().CPlusPlus)
    return;
  for (const OverloadedOperatorKind Kind : {OO_New, OO_Delete})
    if (const FunctionDecl *Operator = replacementOf(Kind, Unit))
      Unit.runBeforeMain(
          Unit.Naming.linkName(Operator) + ".replaced", Operator,
          /*IsEarly=*/false, [](FunctionLowering &F) {
            F.limit(
                "a replaced operator new or delete is taken to run only for "
                "expressions and containers in its own file");
          });
}

void attachAllocator(FunctionLowering &F) {
  UnitLowering &Unit = F.Unit;
  const auto *Constructor = dyn_cast<CXXConstructorDecl>(F.Frame.Current);
  const auto *Container =
      Constructor
          ? dyn_cast<ClassTemplateSpecializationDecl>(Constructor->getParent())
          : nullptr;
  if (!Container || !Unit.Features.has(Feature::Allocators))
    return;
  const TemplateArgument &Last = Container->getTemplateArgs().asArray().back();
  const CXXRecordDecl *Class = Last.getKind() == TemplateArgument::Type
                                   ? Last.getAsType()->getAsCXXRecordDecl()
                                   : nullptr;
  if (!Class || !findMethod(Class, "allocate"))
    return;
  const auto Attach = [&](Operand Object, const FunctionDecl *Allocate,
                          const FunctionDecl *Deallocate) {
    F.Calls.callRuntime("__wakeproof__attach_allocator",
                        {F.Frame.This, Object, adaptAllocation(Allocate, Unit),
                         adaptAllocation(Deallocate, Unit)});
  };
  if (Class->isInStdNamespace() && identifierOf(Class) == "allocator")
    return Attach(integer(0), replacementOf(OO_New, Unit),
                  replacementOf(OO_Delete, Unit));
  const bool IsPolymorphic = identifierOf(Class) == "polymorphic_allocator";
  if (!IsPolymorphic && !allocatesAndSynchronizes(Class, Unit))
    return;

  F.limit("an allocator is called for one element each time a container grows");
  const QualType Type = Last.getAsType();
  std::optional<Operand> Object;
  for (unsigned Index = 0; Index < Constructor->getNumParams(); ++Index)
    if (F.Context.hasSameUnqualifiedType(
            Constructor->getParamDecl(Index)->getType().getNonReferenceType(),
            Type))
      Object = F.Frame.parameter(Index);
  if (!Object && Constructor->isCopyOrMoveConstructor()) {
    F.Calls.callRuntime("__wakeproof__share_allocator",
                        {F.Frame.This, F.Frame.parameter(0)});
    return;
  }
  if (!Object && IsPolymorphic)
    return;
  if (!Object) {
    Object = F.Memory.allocate("");
    if (const CXXConstructorDecl *Default =
            Unit.S.LookupDefaultConstructor(const_cast<CXXRecordDecl *>(Class));
        Default && !Default->isTrivial())
      F.Calls.callDirect(Default, {*Object});
  }
  Attach(*Object, findMethod(Class, "allocate"),
         findMethod(Class, "deallocate"));
}

} // namespace wakeproof::lower
