/// \file
/// The parts of Clang's AST whose spelling differs between its versions.

#ifndef WAKEPROOF_ANALYZER_MODELS_CLANGVERSIONS_H
#define WAKEPROOF_ANALYZER_MODELS_CLANGVERSIONS_H

#include "clang/AST/ASTContext.h"
#include "clang/Sema/Sema.h"

namespace wakeproof {

inline clang::QualType typeOf(const clang::RecordDecl *Record) {
#if LLVM_VERSION_MAJOR >= 22
  return Record->getASTContext().getCanonicalTagType(Record);
#else
  return Record->getASTContext().getRecordType(Record);
#endif
}

/// Null if the arguments do not fit.
inline clang::QualType instanceOf(clang::Sema &S, clang::TemplateDecl *Template,
                                  clang::SourceLocation Loc,
                                  clang::TemplateArgumentListInfo &Arguments) {
#if LLVM_VERSION_MAJOR >= 22
  return S.CheckTemplateIdType(clang::ElaboratedTypeKeyword::None,
                               clang::TemplateName(Template), Loc, Arguments,
                               /*Scope=*/nullptr,
                               /*ForNestedNameSpecifier=*/false);
#else
  return S.CheckTemplateIdType(clang::TemplateName(Template), Loc, Arguments);
#endif
}

inline std::string textOf(const clang::GCCAsmStmt *Assembly) {
#if LLVM_VERSION_MAJOR >= 22
  return Assembly->getAsmString();
#else
  return Assembly->getAsmString()->getString().str();
#endif
}

} // namespace wakeproof

#endif
