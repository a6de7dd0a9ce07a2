/// \file
/// Lists what a translation unit defines outside the system headers.

#ifndef WAKEPROOF_ANALYZER_LOWER_DEFINITIONS_H
#define WAKEPROOF_ANALYZER_LOWER_DEFINITIONS_H

#include "analyzer/lower/Origin.h"

#include "clang/AST/DeclTemplate.h"

#include <vector>

namespace wakeproof::lower {

/// In the order of the source, with the instances of templates, and without
/// what is local to a function.
struct Definitions {
  Definitions(const clang::ASTContext &Context, Origins &Origin);

  std::vector<const clang::FunctionDecl *> Functions;
  std::vector<const clang::VarDecl *> Variables;
  std::vector<clang::CXXRecordDecl *> Classes;
  std::vector<clang::ClassTemplateDecl *> ClassTemplates;

private:
  void add(clang::Decl *D, Origins &Origin);
};

} // namespace wakeproof::lower

#endif
