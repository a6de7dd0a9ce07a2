#include "analyzer/lower/Reinterpretation.h"

#include "analyzer/lower/FunctionLowering.h"

using namespace clang;

namespace wakeproof::lower {

const Expr *typedPointer(const Expr *E) {
  E = E->IgnoreParens();
  const auto *Cast = dyn_cast<CastExpr>(E);
  if (Cast &&
      (Cast->getCastKind() == CK_BitCast || Cast->getCastKind() == CK_NoOp) &&
      Cast->getSubExpr()->getType()->isPointerType())
    return typedPointer(Cast->getSubExpr());
  return E;
}

llvm::SmallVector<const FieldDecl *>
ReinterpretationLowering::firstMembers(QualType Type) {
  llvm::SmallVector<const FieldDecl *> Members;
  while (Type->isRecordType() && !Unit.Models.modelOf(Type) &&
         !dynamicClassOf(Type) &&
         !ModelResolver::isModel(Type->getAsRecordDecl())) {
    const auto Fields = Unit.Types.allFields(Type);
    if (Fields.empty() || Fields.front()->isBitField())
      break;
    Members.push_back(Fields.front());
    Type = Fields.front()->getType();
  }
  return Members;
}

Operand ReinterpretationLowering::castAddress(Operand Address, QualType From,
                                              QualType To) {
  if (From.isNull() || To.isNull() || constantOf(Address) ||
      Context.hasSameUnqualifiedType(From, To) ||
      (F.Frame.Current && Unit.Origin.isLibrary(F.Frame.Current)))
    return Address;
  const auto PathTo = [&](QualType Outer, QualType Inner) {
    auto Path = firstMembers(Outer);
    const auto Fits = [&](QualType Type) {
      if (Inner->isVoidType())
        return Type->isRecordType();
      return Context.hasSameUnqualifiedType(Type, Inner) ||
             (Type->isPointerType() && Inner->isPointerType());
    };
    while (!Path.empty() && !Fits(Path.back()->getType()))
      Path.pop_back();
    llvm::erase_if(Path, [&](const FieldDecl *Field) {
      return Unit.Types.actsAsBase(Field);
    });
    return Path;
  };

  const auto Outward = PathTo(To, From);
  for (const FieldDecl *Field : llvm::reverse(Outward))
    Address = Code.compute(Op::Copy, Address, ir::ToEnclosing,
                           Unit.Naming.field(Field));
  if (!Outward.empty() || To->isVoidType() || To->isCharType())
    return Address;
  const auto Inward = PathTo(From, To);
  if (Inward.empty())
    return Address;
  const ir::Reg Result = Code.newReg();
  Code.copy(Result, integer(0));
  Code.when(Address, [&] {
    Operand Inner = Address;
    for (const FieldDecl *Field : Inward)
      Inner = F.Memory.field(Inner, Field);
    Code.copy(Result, Inner);
  });
  return Operand::reg(Result);
}

bool ReinterpretationLowering::containsPointer(QualType Type) {
  Type = Context.getBaseElementType(Type);
  return Type->isPointerType() ||
         llvm::any_of(Unit.Types.allFields(Type), [&](const FieldDecl *Field) {
           return containsPointer(Field->getType());
         });
}

void ReinterpretationLowering::copyBytes(const CallExpr *E,
                                         ArrayRef<Operand> Args) {
  const Operand Bytes = Args[2];
  std::array<Operand, 2> Sides = {Args[0], Args[1]};
  std::array<QualType, 2> Types;
  for (const unsigned Side : {0, 1}) {
    Types[Side] = typedPointer(E->getArg(Side))->getType()->getPointeeType();
    if (Types[Side].isNull())
      Types[Side] = Context.VoidTy;
    if (Types[Side]->isArrayType()) {
      Sides[Side] = F.Memory.elements(Sides[Side]);
      Types[Side] = Context.getAsArrayType(Types[Side])->getElementType();
    }
  }
  const auto IsWhole = [&](QualType Type) {
    return !Type->isIncompleteType() && Type->isObjectType() &&
           Type->isConstantSizeType() &&
           Bytes == integer(Context.getTypeSizeInChars(Type).getQuantity());
  };
  const auto IsWord = [&](QualType Type) {
    return IsWhole(Type) &&
           (Type->isPointerType() || Type->isIntegralOrEnumerationType());
  };
  if (IsWord(Types[0]) && IsWord(Types[1])) {
    const Operand Value = F.Memory.load(Sides[1], Types[1]);
    return F.Memory.store(Sides[0],
                          Types[0]->isPointerType()
                              ? Code.compute(Op::Copy, Value, ir::ToAddress)
                              : F.Scalars.convert(Value, Types[1], Types[0]),
                          Types[0]);
  }
  // Nobody makes up the bytes of an address, so raw storage that is copied to
  // or from one holds an object of the same type.
  for (const unsigned Side : {0, 1}) {
    const QualType Other = Types[1 - Side];
    const bool IsRaw =
        Other->isVoidType() || Other->isCharType() || Other->isStdByteType();
    if (IsRaw && IsWhole(Types[Side]) && containsPointer(Types[Side]))
      return F.Memory.copy(Sides[0], Sides[1], Types[Side]);
  }

  const QualType Written = Types[0]->isVoidType() ? QualType() : Types[0];
  const bool MayCopyAddresses = llvm::any_of(Types, [&](QualType Type) {
    return Type->isVoidType() || containsPointer(Type);
  });
  if (!MayCopyAddresses)
    return F.Memory.havoc(Args[0], /*AsInput=*/false, Written);
  // One register holds both sides in turn. That tells the slicer that a lost
  // address in the copy may be any in the original.
  const ir::Reg Either = Code.newReg();
  const Label End = Code.newLabel();
  Code.copy(Either, Sides[1]);
  const int64_t AddressSize =
      Context.getTypeSizeInChars(Context.VoidPtrTy).getQuantity();
  Code.when(Code.binary(BinaryOp::Eq, Bytes, integer(AddressSize)), [&] {
    const Operand Value = Code.compute(
        Op::Copy, F.Memory.load(Operand::reg(Either)), ir::OnlyReference);
    Code.when(Value, [&] {
      F.Memory.store(Sides[0], Value);
      Code.jump(End);
    });
  });
  Code.copy(Either, Sides[0]);
  F.Memory.havoc(Operand::reg(Either), /*AsInput=*/false, Written);
  Code.place(End);
}

} // namespace wakeproof::lower
