#include "analyzer/models/Redirector.h"

#include "analyzer/models/ClangVersions.h"
#include "analyzer/models/Mirror.h"

#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Sema/EnterExpressionEvaluationContext.h"
#include "clang/Sema/Initialization.h"
#include "clang/Sema/Lookup.h"

using namespace clang;

namespace wakeproof {

/// The type of a parameter as its function template declares it.
static QualType patternOf(const FunctionDecl *Function, unsigned Index) {
  const FunctionTemplateDecl *Template = Function->getPrimaryTemplate();
  if (!Template)
    return Function->getParamDecl(Index)->getType();
  ArrayRef<ParmVarDecl *> Patterns = Template->getTemplatedDecl()->parameters();
  for (auto [Position, Pattern] : llvm::enumerate(Patterns)) {
    if (Position == Index && !Pattern->isParameterPack())
      return Pattern->getType();
    if (!Pattern->isParameterPack())
      continue;
    size_t FromEnd = Function->getNumParams() - Index;
    if (FromEnd < Patterns.size() - Position)
      return Patterns[Patterns.size() - FromEnd]->getType();
    return Pattern->getType().getNonPackExpansionType();
  }
  return Function->getParamDecl(Index)->getType();
}

static bool mentions(ArrayRef<TemplateArgument> Arguments, QualType Type) {
  auto IsType = [&](QualType Other) {
    return Other.getNonReferenceType()->getCanonicalTypeUnqualified() ==
           Type->getCanonicalTypeUnqualified();
  };
  return llvm::any_of(Arguments, [&](const TemplateArgument &Argument) {
    if (Argument.getKind() == TemplateArgument::Pack)
      return mentions(Argument.pack_elements(), Type);
    if (Argument.getKind() != TemplateArgument::Type)
      return false;
    if (const auto *Call = Argument.getAsType()->getAs<FunctionProtoType>())
      return llvm::any_of(Call->param_types(), IsType);
    return IsType(Argument.getAsType());
  });
}

static bool takesAnyType(const FunctionDecl *Function, unsigned Index) {
  return patternOf(Function, Index)
      .getNonReferenceType()
      ->isTemplateTypeParmType();
}

/// Whether the parameter carries the user's value, rather than something of the
/// library's own. Such a value keeps its real type.
static bool isPayload(const FunctionDecl *Function, unsigned Index) {
  if (takesAnyType(Function, Index))
    return true;
  const auto *Owner =
      dyn_cast<ClassTemplateSpecializationDecl>(Function->getDeclContext());
  return Owner &&
         mentions(
             Owner->getTemplateArgs().asArray(),
             Function->getParamDecl(Index)->getType().getNonReferenceType());
}

/// Allocators, memory orders, and what only steers overload resolution.
static bool isDropped(const FunctionDecl *Function, unsigned Index) {
  if (!isInStandardLibrary(Function) || takesAnyType(Function, Index))
    return false;
  const ParmVarDecl *Parameter = Function->getParamDecl(Index);
  QualType Type = Parameter->getType().getNonReferenceType();
  const TagDecl *Tag = Type->getAsTagDecl();
  if (Parameter->hasDefaultArg() && !Parameter->getIdentifier() &&
      (Tag ? Tag->getName().starts_with("__") : Type->isPointerType()))
    return true;
  if (!Tag)
    return false;
  if (Tag->getName() == "memory_order")
    return true;
  if (!isa<CXXConstructorDecl>(Function))
    return false;
  // A container's allocator is its last template argument.
  const auto *Owner =
      dyn_cast<ClassTemplateSpecializationDecl>(Function->getDeclContext());
  if (!Owner || Owner->getTemplateArgs().size() < 2)
    return false;
  const NamedDecl *Last = Owner->getSpecializedTemplate()
                              ->getTemplateParameters()
                              ->asArray()
                              .back();
  return Last->getName().contains("Alloc") &&
         mentions(Owner->getTemplateArgs().asArray().back(), Type);
}

static bool takesResultType(const NamedDecl *D) {
  const auto *Template = dyn_cast<FunctionTemplateDecl>(D->getUnderlyingDecl());
  return Template &&
         Template->getTemplateParameters()->getParam(0)->getName() == "Result";
}

static OpaqueValueExpr *opaque(Sema &S, QualType Type, ExprValueKind Kind,
                               SourceLocation Loc) {
  return new (S.Context) OpaqueValueExpr(Loc, Type, Kind);
}

/// \p As is what a class parameter is to be seen as, or null.
static OpaqueValueExpr *opaqueParameter(Sema &S, QualType Type, QualType As,
                                        SourceLocation Loc) {
  QualType Value = Type.getNonReferenceType();
  if (!As.isNull())
    Value = Value.isConstQualified() ? As.withConst() : As;
  if (Type->isLValueReferenceType() || Value->isFunctionType())
    return opaque(S, Value, VK_LValue, Loc);
  if (Type->isRValueReferenceType())
    return opaque(S, Value, VK_XValue, Loc);
  if (!Value->isRecordType())
    return opaque(S, Value.getUnqualifiedType(), VK_PRValue, Loc);
  return opaque(S, Value.getUnqualifiedType(),
                S.getLangOpts().CPlusPlus ? VK_XValue : VK_LValue, Loc);
}

static Expr *callFunction(Sema &S, FunctionDecl *Callee,
                          MutableArrayRef<Expr *> Arguments) {
  SourceLocation Loc = Callee->getLocation();
  Expr *Name = S.BuildDeclRefExpr(
      Callee, Callee->getType(),
      S.getLangOpts().CPlusPlus ? VK_LValue : VK_PRValue, Loc);
  ExprResult Call = S.BuildCallExpr(nullptr, Name, Loc, Arguments, Loc);
  return Call.isUsable() ? Call.get() : nullptr;
}

namespace {

class Redirector {
public:
  Redirector(Sema &S, ModelClasses &Classes, const FunctionDecl *Function)
      : S(S), Classes(Classes), Function(Function),
        Loc(Function->getLocation()) {}

  std::optional<Redirection> run();

private:
  void makeParameters();
  Expr *redirectMember(const CXXMethodDecl *Method, CXXRecordDecl *Model);
  Expr *redirectFree();
  Expr *redirectGlobal();
  Expr *construct(QualType Model);
  Expr *callMember(CXXRecordDecl *Model, DeclarationName Name);
  Expr *callInNamespace(NamespaceDecl *Mirror, ArrayRef<Expr *> Operands);
  Expr *callBest(LookupResult &Found, CXXRecordDecl *Model,
                 ArrayRef<Expr *> Operands);
  Expr *fitResult(Expr *Call) const;

  /// Runs \p Build, and gives null if Sema objects to anything.
  template <class Builder> Expr *attempt(Builder Build) {
    EnterExpressionEvaluationContext Evaluated(
        S, Sema::ExpressionEvaluationContext::PotentiallyEvaluated);
    Sema::SFINAETrap Trap(S);
    Expr *Built = Build();
    if (Built && !Trap.hasErrorOccurred() && !Built->containsErrors())
      return S.MaybeCreateExprWithCleanups(Built);
    S.DiscardCleanupsInEvaluationContext();
    return nullptr;
  }

  Sema &S;
  ModelClasses &Classes;
  const FunctionDecl *Function;
  SourceLocation Loc;
  Redirection Result;
  SmallVector<Expr *, 4> Arguments;
  bool HasModelArgument = false;
  /// The model that the body calls.
  const FunctionDecl *Chosen = nullptr;
};

} // namespace

void Redirector::makeParameters() {
  for (auto [Index, Parameter] : llvm::enumerate(Function->parameters())) {
    QualType Type = Parameter->getType();
    QualType As;
    if (!isPayload(Function, Index)) {
      if (RecordDecl *Model =
              Classes.parameterModelOf(Type.getNonReferenceType())) {
        As = typeOf(Model);
        HasModelArgument |= !ModelClasses::isMarked(Model, "parameter_only");
      } else if (Type->isEnumeralType()) {
        As = S.Context.IntTy;
      }
    }
    Result.Params.push_back(opaqueParameter(S, Type, As, Loc));
    if (!isDropped(Function, Index))
      Arguments.push_back(Result.Params.back());
  }
}

/// Makes the call yield what the real function does, or gives null.
Expr *Redirector::fitResult(Expr *Call) const {
  QualType Wanted = Function->getReturnType();
  if (!Call || Wanted->isVoidType())
    return Call;
  if (Wanted->isReferenceType())
    return Call->isGLValue() ? Call : nullptr;
  if (Wanted->isRecordType()) {
    // The caller owns the result, so it is no temporary.
    if (auto *Bound = dyn_cast<CXXBindTemporaryExpr>(Call))
      Call = Bound->getSubExpr();
    return Call->isPRValue() && Call->getType()->isRecordType() ? Call
                                                                : nullptr;
  }
  if (!Call->getType()->isScalarType())
    return nullptr;
  ExprResult Value = S.DefaultLvalueConversion(Call);
  return Value.isUsable() ? Value.get() : nullptr;
}

Expr *Redirector::callBest(LookupResult &Found, CXXRecordDecl *Model,
                           ArrayRef<Expr *> Operands) {
  Found.suppressDiagnostics();
  for (bool WithResult : {true, false}) {
    LookupResult Candidates(S, Found.getLookupNameInfo(),
                            Found.getLookupKind());
    Candidates.suppressDiagnostics();
    Candidates.setNamingClass(Model);
    for (NamedDecl *D : Found)
      if (D->getUnderlyingDecl()->getAsFunction() &&
          takesResultType(D) == WithResult)
        Candidates.addDecl(D);
    if (Candidates.empty())
      continue;
    Candidates.resolveKind();

    TemplateArgumentListInfo Explicit(Loc, Loc);
    Explicit.addArgument(S.getTrivialTemplateArgumentLoc(
        Function->getReturnType().getCanonicalType(), QualType(), Loc));
    const TemplateArgumentListInfo *Given = WithResult ? &Explicit : nullptr;

    Expr *Body = attempt([&]() -> Expr * {
      CXXScopeSpec Unqualified;
      ExprResult Callee;
      if (Model && Result.This)
        Callee = S.BuildMemberReferenceExpr(
            Result.This, Result.This->getType(), Loc, /*IsArrow=*/false,
            Unqualified, SourceLocation(), nullptr, Candidates, Given, nullptr);
      else if (Given)
        Callee =
            S.BuildTemplateIdExpr(Unqualified, SourceLocation(), Candidates,
                                  /*RequiresADL=*/false, Given);
      else
        Callee = S.BuildDeclarationNameExpr(Unqualified, Candidates,
                                            /*NeedsADL=*/false);
      if (!Callee.isUsable())
        return nullptr;
      SmallVector<Expr *, 4> Passed(Operands);
      ExprResult Call =
          S.BuildCallExpr(nullptr, Callee.get(), Loc, Passed, Loc);
      if (!Call.isUsable())
        return nullptr;
      if (const auto *Built = dyn_cast<CallExpr>(Call.get()->IgnoreImplicit()))
        Chosen = Built->getDirectCallee();
      return fitResult(Call.get());
    });
    if (Body)
      return Body;
  }
  return nullptr;
}

Expr *Redirector::callMember(CXXRecordDecl *Model, DeclarationName Name) {
  DeclarationNameInfo Info(Name, Loc);
  if (QualType Named = Name.getCXXNameType(); !Named.isNull())
    Info.setNamedTypeInfo(S.Context.getTrivialTypeSourceInfo(Named, Loc));
  LookupResult Found(S, Info, Sema::LookupMemberName);
  S.LookupQualifiedName(Found, Model);
  return callBest(Found, Model, Arguments);
}

Expr *Redirector::callInNamespace(NamespaceDecl *Mirror,
                                  ArrayRef<Expr *> Operands) {
  if (!Mirror)
    return nullptr;
  LookupResult Found(S, Function->getDeclName(), Loc, Sema::LookupOrdinaryName);
  for (NamedDecl *D : Mirror->lookup(Function->getDeclName()))
    Found.addDecl(D);
  return callBest(Found, nullptr, Operands);
}

Expr *Redirector::construct(QualType Model) {
  Result.Kind = Redirection::InitializesThis;
  return attempt([&]() -> Expr * {
    InitializedEntity Entity = InitializedEntity::InitializeNew(Loc, Model);
    InitializationKind Kind =
        Arguments.empty() ? InitializationKind::CreateValue(Loc, Loc, Loc)
                          : InitializationKind::CreateDirect(Loc, Loc, Loc);
    InitializationSequence Sequence(S, Entity, Kind, Arguments);
    if (Sequence.Failed())
      return nullptr;
    ExprResult Built = Sequence.Perform(S, Entity, Kind, Arguments);
    if (!Built.isUsable() || isa<CXXParenListInitExpr>(Built.get()))
      return nullptr;
    if (const auto *Construction = dyn_cast<CXXConstructExpr>(Built.get()))
      Chosen = Construction->getConstructor();
    return Built.get();
  });
}

Expr *Redirector::redirectMember(const CXXMethodDecl *Method,
                                 CXXRecordDecl *Model) {
  QualType Type = typeOf(Model);
  makeParameters();
  if (isa<CXXConstructorDecl>(Method))
    return construct(Type);

  if (Method->isInstance())
    Result.This =
        opaque(S, Method->isConst() ? Type.withConst() : Type, VK_LValue, Loc);
  if (isa<CXXDestructorDecl>(Method))
    return callMember(Model, S.Context.DeclarationNames.getCXXDestructorName(
                                 S.Context.getCanonicalType(Type)));
  if (Expr *Body = callMember(Model, Method->getDeclName()))
    return Body;

  if (isa<CXXConversionDecl>(Method))
    if (Expr *Body = callMember(Model, &S.Context.Idents.get("converted")))
      return Body;
  // The libraries disagree about which operators are members.
  if (Method->isOverloadedOperator() && Result.This && libraryOf(Method)) {
    SmallVector<Expr *, 2> Operands = {Result.This};
    Operands.append(Arguments);
    if (Expr *Body = callInNamespace(mirrorOf(libraryOf(Method)), Operands))
      return Body;
  }
  return callMember(Model, &S.Context.Idents.get("any_other"));
}

Expr *Redirector::redirectFree() {
  bool IsOperator = Function->isOverloadedOperator();
  NamespaceDecl *Mirror =
      mirrorOf(IsOperator ? libraryOf(Function) : Function->getDeclContext());
  if (!Mirror || Mirror->lookup(Function->getDeclName()).empty())
    return nullptr;
  // A program may add overloads and specializations to namespace std.
  if (libraryOf(Function)->isStdNamespace() && !isInStandardLibrary(Function) &&
      !Function->getBuiltinID())
    return nullptr;
  makeParameters();
  if ((IsOperator || Function->getName() == "swap") && !HasModelArgument)
    return nullptr;
  return callInNamespace(Mirror, Arguments);
}

Expr *Redirector::redirectGlobal() {
  if (!Function->getIdentifier() || !Function->isExternC())
    return nullptr;
  // The program's own sleep() or call_once() is not the C library's.
  const SourceManager &Sources = S.getSourceManager();
  const FunctionDecl *Definition = Function->getDefinition();
  if (Definition && !Sources.isInSystemHeader(Definition->getLocation()))
    return nullptr;
  StringRef Name = Function->getName();
  if (!Function->getBuiltinID() && !Name.starts_with("pthread_") &&
      !Name.starts_with("ft_") &&
      llvm::none_of(Function->redecls(), [&](const FunctionDecl *D) {
        return Sources.isInSystemHeader(D->getLocation());
      }))
    return nullptr;

  Name.consume_front("__builtin_");
  for (NamedDecl *D : findGlobal(S, ("__wakeproof_" + Name).str())) {
    auto *Model = dyn_cast<FunctionDecl>(D);
    if (!Model || Model->getNumParams() != Function->getNumParams())
      continue;
    // Values are untyped, so each argument simply has its parameter's type.
    for (const ParmVarDecl *Parameter : Model->parameters())
      Result.Params.push_back(
          opaqueParameter(S, Parameter->getType(), QualType(), Loc));
    Arguments.assign(Result.Params.begin(), Result.Params.end());
    return attempt(
        [&] { return fitResult(callFunction(S, Model, Arguments)); });
  }
  return nullptr;
}

std::optional<Redirection> Redirector::run() {
  QuietSema Quiet(S);
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Function)) {
    if (RecordDecl *Model = Classes.modelOf(typeOf(Method->getParent())))
      Result.Body = redirectMember(Method, cast<CXXRecordDecl>(Model));
  } else if (libraryOf(Function) && !Function->isExternC()) {
    Result.Body = redirectFree();
  } else {
    Result.Body = redirectGlobal();
  }
  if (!Result.Body)
    return std::nullopt;

  if (S.getLangOpts().CPlusPlus) {
    do
      S.PerformPendingInstantiations();
    while (S.DefineUsedVTables());
  }
  if (Chosen &&
      (Chosen->isInvalidDecl() ||
       (Chosen->getBody() &&
        llvm::any_of(Chosen->getBody()->children(), [](const Stmt *Child) {
          const auto *E = dyn_cast_or_null<Expr>(Child);
          return E && E->containsErrors();
        }))))
    return std::nullopt;
  return Result;
}

std::optional<Redirection> redirectToModel(Sema &S, ModelClasses &Classes,
                                           const FunctionDecl *Function) {
  return Redirector(S, Classes, Function).run();
}

/// The address that the argument at \p Position is or has, or null.
static Expr *addressAt(Sema &S, const Redirection &Call, int Position) {
  Expr *Argument = Call.This;
  if (Position != ApiModel::This)
    Argument = static_cast<size_t>(Position) < Call.Params.size()
                   ? Call.Params[Position]
                   : nullptr;
  if (!Argument || Argument->getType()->isPointerType())
    return Argument;
  if (!Argument->isLValue())
    return nullptr;
  return UnaryOperator::Create(S.Context, Argument, UO_AddrOf,
                               S.Context.getPointerType(Argument->getType()),
                               VK_PRValue, OK_Ordinary, Argument->getExprLoc(),
                               /*CanOverflow=*/false, FPOptionsOverride());
}

/// The scalar argument at \p Position as a pointer, or null.
static Expr *handleAt(Sema &S, const Redirection &Call, int Position) {
  if (static_cast<size_t>(Position) >= Call.Params.size() ||
      !Call.Params[Position]->getType()->isScalarType())
    return nullptr;
  Expr *Argument = Call.Params[Position];
  SourceLocation Loc = Argument->getExprLoc();
  ExprResult Cast = S.BuildCStyleCastExpr(
      Loc, S.Context.getTrivialTypeSourceInfo(S.Context.VoidPtrTy), Loc,
      Argument);
  return Cast.isUsable() ? Cast.get() : nullptr;
}

std::optional<Redirection> redirectToEffect(Sema &S, const ApiModel &Model,
                                            const FunctionDecl *Function) {
  QualType Returned = Function->getReturnType();
  std::string Name = "__wakeproof__effect_" + Model.Effect;
  std::replace(Name.begin(), Name.end(), '-', '_');
  Declarations Found = findGlobal(S, Name);
  if (Found.empty() || !(Returned->isVoidType() || Returned->isScalarType()))
    return std::nullopt;

  QuietSema Quiet(S);
  SourceLocation Loc = Function->getLocation();
  Redirection Result;
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  if (Method && Method->isInstance())
    Result.This = opaque(S, typeOf(Method->getParent()), VK_LValue, Loc);
  for (const ParmVarDecl *Parameter : Function->parameters())
    Result.Params.push_back(
        opaqueParameter(S, Parameter->getType(), QualType(), Loc));

  auto Integer = [&](int64_t Value) -> Expr * {
    return IntegerLiteral::Create(S.Context, llvm::APInt(64, Value, true),
                                  S.Context.LongLongTy, Loc);
  };
  int Object = Model.Object.value_or(Result.This ? ApiModel::This : 0);
  int64_t Success = Model.Success.value_or(Returned->isBooleanType());
  Expr *Arguments[] = {
      Model.needsObject() ? addressAt(S, Result, Object) : Integer(0),
      Model.needsMutex()
          ? addressAt(S, Result, Model.Mutex.value_or(Object + 1))
          : Integer(0),
      Integer(Success), Integer(!Success)};
  if (Model.needsThread())
    Arguments[0] = Result.Params.empty() && !Result.This && !Model.Object
                       ? Integer(0)
                       : handleAt(S, Result, Model.Object.value_or(0));
  if (!Arguments[0] || !Arguments[1])
    return std::nullopt;
  Result.Body = callFunction(S, cast<FunctionDecl>(Found.front()), Arguments);
  if (!Result.Body)
    return std::nullopt;
  return Result;
}

} // namespace wakeproof
