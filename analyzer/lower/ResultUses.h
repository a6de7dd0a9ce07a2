/// \file
/// Finds out from a function's syntax whether it tests the result of a call.
///
/// The result is followed through casts, smart pointers, and the variables and
/// fields that it is assigned to. The first later mention that tests, returns,
/// dereferences or overwrites it decides.

#ifndef WAKEPROOF_ANALYZER_LOWER_RESULTUSES_H
#define WAKEPROOF_ANALYZER_LOWER_RESULTUSES_H

#include "clang/AST/Expr.h"
#include "clang/AST/ParentMap.h"

namespace wakeproof::lower {

enum class ResultUse : uint8_t {
  /// Nothing depends on whether the call succeeded.
  Ignored,
  /// The code takes success for granted.
  Trusted,
  Tested,
  /// Only the caller can test it.
  Returned,
};

class ResultUses {
public:
  /// \p Function must have a body.
  explicit ResultUses(const clang::FunctionDecl *Function);

  ResultUse useOf(const clang::Expr *E) const { return follow(E, 0); }

private:
  /// A variable or field, and how often it is dereferenced or indexed.
  using Place = std::pair<const clang::Decl *, unsigned>;

  static Place placeOf(const clang::Expr *E);
  void number(const clang::Stmt *S);
  ResultUse follow(const clang::Expr *E, unsigned Depth) const;
  ResultUse followArgument(const clang::CallExpr *Call, const clang::Expr *Arg,
                           unsigned Depth) const;
  /// \p Store is where the value gets into the place, or null at the start.
  ResultUse followPlace(Place Where, const clang::Stmt *Store,
                        unsigned Depth) const;
  bool encloses(const clang::Stmt *Outer, const clang::Stmt *Inner) const;
  bool overwrites(const clang::Expr *Mention, const clang::Stmt *Store) const;

  const clang::FunctionDecl *Function;
  clang::ParentMap Parents;
  /// In post-order, so an assignment comes after both of its sides.
  llvm::DenseMap<const clang::Stmt *, unsigned> Positions;
  llvm::DenseMap<Place, llvm::SmallVector<const clang::Expr *, 2>> Mentions;
};

} // namespace wakeproof::lower

#endif
