#include "analyzer/lower/Layout.h"

#include "clang/AST/ASTContext.h"

using namespace clang;

namespace wakeproof::lower {

bool isAggregate(QualType Type) {
  Type = Type.getAtomicUnqualifiedType();
  return Type->isRecordType() || Type->isArrayType();
}

bool isOpaqueScalar(QualType Type) {
  Type = Type.getAtomicUnqualifiedType();
  return Type->isFloatingType() || Type->isAnyComplexType() ||
         Type->isVectorType() || Type->isMatrixType() ||
         Type->isFixedPointType();
}

const CXXRecordDecl *dynamicClassOf(QualType Type) {
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  return Class && Class->hasDefinition() && Class->isDynamicClass()
             ? Class->getDefinition()
             : nullptr;
}

const RecordDecl *Layout::recordOf(QualType Type) {
  Type = Type.getAtomicUnqualifiedType();
  const RecordDecl *Record = Type->getAsRecordDecl();
  if (!Record)
    return nullptr;
  if (const RecordDecl *Model = Models.modelOf(Type))
    return Model;
  return Record->getDefinition();
}

bool Layout::needsDestruction(QualType Type) {
  const auto *Class = dyn_cast_or_null<CXXRecordDecl>(
      recordOf(QualType(Type->getBaseElementTypeUnsafe(), 0)));
  if (!Class)
    return false;
  if (const auto Known = Destructible.find(Class); Known != Destructible.end())
    return Known->second;
  const CXXDestructorDecl *Destructor = Class->getDestructor();
  const auto Needs = [&](const auto &Part) {
    return needsDestruction(Part.getType());
  };
  const bool Result =
      (Destructor && Destructor->isUserProvided()) ||
      (!Class->isUnion() &&
       (llvm::any_of(Class->bases(), Needs) ||
        llvm::any_of(llvm::make_pointee_range(Class->fields()), Needs)));
  return Destructible[Class] = Result;
}

bool Layout::actsAsBase(const FieldDecl *Field) {
  const auto IsPlain = [&](const RecordDecl *Record) {
    const auto *Class = dyn_cast_or_null<CXXRecordDecl>(Record);
    return Record && (!Class || Class->isCLike()) &&
           !Origin.isInSystemHeader(Record);
  };
  const RecordDecl *Own = Field->getType()->getAsRecordDecl();
  const RecordDecl *Parent = Field->getParent();
  return IsPlain(Own) && !Own->isUnion() && IsPlain(Parent) &&
         (Parent->isUnion() || Field->getFieldIndex() == 0);
}

llvm::SmallVector<const FieldDecl *> Layout::allFields(QualType Type) {
  const RecordDecl *Record = recordOf(Type);
  if (!Record)
    return {};
  llvm::SmallSetVector<const FieldDecl *, 8> Fields;
  if (const auto *Class = dyn_cast<CXXRecordDecl>(Record))
    for (const CXXBaseSpecifier &Base : Class->bases())
      for (const FieldDecl *Field : allFields(Base.getType()))
        Fields.insert(Field);
  for (const FieldDecl *Field : Record->fields())
    if (!Field->isUnnamedBitField())
      Fields.insert(Field);
  return {Fields.begin(), Fields.end()};
}

} // namespace wakeproof::lower
