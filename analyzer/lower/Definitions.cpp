#include "analyzer/lower/Definitions.h"

#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclFriend.h"

using namespace clang;

namespace wakeproof::lower {

Definitions::Definitions(const ASTContext &Context, Origins &Origin) {
  for (Decl *D : Context.getTranslationUnitDecl()->decls())
    add(D, Origin);
}

void Definitions::add(Decl *D, Origins &Origin) {
  if (D->isInvalidDecl() || D->getLocation().isInvalid())
    return;
  if (isa<LinkageSpecDecl, ExportDecl>(D)) {
    for (Decl *Inner : cast<DeclContext>(D)->decls())
      add(Inner, Origin);
    return;
  }
  if (Origin.isInSystemHeader(D) && !Origin.isUser(D))
    return;

  if (auto *Template = dyn_cast<ClassTemplateDecl>(D)) {
    if (Template->isThisDeclarationADefinition()) {
      ClassTemplates.push_back(Template);
      // The explicit ones stand among the declarations themselves.
      for (ClassTemplateSpecializationDecl *Instance :
           Template->specializations())
        if (Instance->getSpecializationKind() == TSK_ImplicitInstantiation)
          add(Instance, Origin);
    }
  } else if (const auto *Template = dyn_cast<FunctionTemplateDecl>(D)) {
    if (Template->isCanonicalDecl())
      for (FunctionDecl *Instance : Template->specializations())
        if (Instance->getTemplateSpecializationKind() ==
            TSK_ExplicitInstantiationDefinition)
          Functions.push_back(Instance);
  } else if (D->isTemplated()) {
    return;
  } else if (const auto *Function = dyn_cast<FunctionDecl>(D)) {
    if (Function->isThisDeclarationADefinition() ||
        Function->getTemplateSpecializationKind() ==
            TSK_ExplicitInstantiationDefinition)
      Functions.push_back(Function);
  } else if (const auto *Variable = dyn_cast<VarDecl>(D)) {
    if (Variable->isThisDeclarationADefinition() != VarDecl::DeclarationOnly)
      Variables.push_back(Variable);
  } else if (isa<NamespaceDecl, CXXRecordDecl>(D)) {
    if (auto *Class = dyn_cast<CXXRecordDecl>(D)) {
      if (!Class->isThisDeclarationADefinition() || Class->isLambda())
        return;
      Classes.push_back(Class);
    }
    for (Decl *Inner : cast<DeclContext>(D)->decls())
      add(Inner, Origin);
  }
}

} // namespace wakeproof::lower
