/// \file
/// The members of a union have cells of their own, unless they are scalars. So
/// a write to one must say that the others are no longer followed.

#include "analyzer/lower/FunctionLowering.h"

using namespace clang;

namespace wakeproof::lower {

void FunctionLowering::forget(Operand Address, QualType Type) {
  if (!isAggregate(Type)) {
    store(Address, lost("another member of a union"));
  } else if (Type->isArrayType()) {
    smudge(Address, /*AsInput=*/false, Type);
  } else {
    for (const FieldDecl *Field : Unit.Types.allFields(Type))
      forget(field(Address, Field), Field->getType());
  }
}

void FunctionLowering::overlay(Operand Union, const FieldDecl *Written,
                               bool IsZero) {
  const RecordDecl *Record = Written->getParent();
  if (!Record->isUnion() || Unit.Origin.isLibrary(Record))
    return;
  for (const FieldDecl *Other : Record->fields()) {
    const QualType Type = Other->getType();
    if (Unit.Naming.field(Other) == Unit.Naming.field(Written) ||
        !Type.isTriviallyCopyableType(Context) || Type->isIncompleteArrayType())
      continue;
    if (IsZero && !Written->isBitField() &&
        Context.getTypeSize(Written->getType()) >= Context.getTypeSize(Type))
      clear(field(Union, Other), Type);
    else
      forget(field(Union, Other), Type);
  }
}

void FunctionLowering::overlayAround(const Expr *Target, bool IsZero) {
  for (const Expr *E = Target;; IsZero = false) {
    E = E->IgnoreParenImpCasts();
    if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(E);
        Subscript &&
        Subscript->getBase()->IgnoreParenImpCasts()->getType()->isArrayType()) {
      E = Subscript->getBase();
      continue;
    }
    const auto *Member = dyn_cast<MemberExpr>(E);
    if (!Member)
      return;
    if (const auto It = Unions.find(Member); It != Unions.end())
      overlay(It->second, cast<FieldDecl>(Member->getMemberDecl()), IsZero);
    if (Member->isArrow())
      return;
    E = Member->getBase();
  }
}

} // namespace wakeproof::lower
