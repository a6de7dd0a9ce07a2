/// \file
/// Builds class and array values in place, and lowers new and delete. The
/// destination of an initialization is fresh, so it holds 0.

#ifndef WAKEPROOF_ANALYZER_LOWER_OBJECTS_H
#define WAKEPROOF_ANALYZER_LOWER_OBJECTS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class ObjectLowering : LoweringPart {
public:
  explicit ObjectLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// \p Type may be any type, and \p Init may be null.
  void initialize(Operand Address, clang::QualType Type,
                  const clang::Expr *Init);
  void initializeField(Operand Object, const clang::FieldDecl *Field,
                       const clang::Expr *Init);
  /// Builds the class or array value \p E at \p Address.
  void construct(Operand Address, const clang::Expr *E);
  Operand lowerNew(const clang::CXXNewExpr *E);
  void lowerDelete(const clang::CXXDeleteExpr *E);

private:
  Operand allocateAndConstruct(const clang::CXXNewExpr *E);
  void initializeRecord(Operand Address, clang::QualType Type,
                        llvm::ArrayRef<clang::Expr *> Inits,
                        const clang::FieldDecl *UnionMember);
  void initializeElements(Operand First, clang::QualType Element, Operand Count,
                          const clang::Expr *Init);
  void constructOne(Operand Address, const clang::CXXConstructExpr *E);
  void constructList(Operand Address, const clang::InitListExpr *E);
  void constructStdList(Operand Address,
                        const clang::CXXStdInitializerListExpr *E);
  void constructOrdering(Operand Address, const clang::BinaryOperator *E);
};

} // namespace wakeproof::lower

#endif
