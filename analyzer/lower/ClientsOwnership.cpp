#include "analyzer/lower/ClientsOwnership.h"

#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

ArrayRef<TemplateArgument> templateArgumentsOf(QualType Type) {
  if (const auto *Instance = dyn_cast_or_null<ClassTemplateSpecializationDecl>(
          Type->getAsCXXRecordDecl()))
    return Instance->getTemplateArgs().asArray();
  if (const auto *Named = Type->getAs<TemplateSpecializationType>())
    return Named->template_arguments();
  return {};
}

/// For a dependent instance of a template, that template's pattern.
const RecordDecl *classOrPattern(QualType Type) {
  if (const RecordDecl *Record = Type->getAsRecordDecl())
    return Record;
  const auto *Named = Type->getAs<TemplateSpecializationType>();
  const auto *Template = dyn_cast_or_null<ClassTemplateDecl>(
      Named ? Named->getTemplateName().getAsTemplateDecl() : nullptr);
  return Template ? Template->getTemplatedDecl() : nullptr;
}

bool isAtomicObject(QualType Type) {
  const RecordDecl *Record = classOrPattern(Type);
  return Type->isAtomicType() || Type.isVolatileQualified() ||
         (Record && Record->isInStdNamespace() &&
          Record->getName().starts_with("atomic"));
}

} // namespace

bool namesLock(StringRef Name) {
  return Name.contains_insensitive("mutex") || Name.starts_with("Lock") ||
         Name.ends_with("Lock");
}

bool Ownership::ownsAnyOf(ArrayRef<TemplateArgument> Arguments) {
  return llvm::any_of(Arguments, [&](const TemplateArgument &Argument) {
    if (Argument.getKind() == TemplateArgument::Pack)
      return ownsAnyOf(Argument.pack_elements());
    return Argument.getKind() == TemplateArgument::Type &&
           owns(Argument.getAsType());
  });
}

bool Ownership::owns(QualType Type) {
  Type = Unit.Context.getBaseElementType(Type);
  if (const auto *Parameter = Type->getAs<TemplateTypeParmType>())
    return Parameter->getIdentifier() &&
           namesLock(Parameter->getIdentifier()->getName());
  const RecordDecl *Record = classOrPattern(Type);
  if (!Record)
    return false;
  if (Record->hasAttr<CapabilityAttr>() ||
      (!Type->isDependentType() && Unit.Models.isSynchronization(Type)))
    return true;
  // Containers and smart pointers own their elements.
  if (Unit.Origin.isLibrary(Record))
    return (Type->isDependentType() && (Record->getName().contains("future") ||
                                        Record->getName() == "promise")) ||
           ownsAnyOf(templateArgumentsOf(Type));
  const auto *Class = dyn_cast_or_null<CXXRecordDecl>(Record->getDefinition());
  return Class && ownsSynchronization(Class);
}

bool Ownership::ownsSynchronization(const CXXRecordDecl *Class) {
  if (const auto [It, IsNew] = Known.try_emplace(Class); !IsNew)
    return It->second;
  const auto PointsToOne = [&](QualType Type) {
    const QualType Pointee = Type->getPointeeType();
    const RecordDecl *Record =
        Pointee.isNull() ? nullptr : classOrPattern(Pointee);
    if (!Record)
      return false;
    return Class->Encloses(Record) || Pointee->isDependentType()
               ? owns(Pointee)
               : Record->hasAttr<CapabilityAttr>() ||
                     Unit.Models.isSynchronization(Pointee);
  };
  const bool Result =
      llvm::any_of(Class->bases(),
                   [&](const auto &Base) { return owns(Base.getType()); }) ||
      llvm::any_of(Class->fields(),
                   [&](const FieldDecl *Field) {
                     return owns(Field->getType()) ||
                            PointsToOne(Field->getType());
                   }) ||
      // A spin lock has nothing else to be known by.
      llvm::any_of(Class->methods(), [&](const CXXMethodDecl *Method) {
        return identifierOf(Method).equals_insensitive("lock") &&
               reachesSynchronization(Method);
      });
  return Known[Class] = Result;
}

bool Ownership::hasOpaquePart(const CXXRecordDecl *Class) const {
  return llvm::any_of(Class->fields(), [](const FieldDecl *Field) {
    QualType Part = Field->getType()->getPointeeType();
    const auto Arguments = templateArgumentsOf(Field->getType());
    if (!Arguments.empty() && Arguments[0].getKind() == TemplateArgument::Type)
      Part = Arguments[0].getAsType();
    const RecordDecl *Record =
        Part.isNull() ? nullptr : Part->getAsRecordDecl();
    return Record && !Record->getDefinition() &&
           !isa<ClassTemplateSpecializationDecl>(Record);
  });
}

bool Ownership::reaches(const Stmt *S, bool InLoop) {
  if (!S)
    return false;
  if (const auto *E = dyn_cast<Expr>(S);
      InLoop && E && !E->getType().isNull() &&
      (isa<AtomicExpr>(E) || isAtomicObject(E->getType())))
    return true;
  if (const auto *Call = dyn_cast<MemberExpr>(S);
      Call && identifierOf(Call->getMemberDecl()) == "wait")
    InLoop = true;
  if (const auto *Counted = dyn_cast<ForStmt>(S);
      Counted && !InLoop && reaches(Counted->getCond(), /*InLoop=*/true))
    return true;
  const ValueDecl *Named = nullptr;
  if (const auto *Reference = dyn_cast<DeclRefExpr>(S))
    Named = Reference->getDecl();
  else if (const auto *Member = dyn_cast<MemberExpr>(S))
    Named = Member->getMemberDecl();
  else if (const auto *Construction = dyn_cast<CXXConstructExpr>(S))
    Named = Construction->getConstructor();

  if (const auto *Variable = dyn_cast_or_null<VarDecl>(Named);
      Variable && Variable->hasGlobalStorage()) {
    const QualType Pointee = Variable->getType()->getPointeeType();
    if (owns(Pointee.isNull() ? Variable->getType() : Pointee))
      return true;
  }
  if (const auto *Callee = dyn_cast_or_null<FunctionDecl>(Named))
    if ((InLoop && identifierOf(Callee).starts_with("__sync_")) ||
        reachesSynchronization(Callee))
      return true;
  InLoop |= isa<WhileStmt, DoStmt>(S) ||
            (isa<ForStmt>(S) && !cast<ForStmt>(S)->getInc());
  return llvm::any_of(
      S->children(), [&](const Stmt *Child) { return reaches(Child, InLoop); });
}

bool Ownership::reachesSynchronization(const FunctionDecl *Function) {
  if (const FunctionDecl *Pattern = Function->getTemplateInstantiationPattern();
      Pattern && !Function->hasBody())
    Function = Pattern;
  if (const auto [It, IsNew] = Known.try_emplace(Function->getCanonicalDecl());
      !IsNew)
    return It->second;
  if (Unit.Origin.isLibrary(Function))
    return false;
  bool Result = reaches(Function->getBody(), /*InLoop=*/false);
  if (const auto *Constructor =
          dyn_cast_or_null<CXXConstructorDecl>(Function->getDefinition()))
    for (const CXXCtorInitializer *Init : Constructor->inits())
      Result = Result || reaches(Init->getInit(), /*InLoop=*/false);
  return Known[Function->getCanonicalDecl()] = Result;
}

} // namespace wakeproof::lower
