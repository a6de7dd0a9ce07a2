/// \file
/// Finds the classes and functions that are worth a client. It errs on the
/// generous side, since the solver drops an entry that never synchronizes.

#ifndef WAKEPROOF_ANALYZER_LOWER_CLIENTSOWNERSHIP_H
#define WAKEPROOF_ANALYZER_LOWER_CLIENTSOWNERSHIP_H

#include "analyzer/lower/UnitLowering.h"

namespace wakeproof::lower {

class Ownership {
public:
  explicit Ownership(UnitLowering &Unit) : Unit(Unit) {}

  /// Whether the class, which may be a template's pattern, holds or points to a
  /// synchronization object.
  bool ownsSynchronization(const clang::CXXRecordDecl *Class);
  /// Whether it points to something that another file may define as one.
  bool hasOpaquePart(const clang::CXXRecordDecl *Class) const;
  /// Whether the function, or one that it calls, names a global
  /// synchronization object or loops on an atomic.
  bool reachesSynchronization(const clang::FunctionDecl *Function);

private:
  bool owns(clang::QualType Type);
  bool ownsAnyOf(llvm::ArrayRef<clang::TemplateArgument> Arguments);
  bool reaches(const clang::Stmt *S, bool InLoop);

  UnitLowering &Unit;
  llvm::DenseMap<const clang::Decl *, bool> Known;
};

/// Whether a template parameter of this name is meant to be a lock.
bool namesLock(llvm::StringRef Name);

} // namespace wakeproof::lower

#endif
