/// \file
/// What a type consists of, with models in the place of the real classes.

#ifndef WAKEPROOF_ANALYZER_LOWER_LAYOUT_H
#define WAKEPROOF_ANALYZER_LOWER_LAYOUT_H

#include "analyzer/lower/Origin.h"
#include "analyzer/models/ClangVersions.h"
#include "analyzer/models/ModelResolver.h"

#include "clang/AST/DeclCXX.h"

namespace wakeproof::lower {

/// Whether a value of the type is handled through its address.
bool isAggregate(clang::QualType Type);
/// Floating point, complex and vector values take no integer arithmetic.
bool isOpaqueScalar(clang::QualType Type);
/// Null unless the type is a complete class with virtual functions or bases.
const clang::CXXRecordDecl *dynamicClassOf(clang::QualType Type);

class Layout {
public:
  Layout(ModelResolver &Models, Origins &Origin)
      : Models(Models), Origin(Origin) {}

  /// The model, or else the definition. Null for anything but a complete class.
  const clang::RecordDecl *recordOf(clang::QualType Type);
  bool needsDestruction(clang::QualType Type);

  /// C derives one struct from another by making that its first member, and
  /// casts between the two. Like a base, such a member has no address of its
  /// own. Nor has a struct in a union.
  bool actsAsBase(const clang::FieldDecl *Field);

  /// The fields of a class and of all its bases.
  llvm::SmallVector<const clang::FieldDecl *> allFields(clang::QualType Type);

private:
  ModelResolver &Models;
  Origins &Origin;
  llvm::DenseMap<const clang::RecordDecl *, bool> Destructible;
};

} // namespace wakeproof::lower

#endif
