/// \file
/// The members of a union share only their scalars and their common initial
/// fields. So a write to one is repeated in the other cells that it overlaps.

#ifndef WAKEPROOF_ANALYZER_LOWER_UNIONS_H
#define WAKEPROOF_ANALYZER_LOWER_UNIONS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class UnionLowering : LoweringPart {
public:
  explicit UnionLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// Records that \p Access names a member of the union at \p Union.
  void noteAccess(const clang::MemberExpr *Access, Operand Union) {
    Unions[Access] = Union;
  }
  /// Updates the other members after \p Member was initialized.
  void overlayInitial(Operand Union, const clang::FieldDecl *Member);
  /// Updates each union in which \p Target, just written, lies.
  void overlayAround(const clang::Expr *Target, std::optional<Operand> Value);

private:
  /// Some bits of a union, and what was written to them if that is a scalar.
  struct Overwrite {
    uint64_t Start = 0, Bits = 0;
    std::optional<Operand> Value;
  };

  /// \p Field of \p Object starts at the bit \p Start of the union.
  void overlay(Operand Object, const clang::FieldDecl *Field, uint64_t Start,
               const Overwrite &Write);
  void overlayOthers(Operand Union, const clang::FieldDecl *Written,
                     const Overwrite &Write);

  /// Adds the layouts of the cells that \p Field has directly in the union.
  void collectLayouts(const clang::FieldDecl *Field);

  llvm::DenseMap<const clang::MemberExpr *, Operand> Unions;
  /// The union being updated, and which of its cells the written member has.
  Operand Updated;
  llvm::SmallDenseSet<uint32_t> WrittenLayouts;
};

} // namespace wakeproof::lower

#endif
