#include "analyzer/lower/Names.h"

#include "analyzer/lower/Layout.h"
#include "analyzer/models/ModelResolver.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

StringRef bareName(const TagDecl *Tag) {
  if (Tag->getIdentifier())
    return Tag->getName();
  if (const TypedefNameDecl *Alias = Tag->getTypedefNameForAnonDecl())
    return Alias->getName();
  const auto *Class = dyn_cast<CXXRecordDecl>(Tag);
  return Class && Class->isLambda() ? "lambda" : "unnamed";
}

/// The captured variable's name, for a field of a closure.
StringRef sourceName(const FieldDecl *Field) {
  const auto *Class = dyn_cast<CXXRecordDecl>(Field->getParent());
  if (!Class || !Class->isLambda())
    return Field->getName();
  const LambdaCapture &Capture =
      Class->captures_begin()[Field->getFieldIndex()];
  return Capture.capturesVariable() ? Capture.getCapturedVar()->getName() : "";
}

/// The scalar members of a union are all the first of them.
const FieldDecl *representative(const FieldDecl *Field) {
  if (!Field->getParent()->isUnion() || isAggregate(Field->getType()))
    return Field;
  return *llvm::find_if(Field->getParent()->fields(), [](const FieldDecl *F) {
    return !isAggregate(F->getType());
  });
}

} // namespace

Names::Names(ASTContext &Context, ir::SymbolTable &Symbols, Origins &Origin,
             std::string UnitName)
    : Context(Context), Symbols(Symbols), Origin(Origin),
      UnitName(std::move(UnitName)),
      Mangler(ItaniumMangleContext::create(Context, Context.getDiagnostics())) {
}

std::string Names::inThisUnit(const Twine &Name) const {
  return (Name + "@" + UnitName).str();
}

std::string Names::linkName(const FunctionDecl *Function, bool AsBase) {
  const bool IsCModel = identifierOf(Function).starts_with("__wakeproof_") &&
                        !Function->getDeclContext()->isNamespace() &&
                        !Function->isTemplateInstantiation() &&
                        !Function->isCXXClassMember();
  if (IsCModel)
    return Function->getNameAsString();
  std::string Name;
  llvm::raw_string_ostream Out(Name);
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(Function))
    Mangler->mangleName({Constructor, AsBase ? Ctor_Base : Ctor_Complete}, Out);
  else if (const auto *Destructor = dyn_cast<CXXDestructorDecl>(Function))
    Mangler->mangleName({Destructor, AsBase ? Dtor_Base : Dtor_Complete}, Out);
  else if (Mangler->shouldMangleCXXName(Function))
    Mangler->mangleCXXName(Function, Out);
  else
    Out << Function->getDeclName();
  return Function->isExternallyVisible() && !Function->isMain()
             ? Name
             : inThisUnit(Name);
}

std::string Names::linkName(const VarDecl *Variable) {
  std::string Name;
  llvm::raw_string_ostream Out(Name);
  const auto *Owner =
      dyn_cast_or_null<FunctionDecl>(Variable->getParentFunctionOrMethod());
  if (Variable->isStaticLocal() && Owner) {
    const ir::Location At = location(Variable->getLocation());
    Out << linkName(Owner) << '.' << Variable->getName() << '.' << At.Line
        << '.' << At.Column;
    // One macro can declare several variables of one name.
    if (const unsigned Number = Context.getManglingNumber(Variable); Number > 1)
      Out << '.' << Number;
    return Name;
  }
  if (Mangler->shouldMangleCXXName(Variable))
    Mangler->mangleCXXName(Variable, Out);
  else
    Out << Variable->getName();
  return Variable->isExternallyVisible() ? Name : inThisUnit(Name);
}

std::string Names::mangle(QualType Type) {
  std::string Name;
  llvm::raw_string_ostream Out(Name);
  Mangler->mangleCXXRTTIName(Type.getCanonicalType().getUnqualifiedType(), Out);
  return Name;
}

std::string Names::linkName(QualType Type) {
  return isExternallyVisible(Type->getLinkage()) ? mangle(Type)
                                                 : inThisUnit(mangle(Type));
}

void Names::nameLambda(const CXXRecordDecl *Closure, StringRef Name) {
  Lambdas.try_emplace(Closure, Name);
}

std::string Names::displayName(const NamedDecl *D) const {
  const auto *Class = dyn_cast<CXXRecordDecl>(D->getDeclContext());
  if (!Class)
    return D->getNameAsString();
  if (Class->isLambda())
    return Lambdas.contains(Class) ? Lambdas.lookup(Class).str() : "lambda";
  const std::string Owner = bareName(Class).str();
  if (isa<CXXConstructorDecl>(D))
    return Owner + "::" + Owner;
  if (isa<CXXDestructorDecl>(D))
    return Owner + "::~" + Owner;
  if (isa<CXXConversionDecl>(D))
    return Owner + "::operator " +
           displayName(cast<CXXConversionDecl>(D)->getConversionType());
  return Owner + "::" + D->getNameAsString();
}

std::string Names::displayName(QualType Type) const {
  const clang::Type *Element = Type->getBaseElementTypeUnsafe();
  if (const TagDecl *Tag = Element->getAsTagDecl())
    return bareName(Tag).str();
  if (const auto *Builtin = Element->getAs<BuiltinType>())
    return Builtin->getName(Context.getPrintingPolicy()).str();
  return "pointer";
}

std::string Names::owner(const RecordDecl *Record) {
  const bool IsModel = ModelResolver::isModel(Record);
  std::string Name = bareName(Record).str();
  bool IsAmbiguous = false;
  for (const DeclContext *In = Record; In; In = In->getParent()) {
    const auto *Class = dyn_cast<CXXRecordDecl>(In);
    IsAmbiguous |= isa<ClassTemplateSpecializationDecl>(In) ||
                   In->isFunctionOrMethod() || (Class && Class->isLambda());
    if (In == Record)
      continue;
    if (const auto *Tag = dyn_cast<TagDecl>(In))
      Name = (bareName(Tag) + "::" + Name).str();
    else if (const auto *Namespace = dyn_cast<NamespaceDecl>(In);
             Namespace && !IsModel && !Namespace->isInline() &&
             !Namespace->isAnonymousNamespace())
      Name = (Namespace->getName() + "::" + Name).str();
  }
  if (IsAmbiguous && !IsModel && Context.getLangOpts().CPlusPlus)
    Name += "#" + llvm::utohexstr(
                      llvm::xxh3_64bits(mangle(typeOf(Record))) >> 24, true);
  return Name;
}

ir::Symbol Names::field(const FieldDecl *Field) {
  if (const ir::Symbol Known = Fields.lookup(Field))
    return Known;
  const FieldDecl *Named = representative(Field);
  const RecordDecl *Record = Named->getParent();
  const StringRef Own = sourceName(Named);
  std::string Name = owner(Record);
  // The captures of a pack have one name.
  if (Named->getName().empty())
    Name += "::" + std::to_string(Named->getFieldIndex());
  if (Origin.isLibrary(Record))
    Name += ("::" + Own + ".").str();
  else
    Name += ("." + Own).str();
  return Fields[Field] = Symbols.intern(Name);
}

uint8_t Names::fieldFlags(const FieldDecl *Field) {
  return ir::fieldDisplayName(Symbols[field(Field)]).empty() ? ir::HiddenField
                                                             : 0;
}

ir::Location Names::location(SourceLocation Loc) {
  const SourceManager &Sources = Context.getSourceManager();
  const PresumedLoc At = Sources.getPresumedLoc(Sources.getFileLoc(Loc),
                                                /*UseLineDirectives=*/false);
  if (At.isInvalid())
    return {};
  auto [File, IsNew] = Files.try_emplace(At.getFilename());
  if (IsNew)
    File->second = Symbols.intern(At.getFilename());
  return {File->second, At.getLine(), At.getColumn()};
}

} // namespace wakeproof::lower
