#include "analyzer/models/ModelResolver.h"

#include "analyzer/models/ClangVersions.h"
#include "analyzer/models/Injection.h"
#include "analyzer/models/Mirror.h"
#include "analyzer/models/ModelClasses.h"
#include "analyzer/models/Redirector.h"

#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringSwitch.h"

using namespace clang;

namespace wakeproof {

class ModelResolver::Impl {
public:
  Impl(Sema &S, const ApiTable *Apis) : S(S), Apis(Apis), Classes(S) {}

  const ApiModel *declaredEffectOf(const FunctionDecl *Function) const {
    if (!Apis || Apis->empty())
      return nullptr;
    return Apis->find(plainQualifiedName(Function));
  }
  bool isConcurrent(QualType Type);
  bool mayRunUserCode(const FunctionDecl *Function);
  const RecordDecl *modelledOwnerOfField(const Stmt *Code);

  Sema &S;
  const ApiTable *Apis;
  ModelClasses Classes;
  llvm::DenseMap<const FunctionDecl *, std::optional<Redirection>> Redirections;
};

ModelResolver::ModelResolver(Sema &S, const ApiTable *Apis)
    : Self(std::make_unique<Impl>(S, Apis)) {}

ModelResolver::~ModelResolver() = default;

const RecordDecl *ModelResolver::modelOf(QualType Type) {
  return Self->Classes.modelOf(Type);
}

std::optional<Redirection>
ModelResolver::redirect(const FunctionDecl *Function) {
  auto [It, IsNew] =
      Self->Redirections.try_emplace(Function->getCanonicalDecl());
  if (!IsNew || Function->isDependentContext() || isModel(Function))
    return It->second;
  if (const ApiModel *Effect = Self->declaredEffectOf(Function))
    return It->second = redirectToEffect(Self->S, *Effect, Function);
  return It->second = redirectToModel(Self->S, Self->Classes, Function);
}

/// Whether the model is of a C type. All of those have to do with threads.
static bool isCModel(const RecordDecl *Model) {
  return Model->getName().starts_with("__wakeproof_") &&
         Model->getName().ends_with("_t");
}

bool ModelResolver::Impl::isConcurrent(QualType Type) {
  if (!Type->getPointeeType().isNull())
    Type = Type->getPointeeType();
  const RecordDecl *Model = Classes.modelOf(Type);
  return Model &&
         (isCModel(Model) || ModelClasses::isMarked(Model, "concurrent"));
}

bool ModelResolver::isConcurrent(QualType Type) {
  return Self->isConcurrent(Type);
}

/// Whether a library function is given something of the user's to call.
bool ModelResolver::Impl::mayRunUserCode(const FunctionDecl *Function) {
  return llvm::any_of(Function->parameters(), [&](const ParmVarDecl *P) {
    QualType Type = P->getType().getNonReferenceType();
    if (Type->isFunctionType() || Type->isFunctionPointerType() ||
        Type->isMemberFunctionPointerType())
      return true;
    const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
    if (!Class || !Class->hasDefinition())
      return false;
    if (isInStandardLibrary(Class))
      return Class->getName() == "function";
    return !Class->getDefinition()
                ->lookup(S.Context.DeclarationNames.getCXXOperatorName(OO_Call))
                .empty();
  });
}

/// A modelled class has none of its real fields, so code that names one cannot
/// be followed.
const RecordDecl *ModelResolver::Impl::modelledOwnerOfField(const Stmt *Code) {
  if (!Code)
    return nullptr;
  if (const auto *Access = dyn_cast<MemberExpr>(Code))
    if (const auto *Field = dyn_cast<FieldDecl>(Access->getMemberDecl()))
      if (Classes.modelOf(typeOf(Field->getParent())))
        return Field->getParent();
  for (const Stmt *Child : Code->children())
    if (const RecordDecl *Owner = modelledOwnerOfField(Child))
      return Owner;
  return nullptr;
}

/// C functions that may block or wake, and have no model.
static bool isUnmodelledPrimitive(StringRef Name) {
  return llvm::StringSwitch<bool>(Name)
      .Cases("pthread_cancel", "pthread_kill", "pthread_tryjoin_np", true)
      .Cases("pthread_timedjoin_np", "pthread_clockjoin_np", true)
      .Cases("sem_open", "semop", "semtimedop", "fork", true)
      .Cases("longjmp", "siglongjmp", "swapcontext", "setcontext", true)
      .Default(false);
}

ModelGap ModelResolver::gapOf(const FunctionDecl *Function) {
  if (isModel(Function))
    return ModelGap::None;
  if (Self->declaredEffectOf(Function))
    return ModelGap::Synchronization;
  const FunctionDecl *Definition = Function->getDefinition();
  if (Function->isExternC())
    return !Definition && Function->getIdentifier() &&
                   isUnmodelledPrimitive(Function->getName())
               ? ModelGap::Synchronization
               : ModelGap::None;

  QualType Owner;
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Function))
    if (modelOf(typeOf(Method->getParent())))
      Owner = typeOf(Method->getParent());
  if (Owner.isNull()) {
    if (!isInStandardLibrary(Function) || Function->isDefaulted() ||
        Function->isPureVirtual())
      return ModelGap::None;
    const FunctionDecl *Pattern = Function->getTemplateInstantiationPattern();
    bool IsSkipped = (Definition && Definition->hasSkippedBody()) ||
                     (Pattern && Pattern->hasSkippedBody());
    if (!IsSkipped && (Definition || (Pattern && Pattern->isDefined()))) {
      const RecordDecl *Reached =
          Self->modelledOwnerOfField(Function->getBody());
      if (!Reached)
        return ModelGap::None;
      Owner = typeOf(Reached);
    } else if (!IsSkipped &&
               StringRef(plainQualifiedName(Function)).contains("filesystem")) {
      return ModelGap::None; // What it returns is input.
    }
  }

  bool MayBlock =
      (!Owner.isNull() && Self->isConcurrent(Owner)) ||
      Self->mayRunUserCode(Function) ||
      llvm::any_of(Function->parameters(), [&](const ParmVarDecl *Parameter) {
        return Self->isConcurrent(Parameter->getType());
      });
  return MayBlock ? ModelGap::Synchronization : ModelGap::Data;
}

/// The constant that the braces give to a field called \p Name, at any depth.
static std::optional<int64_t> initializerOf(const InitListExpr *Init,
                                            StringRef Name, ASTContext &AST) {
  const RecordDecl *Record = Init->getType()->getAsRecordDecl();
  if (!Record)
    return std::nullopt;
  for (const FieldDecl *Field : Record->fields()) {
    unsigned Index = Record->isUnion() ? 0 : Field->getFieldIndex();
    if (Index >= Init->getNumInits() ||
        (Record->isUnion() && Field != Init->getInitializedFieldInUnion()))
      continue;
    const Expr *Value = Init->getInit(Index);
    Expr::EvalResult Constant;
    if (Field->getName() == Name && Value->EvaluateAsInt(Constant, AST))
      return Constant.Val.getInt().getExtValue();
    if (const auto *Nested = dyn_cast<InitListExpr>(Value))
      if (std::optional<int64_t> Found = initializerOf(Nested, Name, AST))
        return Found;
  }
  return std::nullopt;
}

std::optional<std::pair<const FieldDecl *, int64_t>>
ModelResolver::presetOf(const InitListExpr *Init) {
  const RecordDecl *Model = modelOf(Init->getType());
  const StringRef Name = Model ? Model->getName() : "";
  const bool IsMutex = Name == "__wakeproof_pthread_mutex_t";
  if (!IsMutex && Name != "__wakeproof_pthread_rwlock_t")
    return std::nullopt;
  if (!Init->isSemanticForm())
    Init = Init->getSemanticForm();
  int64_t Kind =
      initializerOf(Init, IsMutex ? "__kind" : "__flags", Self->S.Context)
          .value_or(0);
  if (Kind == 0)
    return std::nullopt;
  return std::pair(*Model->field_begin(), Kind);
}

bool ModelResolver::isSynchronization(QualType Type) {
  Type = Self->S.Context.getBaseElementType(Type);
  if (const RecordDecl *Model = modelOf(Type))
    return isCModel(Model) ? !Model->getName().contains("attr")
                           : ModelClasses::isMarked(Model, "synchronization");
  const RecordDecl *Record = Type->getAsRecordDecl();
  if (!Record || !(Record = Record->getDefinition()))
    return false;
  if (const auto *Class = dyn_cast<CXXRecordDecl>(Record))
    for (const CXXBaseSpecifier &Base : Class->bases())
      if (isSynchronization(Base.getType()))
        return true;
  return llvm::any_of(Record->fields(), [&](const FieldDecl *Field) {
    return isSynchronization(Field->getType());
  });
}

static StringRef baseOfStandardException(StringRef Name) {
  return llvm::StringSwitch<StringRef>(Name)
      .Cases("std::out_of_range", "std::invalid_argument", "std::length_error",
             "std::future_error", "std::logic_error")
      .Cases("std::system_error", "std::regex_error", "std::runtime_error")
      .Cases("std::filesystem::filesystem_error", "std::ios_base::failure",
             "std::system_error")
      .Case("std::exception", "")
      .StartsWith("std::", "std::exception")
      .Default("");
}

/// The definition of the class that has this qualified name, or null.
static const RecordDecl *findClass(Sema &S, StringRef Name) {
  llvm::SmallVector<StringRef, 3> Parts;
  Name.split(Parts, "::");
  Declarations Found = findGlobal(S, Parts.front());
  for (const StringRef Part : llvm::drop_begin(Parts)) {
    Declarations Inner;
    for (NamedDecl *Outer : Found) {
      const auto *Alias = dyn_cast<NamespaceAliasDecl>(Outer);
      const DeclContext *Scope =
          Alias ? Alias->getNamespace() : dyn_cast<DeclContext>(Outer);
      if (isa_and_nonnull<NamespaceDecl, RecordDecl>(Scope))
        llvm::append_range(Inner, Scope->lookup(&S.Context.Idents.get(Part)));
    }
    Found = std::move(Inner);
  }
  for (const NamedDecl *D : Found)
    if (const auto *Class = dyn_cast<RecordDecl>(D))
      return Class->getDefinition();
  return nullptr;
}

QualType ModelResolver::standardException(StringRef Name) {
  const RecordDecl *Class = nullptr;
  for (; !Class && !Name.empty(); Name = baseOfStandardException(Name))
    Class = findClass(Self->S, Name);
  if (!Class)
    for (NamedDecl *D : findGlobal(Self->S, "__wakeproof__unnamed_exception"))
      Class = dyn_cast<RecordDecl>(D);
  return Class ? typeOf(Class) : QualType();
}

const FunctionDecl *ModelResolver::runtimeFunction(StringRef Name) {
  Declarations Found = findGlobal(Self->S, Name);
  return Found.empty() ? nullptr : dyn_cast<FunctionDecl>(Found.front());
}

bool ModelResolver::isModel(const Decl *D) {
  const SourceManager &Sources = D->getASTContext().getSourceManager();
  return Sources.getFilename(Sources.getExpansionLoc(D->getLocation()))
      .starts_with(ModelDirectory);
}

} // namespace wakeproof
