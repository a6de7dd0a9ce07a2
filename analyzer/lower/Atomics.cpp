#include "analyzer/lower/Atomics.h"

#include "analyzer/lower/FunctionLowering.h"

#include "llvm/ADT/StringSwitch.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

constexpr auto Writing = static_cast<uint8_t>(ir::AtomicKind::Write);

} // namespace

Operand AtomicLowering::exchange(Operand Address, Operand Value) {
  Code.emit(Op::AtomicBegin, Address, Writing);
  const Operand Old = Code.compute(Op::Load, Address, ir::Polled);
  Code.emit(Op::Store, {Address, Value}, ir::Polled);
  Code.emit(Op::AtomicEnd);
  return Old;
}

Operand AtomicLowering::compareExchange(Operand Address, Operand Expected,
                                        Operand Desired) {
  Code.emit(Op::AtomicBegin, Address, Writing);
  const Operand Old = Code.compute(Op::Load, Address, ir::Polled);
  Code.when(Code.binary(BinaryOp::Eq, Old, Expected),
            [&] { Code.emit(Op::Store, {Address, Desired}, ir::Polled); });
  Code.emit(Op::AtomicEnd);
  return Old;
}

/// \p Name is like "fetch_add", "add_fetch" or "fetch_and_add".
Operand AtomicLowering::readModifyWrite(StringRef Name, Operand Address,
                                        QualType Type, Operand Value) {
  const bool YieldsOld = Name.consume_front("fetch_");
  Name.consume_back("_fetch");
  if (!Name.consume_front("and_"))
    Name.consume_back("_and");
  const auto Kind = llvm::StringSwitch<std::optional<BinaryOperatorKind>>(Name)
                        .Case("add", BO_Add)
                        .Case("sub", BO_Sub)
                        .Case("and", BO_And)
                        .Case("nand", BO_And)
                        .Case("or", BO_Or)
                        .Case("xor", BO_Xor)
                        .Case("min", BO_LT)
                        .Case("max", BO_GT)
                        .Default(std::nullopt);
  if (!Kind)
    return F.unsupported("the atomic operation '" + Name + "'");

  Code.emit(Op::AtomicBegin, Address, Writing);
  const Operand Old = F.Memory.load(Address);
  Operand New;
  if (BinaryOperator::isComparisonOp(*Kind)) {
    New = Operand::reg(Code.newReg());
    Code.copy(New.Value, Old);
    Code.when(F.Operators.compare(*Kind, Value, Old, Type),
              [&] { Code.copy(New.Value, Value); });
  } else {
    New = F.Operators.arithmetic(*Kind, Old, Value, Type);
  }
  if (Name == "nand")
    New = F.Operators.wrapAround(Code.binary(BinaryOp::Xor, New, integer(-1)),
                                 Type);
  Code.emit(Op::Store, {Address, New}, ir::Polled);
  Code.emit(Op::AtomicEnd);
  return YieldsOld ? Old : New;
}

Operand AtomicLowering::atomicStruct(StringRef Name, const AtomicExpr *E,
                                     bool IsIndirect,
                                     std::optional<Operand> Result) {
  const QualType Type =
      E->getPtr()->getType()->getPointeeType().getAtomicUnqualifiedType();
  const Operand Address = F.Scalars.value(E->getPtr());
  const bool Compares = Name.starts_with("compare_exchange");
  const Operand First = Name == "load" && !IsIndirect
                            ? *Result
                            : F.Scalars.evaluate(E->getVal1());
  Operand Second;
  if (Compares || Name == "exchange")
    Second =
        Compares || IsIndirect ? F.Scalars.evaluate(E->getVal2()) : *Result;

  Operand Same = integer(0);
  Code.emit(Op::AtomicBegin, Address, Writing);
  if (Compares) {
    Same = F.Memory.compareObjects(Address, First, Type.withVolatile());
    Code.when(Same, [&] { F.Memory.copy(Address, Second, Type); });
    Code.when(Code.binary(BinaryOp::Eq, Same, integer(0)),
              [&] { F.Memory.copy(First, Address, Type); });
  } else if (Name == "load") {
    F.Memory.copy(First, Address, Type.withVolatile());
  } else {
    if (Name == "exchange")
      F.Memory.copy(Second, Address, Type.withVolatile());
    F.Memory.copy(Address, First, Type);
  }
  Code.emit(Op::AtomicEnd);
  return Same;
}

Operand AtomicLowering::lowerAtomic(const AtomicExpr *E,
                                    std::optional<Operand> Result) {
  const auto [Family, Operation] = E->getOpAsString().split("atomic_");
  StringRef Name = Operation;
  const bool IsGNU = Family == "__" || Family == "__scoped_";
  // GNU's generic forms take and yield their values through pointers.
  const bool IsIndirect = !Name.consume_back("_n") && IsGNU;
  const QualType Type =
      E->getPtr()->getType()->getPointeeType().getAtomicUnqualifiedType();
  if (isAggregate(Type))
    return atomicStruct(Name, E, IsIndirect, Result);
  const Operand Address = F.Scalars.value(E->getPtr());
  const auto Take = [&](const Expr *Arg) {
    return IsIndirect ? F.Memory.load(F.Scalars.value(Arg))
                      : F.Scalars.value(Arg);
  };
  if (Name == "load") {
    const Operand Value = Code.compute(Op::Load, Address, ir::Polled);
    if (IsIndirect)
      F.Memory.store(F.Scalars.value(E->getVal1()), Value);
    return Value;
  }
  if (Name == "store" || Name == "init") {
    Code.emit(Op::Store, {Address, Take(E->getVal1())}, ir::Polled);
    return integer(0);
  }
  if (Name == "exchange") {
    const Operand Old = exchange(Address, Take(E->getVal1()));
    if (IsIndirect)
      F.Memory.store(F.Scalars.value(E->getVal2()), Old);
    return Old;
  }
  if (Name.starts_with("compare_exchange")) {
    const Operand ExpectedAt = F.Scalars.value(E->getVal1());
    const Operand Desired = Take(E->getVal2());
    const Operand Expected = F.Memory.load(ExpectedAt);
    const Operand Old = compareExchange(Address, Expected, Desired);
    Code.when(Code.binary(BinaryOp::Ne, Old, Expected),
              [&] { F.Memory.store(ExpectedAt, Old); });
    return Code.binary(BinaryOp::Eq, Old, Expected);
  }
  if (Name == "test_and_set")
    return exchange(Address, integer(1));
  if (Name == "clear") {
    Code.emit(Op::Store, {Address, integer(0)}, ir::Polled);
    return integer(0);
  }
  Operand Value = F.Scalars.value(E->getVal1());
  // GNU's forms move a pointer by bytes.
  if (IsGNU && Type->isPointerType() &&
      !Type->getPointeeType()->isIncompleteType())
    Value = Code.binary(
        BinaryOp::Div, Value,
        integer(
            Context.getTypeSizeInChars(Type->getPointeeType()).getQuantity()));
  return readModifyWrite(Name, Address, Type, Value);
}

Operand AtomicLowering::lowerSyncBuiltin(StringRef Name, const CallExpr *E) {
  // Sema appends the operand's size.
  Name = Name.rtrim("0123456789").rtrim('_');
  const Operands Args =
      F.Calls.arguments({E->getArgs(), E->getNumArgs()}, nullptr);
  if (Name == "synchronize" || Name.ends_with("_fence"))
    return integer(0);
  if (Name.ends_with("lock_free"))
    return integer(1);
  if (Name == "test_and_set")
    return exchange(Args[0], integer(1));
  if (Name == "lock_test_and_set" || Name == "swap")
    return exchange(Args[0], Args[1]);
  if (Name == "lock_release" || Name == "clear") {
    Code.emit(Op::Store, {Args[0], integer(0)}, ir::Polled);
    return integer(0);
  }
  if (Name.ends_with("compare_and_swap")) {
    const Operand Old = compareExchange(Args[0], Args[1], Args[2]);
    return Name.starts_with("bool") ? Code.binary(BinaryOp::Eq, Old, Args[1])
                                    : Old;
  }
  if (Args.size() < 2)
    return F.unsupported("the atomic operation '" + Name + "'");
  return readModifyWrite(Name, Args[0], E->getType(), Args[1]);
}

} // namespace wakeproof::lower
