#include "analyzer/lower/Unions.h"

#include "analyzer/lower/FunctionLowering.h"

using namespace clang;

namespace wakeproof::lower {

static uint64_t bitsOf(const FieldDecl *Field) {
  const ASTContext &Context = Field->getASTContext();
  if (Field->isBitField())
    return Field->getBitWidth()->EvaluateKnownConstInt(Context).getZExtValue();
  return Field->getType()->isIncompleteArrayType()
             ? 0
             : Context.getTypeSize(Field->getType());
}

void UnionLowering::overlay(Operand Object, const FieldDecl *Field,
                            uint64_t Start, const Overwrite &Write) {
  const uint64_t Bits = bitsOf(Field);
  const QualType Type = Field->getType();
  if (Start + Bits <= Write.Start || Write.Start + Write.Bits <= Start ||
      Bits == 0 || !Type.isTriviallyCopyableType(Context))
    return;
  if (Object == Updated && WrittenLayouts.contains(Unit.Layouts.of(Field)))
    return;
  const Operand Address = F.Memory.field(Object, Field);
  const bool IsCovered =
      Write.Start <= Start && Start + Bits <= Write.Start + Write.Bits;
  const RecordDecl *Record = Type->getAsRecordDecl();
  if (IsCovered && Write.Value == integer(0))
    F.Memory.clear(Address, Type);
  else if (Record &&
           Unit.Types.allFields(Type).size() ==
               static_cast<size_t>(llvm::range_size(Record->fields())) &&
           !Unit.Models.modelOf(Type))
    for (const FieldDecl *Part : Record->fields())
      overlay(Address, Part, Start + Context.getFieldOffset(Part), Write);
  else if (isAggregate(Type))
    F.Memory.havoc(Address, /*AsInput=*/false, Type);
  else if (!IsCovered || Bits != Write.Bits || !Write.Value ||
           isOpaqueScalar(Type))
    F.Memory.store(Address, F.lost("another member of a union"));
  else
    F.Memory.store(
        Address,
        Code.wrap(*Write.Value, Bits, Type->isSignedIntegerOrEnumerationType()),
        Type);
}

void UnionLowering::collectLayouts(const FieldDecl *Field) {
  if (Unit.Types.actsAsBase(Field))
    for (const FieldDecl *Part : Unit.Types.allFields(Field->getType()))
      collectLayouts(Part);
  else if (const uint32_t Layout = Unit.Layouts.of(Field))
    WrittenLayouts.insert(Layout);
}

void UnionLowering::overlayOthers(Operand Union, const FieldDecl *Written,
                                  const Overwrite &Write) {
  if (Unit.Origin.isLibrary(Written->getParent()))
    return;
  Updated = Union;
  WrittenLayouts.clear();
  collectLayouts(Written);
  for (const FieldDecl *Other : Written->getParent()->fields())
    if (Unit.Naming.field(Other) != Unit.Naming.field(Written))
      overlay(Union, Other, 0, Write);
}

void UnionLowering::overlayAround(const Expr *Target,
                                  std::optional<Operand> Value) {
  if (Unions.empty())
    return;
  Overwrite Write{0, 0,
                  isOpaqueScalar(Target->getType()) ? std::nullopt : Value};
  for (const Expr *E = Target;;) {
    E = E->IgnoreParenImpCasts();
    if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(E);
        Subscript &&
        Subscript->getBase()->IgnoreParenImpCasts()->getType()->isArrayType()) {
      // Any part of the array may have been written.
      Write = {};
      E = Subscript->getBase();
      continue;
    }
    const auto *Member = dyn_cast<MemberExpr>(E);
    const auto *Field =
        Member ? dyn_cast<FieldDecl>(Member->getMemberDecl()) : nullptr;
    if (!Field)
      return;
    if (Write.Bits == 0)
      Write.Bits = bitsOf(Field);
    Write.Start += Context.getFieldOffset(Field);
    if (const auto It = Unions.find(Member); It != Unions.end())
      overlayOthers(It->second, Field, Write);
    if (Member->isArrow())
      return;
    E = Member->getBase();
  }
}

void UnionLowering::overlayInitial(Operand Union, const FieldDecl *Member) {
  overlayOthers(Union, Member, {0, bitsOf(Member), std::nullopt});
}

} // namespace wakeproof::lower
