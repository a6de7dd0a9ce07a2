#include "analyzer/lower/ClientsTemplates.h"

#include "analyzer/lower/ClientsOwnership.h"
#include "analyzer/models/ModelClasses.h"

#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Sema/EnterExpressionEvaluationContext.h"
#include "clang/Sema/Initialization.h"
#include "clang/Sema/Lookup.h"
#include "clang/Sema/TemplateDeduction.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// A size or count that a class template takes.
constexpr uint64_t PlaceholderCount = 2;

/// Gives null if Sema objects to what \p Build does, or to what that needs.
template <class Builder> auto quietly(Sema &S, Builder Build) {
  const QuietSema Quiet(S);
  const EnterExpressionEvaluationContext Evaluated(
      S, Sema::ExpressionEvaluationContext::PotentiallyEvaluated);
  S.PerformPendingInstantiations();
  const DiagnosticErrorTrap Trap(S.getDiagnostics());
  auto *Built = Build();
  S.DiscardCleanupsInEvaluationContext();
  S.PerformPendingInstantiations();
  return Trap.hasErrorOccurred() ? nullptr : Built;
}

QualType findType(ASTContext &Context, ArrayRef<StringRef> Path) {
  const DeclContext *In = Context.getTranslationUnitDecl();
  for (const StringRef Name : Path.drop_back())
    if (In)
      In = In->lookup(&Context.Idents.get(Name)).find_first<NamespaceDecl>();
  const TypeDecl *Found =
      In ? In->lookup(&Context.Idents.get(Path.back())).find_first<TypeDecl>()
         : nullptr;
  return Found ? Context.getTypeDeclType(Found) : QualType();
}

/// Only its name tells what a template parameter is for, short of trying.
QualType placeholderFor(ASTContext &Context, StringRef Parameter) {
  const std::string Name = Parameter.ltrim('_').lower();
  const auto Has = [&](std::initializer_list<StringRef> Words) {
    return llvm::any_of(
        Words, [&](StringRef Word) { return StringRef(Name).contains(Word); });
  };
  if (namesLock(Parameter))
    return findType(Context, {"std", "mutex"});
  if (Name == "p" || Has({"pred", "cond", "filter", "compar"}))
    return findType(Context, {"__wakeproof__predicate"});
  if (Name == "f" || Name == "op" || Name == "cb" ||
      Has({"fn", "fun", "call", "task", "job", "work", "handler", "visit",
           "action", "lambda", "closure", "operation"}))
    return findType(Context, {"__wakeproof__callback"});
  return Context.IntTy;
}

/// The type of an argument for a parameter of a function template, or null.
QualType argumentFor(const FunctionTemplateDecl *Owner, QualType Declared,
                     QualType Instead) {
  ASTContext &Context = Owner->getASTContext();
  const QualType Type = Declared.getNonReferenceType();
  if (!Type->isDependentType())
    return Type;
  if (const auto *Parameter = Type->getAs<TemplateTypeParmType>()) {
    const NamedDecl *Named =
        Owner->getTemplateParameters()->getParam(Parameter->getIndex());
    return Instead.isNull() ? placeholderFor(Context, Named->getName())
                            : Instead;
  }
  const auto *Instance = Type->getAs<TemplateSpecializationType>();
  const TemplateDecl *Template =
      Instance ? Instance->getTemplateName().getAsTemplateDecl() : nullptr;
  return Template && Template->getName() == "duration"
             ? findType(Context, {"std", "chrono", "milliseconds"})
             : QualType();
}

Expr *construct(Sema &S, QualType Type, MutableArrayRef<Expr *> Args) {
  const SourceLocation Loc = Type->getAsRecordDecl()->getLocation();
  const auto Entity = InitializedEntity::InitializeNew(Loc, Type);
  const auto Kind = Args.empty()
                        ? InitializationKind::CreateValue(Loc, Loc, Loc)
                        : InitializationKind::CreateDirect(Loc, Loc, Loc);
  InitializationSequence Sequence(S, Entity, Kind, Args);
  if (Sequence.Failed())
    return nullptr;
  const ExprResult Built = Sequence.Perform(S, Entity, Kind, Args);
  if (!Built.isUsable())
    return nullptr;
  const auto *Construction = dyn_cast<CXXConstructExpr>(Built.get());
  return Construction &&
                 Construction->getConstructor()->getAccess() != AS_public
             ? nullptr
             : Built.get();
}

const FunctionDecl *resolveCall(Sema &S, FunctionTemplateDecl *Template,
                                MutableArrayRef<Expr *> Args) {
  auto *Class = cast<CXXRecordDecl>(Template->getDeclContext());
  const QualType Type = typeOf(Class);
  if (isa<CXXConstructorDecl>(Template->getTemplatedDecl())) {
    const auto *Built =
        dyn_cast_or_null<CXXConstructExpr>(construct(S, Type, Args));
    return Built ? Built->getConstructor() : nullptr;
  }
  const SourceLocation Loc = Template->getLocation();
  LookupResult Found(S, Template->getDeclName(), Loc, Sema::LookupMemberName);
  Found.suppressDiagnostics();
  Found.setNamingClass(Class);
  Found.addDecl(Template);
  Found.resolveKind();
  const ExprResult Callee = S.BuildMemberReferenceExpr(
      new (S.Context) OpaqueValueExpr(Loc, Type, VK_LValue), Type, Loc,
      /*IsArrow=*/false, CXXScopeSpec(), SourceLocation(), nullptr, Found,
      nullptr, nullptr);
  if (!Callee.isUsable())
    return nullptr;
  const ExprResult Call =
      S.BuildCallExpr(nullptr, Callee.get(), Loc, Args, Loc);
  const auto *Built = Call.isUsable()
                          ? dyn_cast<CallExpr>(Call.get()->IgnoreImplicit())
                          : nullptr;
  return Built ? Built->getDirectCallee() : nullptr;
}

/// Each required type argument is \p Instead, unless that is null.
std::optional<TemplateArgumentListInfo>
placeholderArguments(UnitLowering &Unit, const TemplateDecl *Template,
                     QualType Instead) {
  ASTContext &Context = Unit.Context;
  const SourceLocation Loc = Template->getLocation();
  TemplateArgumentListInfo Arguments(Loc, Loc);
  const TemplateParameterList *Parameters = Template->getTemplateParameters();
  for (const NamedDecl *Parameter : Parameters->asArray().take_front(
           Parameters->getMinRequiredArguments())) {
    TemplateArgument Argument;
    const auto *Value = dyn_cast<NonTypeTemplateParmDecl>(Parameter);
    if (isa<TemplateTypeParmDecl>(Parameter)) {
      const QualType Type = Instead.isNull()
                                ? placeholderFor(Context, Parameter->getName())
                                : Instead;
      if (Type.isNull())
        return std::nullopt;
      Argument = Type;
    } else if (Value && Value->getType()->isIntegralType(Context)) {
      const QualType Type = Value->getType();
      Argument = {Context,
                  Context.MakeIntValue(
                      Type->isBooleanType() ? 0 : PlaceholderCount, Type),
                  Type};
    } else {
      return std::nullopt;
    }
    Arguments.addArgument(
        Unit.S.getTrivialTemplateArgumentLoc(Argument, QualType(), Loc));
  }
  return Arguments;
}

} // namespace

bool tryCompleteType(UnitLowering &Unit, QualType Type) {
  const RecordDecl *Record = Type->getAsRecordDecl();
  if (!Record || !Type->isIncompleteType())
    return !Type->isIncompleteType();
  return quietly(Unit.S, [&] {
    return Unit.S.isCompleteType(Record->getLocation(), Type) ? Record
                                                              : nullptr;
  });
}

bool tryInstantiate(UnitLowering &Unit, const FunctionDecl *Function) {
  return quietly(Unit.S, [&] {
    if (Function->getReturnType()->isUndeducedType())
      Unit.S.DeduceReturnType(const_cast<FunctionDecl *>(Function),
                              Function->getLocation());
    Unit.definitionOf(Function);
    return Function->isInvalidDecl() ||
                   Function->getReturnType()->isUndeducedType()
               ? nullptr
               : Function;
  });
}

Expr *buildConstruction(UnitLowering &Unit, QualType Type,
                        MutableArrayRef<Expr *> Args) {
  return quietly(Unit.S, [&] { return construct(Unit.S, Type, Args); });
}

Expr *buildDefaultArgument(UnitLowering &Unit, const ParmVarDecl *Param) {
  auto *Mutable = const_cast<ParmVarDecl *>(Param);
  auto *Function = dyn_cast<FunctionDecl>(Mutable->getDeclContext());
  if (!Function || !Param->hasDefaultArg())
    return nullptr;
  return quietly(Unit.S, [&] {
    return Unit.S
        .BuildCXXDefaultArgExpr(Param->getLocation(), Function, Mutable)
        .get();
  });
}

QualType standardMutex(UnitLowering &Unit) {
  return findType(Unit.Context, {"std", "mutex"});
}

CXXRecordDecl *instantiateClass(UnitLowering &Unit, ClassTemplateDecl *Template,
                                QualType Instead) {
  const SourceLocation Loc = Template->getLocation();
  auto Arguments = placeholderArguments(Unit, Template, Instead);
  if (!Arguments)
    return nullptr;
  return quietly(Unit.S, [&]() -> CXXRecordDecl * {
    const QualType Type = instanceOf(Unit.S, Template, Loc, *Arguments);
    // A default argument that does not compile leaves the type dependent.
    if (Type.isNull() || Type->isDependentType() ||
        !Unit.S.isCompleteType(Loc, Type))
      return nullptr;
    CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
    return Class->isInvalidDecl() ? nullptr : Class;
  });
}

const FunctionDecl *instantiateMember(UnitLowering &Unit,
                                      FunctionTemplateDecl *Template) {
  ASTContext &Context = Unit.Context;
  const auto Try = [&](QualType Instead) -> const FunctionDecl * {
    llvm::SmallVector<Expr *> Args;
    for (const ParmVarDecl *Param :
         Template->getTemplatedDecl()->parameters()) {
      if (Param->isParameterPack() || Param->hasDefaultArg())
        break;
      const QualType Type = argumentFor(Template, Param->getType(), Instead);
      if (Type.isNull())
        return nullptr;
      Args.push_back(new (Context) OpaqueValueExpr(
          Param->getLocation(), Type,
          Param->getType()->isLValueReferenceType() ? VK_LValue : VK_XValue));
    }
    return quietly(Unit.S, [&]() -> const FunctionDecl * {
      const FunctionDecl *Instance = resolveCall(Unit.S, Template, Args);
      return Instance && Instance->getPrimaryTemplate() &&
                     !Instance->isInvalidDecl()
                 ? Instance
                 : nullptr;
    });
  };
  // The names may mislead, and `push(U &&)` wants the class's own argument.
  llvm::SmallVector<QualType> Choices = {
      QualType(), findType(Context, {"__wakeproof__predicate"})};
  if (const auto *Owner =
          dyn_cast<ClassTemplateSpecializationDecl>(Template->getDeclContext());
      Owner && Owner->getTemplateArgs()[0].getKind() == TemplateArgument::Type)
    Choices.push_back(Owner->getTemplateArgs()[0].getAsType());
  for (const QualType Instead : Choices)
    if (const FunctionDecl *Instance = Try(Instead))
      return Instance;
  return nullptr;
}

const FunctionDecl *instantiateFunction(UnitLowering &Unit,
                                        FunctionTemplateDecl *Template,
                                        QualType Lock) {
  if (const auto *Method =
          dyn_cast<CXXMethodDecl>(Template->getTemplatedDecl());
      Method && !Method->getParent()->isLambda() &&
      !isa<CXXConversionDecl>(Method))
    if (const FunctionDecl *Instance = instantiateMember(Unit, Template);
        Instance && tryInstantiate(Unit, Instance))
      return Instance;
  for (const QualType Instead :
       {QualType(), Lock, findType(Unit.Context, {"__wakeproof__predicate"})}) {
    auto Arguments = placeholderArguments(Unit, Template, Instead);
    if (!Arguments)
      continue;
    const FunctionDecl *Instance = quietly(Unit.S, [&] {
      FunctionDecl *Deduced = nullptr;
      sema::TemplateDeductionInfo Info(Template->getLocation());
      return Unit.S.DeduceTemplateArguments(Template, &*Arguments, Deduced,
                                            Info) ==
                     TemplateDeductionResult::Success
                 ? Deduced
                 : nullptr;
    });
    if (Instance && !Instance->isDependentContext() &&
        tryInstantiate(Unit, Instance))
      return Instance;
  }
  return nullptr;
}

} // namespace wakeproof::lower
