#include "analyzer/lower/Memory.h"

#include "analyzer/lower/FunctionLowering.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// Up to this many elements get code of their own instead of a loop.
constexpr int64_t MaxUnrolled = 4;
/// Longer arrays of scalars are buffers, whose contents are not followed.
constexpr uint64_t MaxFollowedScalars = 256;
constexpr uint64_t MaxFollowedBytes = 64;

uint8_t accessFlags(QualType Type) {
  if (Type.isNull())
    return 0;
  if (Type.isVolatileQualified() || Type->isAtomicType())
    return ir::Polled;
  return Type->isCharType() ? ir::Byte : 0;
}

bool isBuffer(const ASTContext &Context, const ConstantArrayType *Array) {
  const QualType Element = Context.getBaseElementType(Array);
  if (isAggregate(Element))
    return false;
  const bool IsByte = Element->isCharType() || Element->isStdByteType();
  return Context.getConstantArrayElementCount(Array) >
         (IsByte ? MaxFollowedBytes : MaxFollowedScalars);
}

} // namespace

Operand MemoryLowering::allocate(const Twine &Name) {
  return Code.compute(Op::Alloc, {}, 0, Unit.intern(Name));
}

Operand MemoryLowering::hiddenField(Operand Object, StringRef Name) {
  return Code.compute(Op::Field, Object, ir::HiddenField, Unit.intern(Name));
}

Operand MemoryLowering::dynamicClassField(Operand Object) {
  return Code.compute(Op::Field, Object, ir::HiddenField | ir::DynamicClass,
                      Unit.intern(ir::DynamicClassField));
}

Operand MemoryLowering::field(Operand Object, const FieldDecl *Field) {
  if (Unit.Types.actsAsBase(Field))
    return Object;
  Operands Args = {Object};
  if (const uint32_t Layout = Unit.Layouts.of(Field))
    Args.push_back(integer(Layout));
  return Code.compute(Op::Field, Args, Unit.Naming.fieldFlags(Field),
                      Unit.Naming.field(Field));
}

Operand MemoryLowering::elements(Operand Array) {
  if (Array.Kind == Operand::Literal)
    return Array;
  return Code.compute(Op::Field, Array, ir::ArrayElements,
                      Unit.intern(ir::ElementsField));
}

Operand MemoryLowering::load(Operand Address, QualType Type) {
  return Code.compute(Op::Load, Address, accessFlags(Type));
}

void MemoryLowering::store(Operand Address, Operand Value, QualType Type) {
  Code.emit(Op::Store, {Address, Value}, accessFlags(Type));
}

void MemoryLowering::havoc(Operand Address, bool AsInput, QualType Type) {
  const bool IsBytes =
      !Type.isNull() && Context.getBaseElementType(Type)->isCharType();
  Code.emit(Op::Havoc, Address,
            (AsInput ? ir::WithInput : 0) | (IsBytes ? ir::OfBytes : 0));
}

void MemoryLowering::forEachIndex(Operand Count,
                                  llvm::function_ref<void(Operand)> Lower) {
  if (constantOf(Count) && Count.Value <= MaxUnrolled) {
    for (int64_t Index = 0; Index < Count.Value; ++Index)
      Lower(integer(Index));
    return;
  }
  const ir::Reg Counter = Code.newReg();
  const Operand Index = Operand::reg(Counter);
  const Label Head = Code.newLabel();
  Code.copy(Counter, integer(0));
  Code.place(Head);
  Code.when(Code.binary(BinaryOp::Lt, Index, Count), [&] {
    F.Cleanups.fullExpression([&] { Lower(Index); });
    Code.copy(Counter, Code.binary(BinaryOp::Add, Index, integer(1)));
    Code.jump(Head);
  });
}

void MemoryLowering::copy(Operand To, Operand From, QualType Type) {
  if (!isAggregate(Type)) {
    store(To, load(From, Type), Type);
    return;
  }
  if (Type->isArrayType()) {
    const ConstantArrayType *Array = Context.getAsConstantArrayType(Type);
    if (!Array)
      return;
    if (isBuffer(Context, Array)) {
      havoc(To, /*AsInput=*/false, Type);
      return;
    }
    const Operand Target = elements(To);
    const Operand Source = elements(From);
    forEachIndex(integer(Array->getZExtSize()), [&](Operand Index) {
      const Operand Element = Code.offset(Target, Index);
      copy(Element, Code.offset(Source, Index), Array->getElementType());
    });
    return;
  }
  llvm::SmallDenseSet<Symbol> Copied;
  for (const FieldDecl *Field : Unit.Types.allFields(Type))
    if (Copied.insert(Unit.Naming.field(Field)).second) {
      const Operand Member = field(To, Field);
      copy(Member, field(From, Field), Field->getType());
    }
}

void MemoryLowering::clear(Operand Address, QualType Type) {
  if (!isAggregate(Type)) {
    store(Address, integer(0));
    return;
  }
  if (Type->isArrayType()) {
    const ConstantArrayType *Array = Context.getAsConstantArrayType(Type);
    if (!Array)
      return;
    if (isBuffer(Context, Array)) {
      havoc(Address, /*AsInput=*/false, Type);
      return;
    }
    const Operand First = elements(Address);
    forEachIndex(integer(Array->getZExtSize()), [&](Operand Index) {
      clear(Code.offset(First, Index), Array->getElementType());
    });
    return;
  }
  // A once flag keeps its state in the object's own cell.
  store(Address, integer(0));
  for (const FieldDecl *Field : Unit.Types.allFields(Type))
    clear(field(Address, Field), Field->getType());
}

Operand MemoryLowering::compareObjects(Operand Left, Operand Right,
                                       QualType Type) {
  if (!isAggregate(Type)) {
    const Operand First = load(Left, Type);
    return Code.binary(BinaryOp::Eq, First, load(Right));
  }
  const ir::Reg Result = Code.newReg();
  Code.copy(Result, integer(1));
  const auto Require = [&](Operand A, Operand B, QualType Part) {
    const Operand Same = compareObjects(
        A, B, Type.isVolatileQualified() ? Part.withVolatile() : Part);
    Code.copy(Result, Code.binary(BinaryOp::And, Operand::reg(Result), Same));
  };
  if (const ConstantArrayType *Array = Context.getAsConstantArrayType(Type))
    forEachIndex(integer(Array->getZExtSize()), [&](Operand Index) {
      const Operand Element = Code.offset(elements(Left), Index);
      Require(Element, Code.offset(elements(Right), Index),
              Array->getElementType());
    });
  for (const FieldDecl *Field : Unit.Types.allFields(Type)) {
    const Operand Member = field(Left, Field);
    Require(Member, field(Right, Field), Field->getType());
  }
  return Operand::reg(Result);
}

/// The text that \p Value points into, if it does.
static const StringLiteral *literalOf(const APValue &Value) {
  const auto *Text = dyn_cast_or_null<StringLiteral>(
      Value.isLValue() ? Value.getLValueBase().dyn_cast<const Expr *>()
                       : nullptr);
  return Text && Text->getCharByteWidth() == 1 ? Text : nullptr;
}

bool MemoryLowering::isPlainConstant(const APValue &Value,
                                     QualType Type) const {
  if (!Value.isStruct())
    return Value.isInt() || (Type->isPointerType() && Value.isLValue() &&
                             (Value.isNullPointer() || literalOf(Value)));
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  return !Unit.Models.modelOf(Type) && !Class->isDynamicClass() &&
         llvm::all_of(llvm::enumerate(Class->bases()),
                      [&](const auto &Base) {
                        return isPlainConstant(
                            Value.getStructBase(Base.index()),
                            Base.value().getType());
                      }) &&
         llvm::all_of(Class->fields(), [&](const FieldDecl *Field) {
           return isPlainConstant(Value.getStructField(Field->getFieldIndex()),
                                  Field->getType());
         });
}

void MemoryLowering::storeConstant(Operand Address, const APValue &Value,
                                   QualType Type) {
  if (Value.isInt()) {
    store(Address, integer(Value.getInt().extOrTrunc(64).getSExtValue()));
  } else if (Type->isPointerType() && Value.isLValue() &&
             Value.isNullPointer()) {
    store(Address, integer(0));
  } else if (Type->isPointerType() && literalOf(Value)) {
    store(Address, Code.offset(Operand::literal(
                                   Unit.intern(literalOf(Value)->getString())),
                               integer(Value.getLValueOffset().getQuantity())));
  } else if (Value.isArray()) {
    const Operand First = elements(Address);
    for (unsigned Index = 0; Index < Value.getArraySize(); ++Index)
      storeConstant(Code.offset(First, integer(Index)),
                    Index < Value.getArrayInitializedElts()
                        ? Value.getArrayInitializedElt(Index)
                        : Value.getArrayFiller(),
                    Context.getAsArrayType(Type)->getElementType());
  } else if (Value.isStruct() && !Unit.Models.modelOf(Type)) {
    const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
    for (const auto [Index, Base] : llvm::enumerate(Class->bases()))
      storeConstant(Address, Value.getStructBase(Index), Base.getType());
    for (const FieldDecl *Field : Class->fields())
      storeConstant(field(Address, Field),
                    Value.getStructField(Field->getFieldIndex()),
                    Field->getType());
  } else {
    havoc(Address);
  }
}

void MemoryLowering::destroy(Operand Address, QualType Type, bool AsBase) {
  if (!Unit.Types.needsDestruction(Type))
    return;
  if (Type->isArrayType()) {
    const ConstantArrayType *Array = Context.getAsConstantArrayType(Type);
    if (!Array) {
      F.unsupported("a variable-length array of objects with destructors");
      return;
    }
    const auto Size = static_cast<int64_t>(Array->getZExtSize());
    const Operand First = elements(Address);
    forEachIndex(integer(Size), [&](Operand Index) {
      destroy(Code.offset(First,
                          Code.binary(BinaryOp::Sub, integer(Size - 1), Index)),
              Array->getElementType());
    });
    return;
  }
  const CXXDestructorDecl *Destructor =
      Unit.S.LookupDestructor(const_cast<CXXRecordDecl *>(
          cast<CXXRecordDecl>(Unit.Types.recordOf(Type))));
  if (!Destructor) {
    F.unsupported("a class with no usable destructor");
    return;
  }
  const auto *Prototype = Destructor->getType()->castAs<FunctionProtoType>();
  const bool MayThrow =
      !isUnresolvedExceptionSpec(Prototype->getExceptionSpecType()) &&
      Prototype->getExceptionSpecType() != EST_None && !Prototype->isNothrow();
  Code.call(Unit.function(Destructor, AsBase), Address,
            MayThrow ? F.Cleanups.getOrCreateLandingPad() : ir::NoLabel);
}

void MemoryLowering::storeClass(Operand Object, QualType Type) {
  if (const CXXRecordDecl *Class = dynamicClassOf(Type))
    store(dynamicClassField(Object), Unit.classWithSlots(Class));
}

} // namespace wakeproof::lower
