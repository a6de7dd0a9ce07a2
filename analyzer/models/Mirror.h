/// \file
/// The models mirror the libraries' names: the outermost name of an entity gets
/// the prefix `__wakeproof_`, and inline namespaces are left out.

#ifndef WAKEPROOF_ANALYZER_MODELS_MIRROR_H
#define WAKEPROOF_ANALYZER_MODELS_MIRROR_H

#include "clang/AST/Decl.h"
#include "llvm/ADT/SmallVector.h"

#include <string>

namespace wakeproof {

using Declarations = llvm::SmallVector<clang::NamedDecl *, 4>;

/// What the unit declares under \p Name in the global namespace.
Declarations findGlobal(clang::Sema &S, llvm::StringRef Name);

/// The mirror of a namespace other than the global one, or null.
clang::NamespaceDecl *mirrorOf(const clang::DeclContext *Namespace);

/// The outermost namespace around \p D, or null.
const clang::NamespaceDecl *libraryOf(const clang::Decl *D);

/// Its own name, or that of the typedef that names an unnamed class.
llvm::StringRef nameOf(const clang::RecordDecl *Class);

/// Whether \p D is declared in a system header, and in namespace std or one of
/// the namespaces that implement it.
bool isInStandardLibrary(const clang::Decl *D);

/// Without template arguments and inline namespaces.
std::string plainQualifiedName(const clang::NamedDecl *D);

} // namespace wakeproof

#endif
