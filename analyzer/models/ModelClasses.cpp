#include "analyzer/models/ModelClasses.h"

#include "analyzer/models/ClangVersions.h"
#include "analyzer/models/Mirror.h"

#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/SourceManager.h"

#include <cstdlib>

using namespace clang;

namespace wakeproof {

static void setAccessControl(Sema &S, bool IsOn) {
  const_cast<LangOptions &>(S.getLangOpts()).AccessControl = IsOn;
}

QuietSema::QuietSema(Sema &S)
    : S(S), AtFileScope(S, S.Context.getTranslationUnitDecl()),
      WasSuppressing(S.getDiagnostics().getSuppressAllDiagnostics()),
      HadAccessControl(S.getLangOpts().AccessControl) {
  // Whoever writes a model wants to see why it does not instantiate.
  static const bool ShowErrors = std::getenv("WAKEPROOF_SHOW_MODEL_ERRORS");
  S.getDiagnostics().setSuppressAllDiagnostics(!ShowErrors);
  setAccessControl(S, false);
}

QuietSema::~QuietSema() {
  S.getDiagnostics().setSuppressAllDiagnostics(WasSuppressing);
  setAccessControl(S, HadAccessControl);
}

RecordDecl *ModelClasses::parameterModelOf(QualType Type) {
  if (Type.isNull() || Type->isDependentType())
    return nullptr;
  const RecordDecl *Real = Type->getAsRecordDecl();
  if (!Real)
    return nullptr;
  const Decl *Key = Real->getCanonicalDecl();
  if (auto It = Known.find(Key); It != Known.end())
    return It->second;
  RecordDecl *Model = find(Real);
  return Known[Key] = Model;
}

RecordDecl *ModelClasses::modelOf(QualType Type) {
  RecordDecl *Model = parameterModelOf(Type);
  return Model && !isMarked(Model, "parameter_only") ? Model : nullptr;
}

bool ModelClasses::isMarked(const RecordDecl *Model, StringRef Base) {
  const auto *Class = dyn_cast<CXXRecordDecl>(Model);
  return Class && llvm::any_of(Class->bases(), [&](const CXXBaseSpecifier &B) {
           const RecordDecl *Parent = B.getType()->getAsRecordDecl();
           return Parent->getName() == Base || isMarked(Parent, Base);
         });
}

NamedDecl *ModelClasses::findMirror(const RecordDecl *Real) {
  StringRef Name = nameOf(Real);
  if (Name.empty())
    return nullptr;
  bool IsSystem = S.getSourceManager().isInSystemHeader(Real->getLocation());
  const DeclContext *Scope = Real->getDeclContext()->getRedeclContext();

  Declarations Found;
  if (Scope->isTranslationUnit()) {
    // A program may use the name of a C type, but hardly one of Qt's.
    if (IsSystem ? Name.ends_with("_t") || Name.starts_with("Q")
                 : Name.starts_with("Q"))
      Found = findGlobal(S, ("__wakeproof_" + Name).str());
  } else {
    const DeclContext *Mirror = nullptr;
    if (const auto *Outer = dyn_cast<RecordDecl>(Scope))
      Mirror = modelOf(typeOf(Outer));
    else if (IsSystem || !Scope->isStdNamespace())
      Mirror = mirrorOf(Scope);
    if (Mirror)
      llvm::append_range(Found, Mirror->lookup(&S.Context.Idents.get(Name)));
  }
  for (NamedDecl *D : Found)
    if (isa<TypeDecl, ClassTemplateDecl, TypeAliasTemplateDecl>(D))
      return D;
  return nullptr;
}

QualType ModelClasses::specialize(TemplateDecl *Model, const RecordDecl *Real) {
  ArrayRef<TemplateArgument> Given;
  if (const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(Real))
    Given = Instance->getTemplateArgs().asArray();

  SourceLocation Loc = Model->getLocation();
  TemplateArgumentListInfo Arguments(Loc, Loc);
  auto Add = [&](const TemplateArgument &Argument) {
    Arguments.addArgument(S.getTrivialTemplateArgumentLoc(
        Argument, Argument.getNonTypeTemplateArgumentType(), Loc));
  };
  for (const NamedDecl *Parameter : *Model->getTemplateParameters()) {
    if (Parameter->getName() == "Real") {
      Add(typeOf(Real));
    } else if (!Given.empty()) {
      if (Given.front().getKind() == TemplateArgument::Pack)
        llvm::for_each(Given.front().pack_elements(), Add);
      else
        Add(Given.front());
      Given = Given.drop_front();
    }
  }
  return instanceOf(S, Model, Loc, Arguments);
}

RecordDecl *ModelClasses::find(const RecordDecl *Real) {
  NamedDecl *Mirror = findMirror(Real);
  if (!Mirror)
    return nullptr;
  QuietSema Quiet(S);
  auto *Template = dyn_cast<TemplateDecl>(Mirror);
  QualType Type = Template ? specialize(Template, Real)
                           : S.Context.getTypeDeclType(cast<TypeDecl>(Mirror));
  if (Type.isNull() || !Type->isRecordType() ||
      !S.isCompleteType(Mirror->getLocation(), Type))
    return nullptr;
  RecordDecl *Model = Type->getAsRecordDecl()->getDefinition();
  return Model->isInvalidDecl() ? nullptr : Model;
}

} // namespace wakeproof
