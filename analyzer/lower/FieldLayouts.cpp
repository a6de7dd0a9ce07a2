#include "analyzer/lower/FieldLayouts.h"

#include "analyzer/models/Mirror.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

using namespace clang;

namespace wakeproof::lower {

void FieldLayouts::findSharedBases() {
  SharedBases.emplace();
  for (const Type *Known : Context.getTypes()) {
    const auto *Class =
        isa<RecordType>(Known) ? Known->getAsCXXRecordDecl() : nullptr;
    if (!Class || !Class->hasDefinition() || Class->getNumBases() < 2 ||
        Class->isDependentContext())
      continue;
    Class->forallBases([&](const CXXRecordDecl *Base) {
      SharedBases->insert(Base->getCanonicalDecl());
      return true;
    });
  }
}

bool FieldLayouts::hasCLayout(const RecordDecl *Record) {
  if (ModelResolver::isModel(Record) || Record->isInvalidDecl() ||
      isInStandardLibrary(Record))
    return false;
  const auto *Class = dyn_cast<CXXRecordDecl>(Record);
  if (!Class)
    return true;
  if (Class->isLambda() || !Class->isAggregate() || Class->getNumBases() != 0)
    return false;
  if (!SharedBases)
    findSharedBases();
  return !SharedBases->contains(Class->getCanonicalDecl());
}

std::string FieldLayouts::shapeOf(QualType Type) const {
  Type = Type.getAtomicUnqualifiedType();
  if (const ArrayType *Array = Context.getAsArrayType(Type))
    return "[" + shapeOf(Array->getElementType());
  if (const RecordDecl *Record = Type->getAsRecordDecl())
    return "{" + nameOf(Record).str();
  // A uintptr_t holds an address as well as a pointer does.
  if (Type->isPointerType() || Type->isReferenceType() ||
      Context.hasSameUnqualifiedType(Type, Context.getUIntPtrType()))
    return "*";
  const char *Kind = Type->isFloatingType()                     ? "f"
                     : Type->isSignedIntegerOrEnumerationType() ? "i"
                                                                : "u";
  return Kind + std::to_string(Context.getTypeSize(Type));
}

void FieldLayouts::hashFields(const RecordDecl *Record, std::string &Before) {
  for (const FieldDecl *Field : Record->fields()) {
    if (Record->isUnion())
      Before.clear();
    if (Types.actsAsBase(Field)) {
      hashFields(Field->getType()->getAsRecordDecl(), Before);
      continue;
    }
    Before += std::to_string(Context.getFieldOffset(Field)) +
              shapeOf(Field->getType());
    if (Field->isBitField())
      Before +=
          ":" + llvm::toString(
                    Field->getBitWidth()->EvaluateKnownConstInt(Context), 10);
    const uint64_t Hash = llvm::xxh3_64bits(Before);
    Before = std::to_string(Hash) + ",";
    Hashes[Field] = hasCLayout(Record) ? Hash % (1U << 29) + 1 : 0;
  }
}

uint32_t FieldLayouts::of(const FieldDecl *Field) {
  if (const auto Known = Hashes.find(Field); Known != Hashes.end())
    return Known->second;
  const RecordDecl *Record = Field->getParent();
  if (!hasCLayout(Record))
    return Hashes[Field] = 0;
  std::string Before;
  hashFields(Record, Before);
  if (!Record->isUnion())
    return Hashes.lookup(Field);

  // The scalar members share a cell, which has a layout if they are equally
  // wide. Other members that have an address of their own keep it.
  const FieldDecl *First = nullptr;
  bool IsUniform = true;
  for (const FieldDecl *Member : Record->fields())
    if (!isAggregate(Member->getType())) {
      First = First ? First : Member;
      IsUniform &=
          !Member->isBitField() && Context.getTypeSize(Member->getType()) ==
                                       Context.getTypeSize(First->getType());
    }
  const uint32_t Shared = First && IsUniform ? Hashes.lookup(First) : 0;
  for (const FieldDecl *Member : Record->fields())
    Hashes[Member] = isAggregate(Member->getType()) ? 0 : Shared;
  return Hashes.lookup(Field);
}

} // namespace wakeproof::lower
