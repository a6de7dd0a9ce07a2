/// \file
/// Tells which fields of different structs lie in the same place, by C's rule
/// of the common initial sequence. Code that knows only the shared header of
/// several structs then reaches the same cells as code that knows them all.

#ifndef WAKEPROOF_ANALYZER_LOWER_FIELDLAYOUTS_H
#define WAKEPROOF_ANALYZER_LOWER_FIELDLAYOUTS_H

#include "analyzer/lower/Layout.h"

#include "llvm/ADT/DenseSet.h"

namespace wakeproof::lower {

class FieldLayouts {
public:
  FieldLayouts(clang::ASTContext &Context, Layout &Types)
      : Context(Context), Types(Types) {}

  /// A hash of the types and offsets of \p Field and of the fields before it.
  /// It is the same in every file. 0 if the field has only its name.
  uint32_t of(const clang::FieldDecl *Field);

private:
  bool hasCLayout(const clang::RecordDecl *Record);
  void findSharedBases();
  /// Hashes each field of \p Record, after the fields that \p Before stands
  /// for.
  void hashFields(const clang::RecordDecl *Record, std::string &Before);
  std::string shapeOf(clang::QualType Type) const;

  clang::ASTContext &Context;
  Layout &Types;
  llvm::DenseMap<const clang::FieldDecl *, uint32_t> Hashes;
  /// Bases share their object's address, so two of them would collide.
  std::optional<llvm::DenseSet<const clang::Decl *>> SharedBases;
};

} // namespace wakeproof::lower

#endif
