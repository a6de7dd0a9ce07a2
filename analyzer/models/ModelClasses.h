/// \file
/// Maps real classes to model classes.

#ifndef WAKEPROOF_ANALYZER_MODELS_MODELCLASSES_H
#define WAKEPROOF_ANALYZER_MODELS_MODELCLASSES_H

#include "clang/AST/Decl.h"
#include "clang/Sema/Sema.h"
#include "llvm/ADT/DenseMap.h"

namespace wakeproof {

/// While it lives, Sema works at file scope, silently, and without access
/// control: a model may do what the library's friends may.
class QuietSema {
public:
  explicit QuietSema(clang::Sema &S);
  ~QuietSema();
  QuietSema(const QuietSema &) = delete;
  QuietSema &operator=(const QuietSema &) = delete;

private:
  clang::Sema &S;
  clang::Sema::ContextRAII AtFileScope;
  bool WasSuppressing;
  bool HadAccessControl;
};

class ModelClasses {
public:
  explicit ModelClasses(clang::Sema &S) : S(S) {}

  /// The complete class that stands for \p Type in a parameter, or null.
  clang::RecordDecl *parameterModelOf(clang::QualType Type);
  /// The same, unless the real class is followed.
  clang::RecordDecl *modelOf(clang::QualType Type);

  /// Whether \p Model derives from the marker \p Base of include/support.h.
  static bool isMarked(const clang::RecordDecl *Model, llvm::StringRef Base);

private:
  clang::RecordDecl *find(const clang::RecordDecl *Real);
  clang::NamedDecl *findMirror(const clang::RecordDecl *Real);
  clang::QualType specialize(clang::TemplateDecl *Model,
                             const clang::RecordDecl *Real);

  clang::Sema &S;
  llvm::DenseMap<const clang::Decl *, clang::RecordDecl *> Known;
};

} // namespace wakeproof

#endif
