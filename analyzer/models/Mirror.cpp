#include "analyzer/models/Mirror.h"

#include "clang/AST/ASTContext.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Sema/Sema.h"

using namespace clang;

namespace wakeproof {

Declarations findGlobal(Sema &S, StringRef Name) {
  DeclarationName Wanted(&S.Context.Idents.get(Name));
  if (S.getLangOpts().CPlusPlus) {
    auto Found = S.Context.getTranslationUnitDecl()->lookup(Wanted);
    return {Found.begin(), Found.end()};
  }
  // A precompiled C preamble keeps its names with the identifiers only.
  Declarations Found;
  for (auto It = S.IdResolver.begin(Wanted); It != S.IdResolver.end(); ++It)
    Found.push_back(*It);
  return Found;
}

NamespaceDecl *mirrorOf(const DeclContext *Context) {
  const auto *Real = dyn_cast<NamespaceDecl>(Context->getRedeclContext());
  if (!Real || Real->isAnonymousNamespace())
    return nullptr;
  const DeclContext *Parent = Real->getParent()->getRedeclContext();
  if (Real->isInline())
    return mirrorOf(Parent);

  ASTContext &AST = Real->getASTContext();
  if (Parent->isTranslationUnit())
    return Parent
        ->lookup(&AST.Idents.get(("__wakeproof_" + Real->getName()).str()))
        .find_first<NamespaceDecl>();
  NamespaceDecl *Outer = mirrorOf(Parent);
  return Outer ? Outer->lookup(Real->getDeclName()).find_first<NamespaceDecl>()
               : nullptr;
}

const NamespaceDecl *libraryOf(const Decl *D) {
  const NamespaceDecl *Outermost = nullptr;
  for (const DeclContext *In = D->getDeclContext(); In; In = In->getParent())
    if (const auto *Namespace = dyn_cast<NamespaceDecl>(In))
      Outermost = Namespace;
  return Outermost;
}

StringRef nameOf(const RecordDecl *Class) {
  if (const TypedefNameDecl *Typedef = Class->getTypedefNameForAnonDecl())
    return Typedef->getName();
  return Class->getName();
}

bool isInStandardLibrary(const Decl *D) {
  const NamespaceDecl *Library = libraryOf(D);
  return Library &&
         (Library->getName() == "std" || Library->getName() == "__gnu_cxx") &&
         D->getASTContext().getSourceManager().isInSystemHeader(
             D->getLocation());
}

std::string plainQualifiedName(const NamedDecl *D) {
  std::string Name = D->getNameAsString();
  if (isa<CXXConstructorDecl, CXXDestructorDecl>(D))
    Name = Name.substr(0, Name.find('<'));
  for (const DeclContext *In = D->getDeclContext(); In; In = In->getParent()) {
    StringRef Scope;
    if (const auto *Class = dyn_cast<RecordDecl>(In))
      Scope = nameOf(Class);
    else if (In->isNamespace() && !In->isInlineNamespace())
      Scope = cast<NamespaceDecl>(In)->getName();
    if (!Scope.empty())
      Name = (Scope + "::" + Name).str();
  }
  return Name;
}

} // namespace wakeproof
