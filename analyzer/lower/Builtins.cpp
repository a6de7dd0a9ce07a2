#include "analyzer/lower/Builtins.h"

#include "analyzer/lower/Allocators.h"
#include "analyzer/lower/FunctionLowering.h"

#include "clang/Basic/Builtins.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

bool isOneOf(StringRef Name, std::initializer_list<StringRef> Names) {
  return llvm::is_contained(Names, Name);
}

/// The pointee's type if it has a size, else null.
QualType sizedPointee(const Expr *E) {
  const QualType Type = typedPointer(E)->getType()->getPointeeType();
  return Type.isNull() || Type->isIncompleteType() || !Type->isObjectType() ||
                 !Type->isConstantSizeType()
             ? QualType()
             : Type;
}

bool isProductWith(const Expr *E, int64_t Factor, const ASTContext &Context) {
  E = E->IgnoreParenCasts();
  if (const auto Constant = E->getIntegerConstantExpr(Context))
    return Constant->getExtValue() % Factor == 0;
  const auto *Product = dyn_cast<BinaryOperator>(E);
  return Product && Product->getOpcode() == BO_Mul &&
         (isProductWith(Product->getLHS(), Factor, Context) ||
          isProductWith(Product->getRHS(), Factor, Context));
}

} // namespace

Operand BuiltinLowering::fillOrCopy(StringRef Name, const CallExpr *E) {
  // Beyond this, following each element costs more than it can tell.
  constexpr int64_t MaxElements = 256;
  const bool IsFill = Name == "memset" || Name.ends_with("bzero");
  const Expr *SizeArg = E->getArg(Name.ends_with("bzero") ? 1 : 2);
  const Operands Args =
      F.Calls.arguments({E->getArgs(), E->getNumArgs()}, nullptr);
  const Operand To = Args[0];
  const Operand Bytes = Args[Name.ends_with("bzero") ? 1 : 2];

  const QualType Type = sizedPointee(E->getArg(0));
  const int64_t Size =
      Type.isNull() ? 0 : Context.getTypeSizeInChars(Type).getQuantity();
  // Bytes of an array get the value, and so do integers whose bits are all set.
  if (IsFill && Size != 0 && Type->isIntegerType() && constantOf(Bytes) &&
      Bytes.Value % Size == 0 && Bytes.Value / Size <= MaxElements) {
    const Operand Byte = Name == "memset" ? Args[1] : integer(0);
    const bool AllSet = Byte == integer(-1) || Byte == integer(UINT8_MAX);
    if (Size == 1 ? E->getArg(0)->IgnoreParenCasts()->getType()->isArrayType()
                  : AllSet) {
      const Operand Value = F.Scalars.convert(AllSet ? integer(-1) : Byte,
                                              Context.LongLongTy, Type);
      F.Memory.forEachIndex(integer(Bytes.Value / Size), [&](Operand Index) {
        F.Memory.store(Code.offset(To, Index), Value);
      });
      return To;
    }
  }
  bool IsTyped =
      Size != 0 && !Type->isCharType() &&
      (Bytes == integer(Size) || isProductWith(SizeArg, Size, Context));
  if (Name == "memset") {
    IsTyped = IsTyped && Args[1] == integer(0);
  } else if (!IsFill) {
    const QualType From = sizedPointee(E->getArg(1));
    IsTyped =
        IsTyped && !From.isNull() && Context.hasSameUnqualifiedType(From, Type);
  }
  const Operand Count =
      IsTyped ? Code.binary(BinaryOp::Div, Bytes, integer(Size)) : integer(0);
  if (!IsTyped && !IsFill) {
    F.Reinterpretation.copyBytes(E, Args);
    return To;
  }
  if (!IsTyped || constantOf(Count) > MaxElements) {
    F.Memory.havoc(To, /*AsInput=*/false, Type);
    return To;
  }

  const auto CopyAll = [&](Operand Target, Operand Source) {
    F.Memory.forEachIndex(Count, [&](Operand Index) {
      const Operand Element = Code.offset(Target, Index);
      F.Memory.copy(Element, Code.offset(Source, Index), Type);
    });
  };
  if (IsFill) {
    F.Memory.forEachIndex(Count, [&](Operand Index) {
      F.Memory.clear(Code.offset(To, Index), Type);
    });
  } else if (Name == "memmove" && Count != integer(1)) {
    const Operand Buffer = F.Memory.elements(F.Memory.allocate(""));
    CopyAll(Buffer, Args[1]);
    CopyAll(To, Buffer);
  } else {
    CopyAll(To, Args[1]);
  }
  return To;
}

std::optional<Operand> BuiltinLowering::sortOrSearch(StringRef Name,
                                                     const CallExpr *E) {
  const unsigned ArrayAt = Name == "bsearch";
  const QualType Type = sizedPointee(E->getArg(ArrayAt));
  if (Type.isNull() || Type->isCharType() ||
      F.Scalars.fold(E->getArg(ArrayAt + 2)) !=
          integer(Context.getTypeSizeInChars(Type).getQuantity()))
    return std::nullopt;
  Operands Args = F.Calls.arguments({E->getArgs(), E->getNumArgs()}, nullptr);
  if (Name == "bsearch")
    return F.Calls.callRuntime("__wakeproof__search", Args);
  const auto Swap = [Type](FunctionLowering &F) {
    const Operand Saved = F.Memory.allocate("");
    F.Memory.copy(Saved, Operand::reg(0), Type);
    F.Memory.copy(Operand::reg(0), Operand::reg(1), Type);
    F.Memory.copy(Operand::reg(1), Saved, Type);
  };
  Args[2] = Unit.synthesize(
      {Unit.Naming.linkName(Type) + ".swap", "qsort", E->getExprLoc(), 2},
      Swap);
  F.Calls.callRuntime("__wakeproof__sort", Args);
  return integer(0);
}

std::optional<Operand> BuiltinLowering::memoryBuiltin(StringRef Name,
                                                      const CallExpr *E) {
  const unsigned Count = E->getNumArgs();
  const auto Args = [&] {
    return F.Calls.arguments({E->getArgs(), Count}, nullptr);
  };
  if ((isOneOf(Name, {"memset", "memcpy", "memmove"}) && Count >= 3) ||
      (isOneOf(Name, {"bzero", "explicit_bzero"}) && Count == 2)) {
    const Operand To = fillOrCopy(Name, E);
    const Expr *Target = E->getArg(0)->IgnoreParenCasts();
    if (const auto *Address = dyn_cast<UnaryOperator>(Target);
        Address && Address->getOpcode() == UO_AddrOf)
      F.Unions.overlayAround(Address->getSubExpr(), std::nullopt);
    else if (Target->getType()->isArrayType())
      F.Unions.overlayAround(Target, std::nullopt);
    return To;
  }
  if (isOneOf(Name, {"memcmp", "bcmp"}) && Count == 3) {
    const Operands Values = Args();
    Operands Texts;
    for (const unsigned Side : {0, 1}) {
      const QualType Type = sizedPointee(E->getArg(Side));
      if (Type.isNull() || !Type->isCharType())
        return F.lost("a comparison of bytes");
      Texts.push_back(Code.compute(Op::Text, {Values[Side], Values[2]},
                                   modeOf(ir::TextOp::FromChars)));
    }
    return Code.compute(Op::Text, Texts, modeOf(ir::TextOp::Compare));
  }
  if (isOneOf(Name, {"malloc", "calloc", "aligned_alloc", "memalign", "valloc",
                     "alloca", "operator_new"})) {
    Args();
    const auto IsOne = [&](const Expr *Arg) {
      return isa<UnaryExprOrTypeTraitExpr>(Arg->IgnoreParenCasts()) ||
             F.Scalars.fold(Arg) == integer(1);
    };
    return F.Failures.attempt(E, [&] {
      const Operand Object = F.Memory.allocate("");
      return llvm::all_of(E->arguments(), IsOne) ? Object
                                                 : F.Memory.elements(Object);
    });
  }
  if (Name == "posix_memalign" && Count == 3) {
    const Operand Out = Args().front();
    return F.Failures.attempt(E, [&] {
      F.Memory.store(Out, F.Memory.elements(F.Memory.allocate("")));
      return integer(0);
    });
  }
  // An object has no size, so it can grow where it is.
  if (isOneOf(Name, {"realloc", "reallocarray"}) && Count >= 2) {
    const ir::Reg Result = Code.newReg();
    Code.copy(Result, Args().front());
    return F.Failures.attempt(E, [&] {
      Code.when(
          Code.binary(BinaryOp::Eq, Operand::reg(Result), integer(0)),
          [&] { Code.copy(Result, F.Memory.elements(F.Memory.allocate(""))); });
      return Operand::reg(Result);
    });
  }
  if ((Name == "qsort" && Count == 4) ||
      (isOneOf(Name, {"qsort_r", "bsearch"}) && Count == 5))
    return sortOrSearch(Name, E);
  if (isOneOf(Name, {"free", "operator_delete"})) {
    Args();
    return integer(0);
  }
  return std::nullopt;
}

Operand BuiltinLowering::checkedArithmetic(BinaryOp Operator,
                                           const CallExpr *E) {
  const Operands Args =
      F.Calls.arguments({E->getArgs(), E->getNumArgs()}, nullptr);
  const QualType Type = E->getArg(2)->getType()->getPointeeType();
  const Operand Exact = Code.binary(Operator, Args[0], Args[1]);
  const Operand Result = F.Scalars.convert(Exact, Context.LongLongTy, Type);
  F.Memory.store(Args[2], Result);
  return Context.getIntWidth(Type) < 64
             ? Code.binary(BinaryOp::Ne, Exact, Result)
             : F.lost("an overflow check");
}

std::optional<Operand>
BuiltinLowering::lowerBuiltin(const FunctionDecl *Function, const CallExpr *E) {
  switch (Function->getBuiltinID()) {
  case Builtin::BImove:
  case Builtin::BImove_if_noexcept:
  case Builtin::BIforward:
  case Builtin::BIforward_like:
  case Builtin::BIas_const:
  case Builtin::BIaddressof:
  case Builtin::BI__addressof:
  case Builtin::BI__builtin_addressof:
    return F.Addresses.address(E->getArg(0));
  default:
    break;
  }
  StringRef Name = identifierOf(Function);
  if (isSynchronizingReplacement(Function, Unit))
    return std::nullopt;
  if (Function->isReplaceableGlobalAllocationFunction()) {
    const OverloadedOperatorKind Kind = Function->getOverloadedOperator();
    return memoryBuiltin(Kind == OO_New || Kind == OO_Array_New
                             ? "operator_new"
                             : "operator_delete",
                         E);
  }
  if ((!Function->isExternC() && Function->getBuiltinID() == 0) ||
      !Unit.isCLibraryFunction(Function) || Unit.Models.redirect(Function))
    return std::nullopt;
  if (const auto Result = F.LongJumps.lowerCall(E))
    return Result;
  if (Name.consume_front("__sync_") || Name.consume_front("__atomic_") ||
      Name.consume_front("__c11_atomic_"))
    return F.Atomics.lowerSyncBuiltin(Name, E);

  const bool IsCompilers = Name.consume_front("__builtin_");
  if (Name.starts_with("__") && Name.consume_back("_chk"))
    Name = Name.drop_front(2);
  if (const auto Result = memoryBuiltin(Name, E))
    return Result;
  if (isOneOf(Name, {"sprintf", "snprintf"}))
    if (const auto Length = F.Variadics.printToBuffer(E, Name == "snprintf"))
      return Length;
  if (!IsCompilers)
    return std::nullopt;

  if (isOneOf(Name, {"unreachable", "trap", "debugtrap", "verbose_trap"})) {
    F.abort();
    return integer(0);
  }
  if (isOneOf(Name, {"va_start", "c23_va_start", "va_copy"})) {
    F.Variadics.startArguments(E, Name == "va_copy");
    return integer(0);
  }
  if (isOneOf(Name,
              {"constant_p", "is_constant_evaluated", "assume", "va_end"}))
    return integer(0);
  if (isOneOf(Name, {"expect", "expect_with_probability", "unpredictable",
                     "launder", "assume_aligned"}))
    return F.Calls.arguments({E->getArgs(), E->getNumArgs()}, nullptr).front();
  if (Name.contains("setjmp") || Name.contains("longjmp") ||
      Name.starts_with("coro_"))
    return F.unsupported("'__builtin_" + Name + "'");
  if (Name.ends_with("_overflow") && E->getNumArgs() == 3)
    return checkedArithmetic(Name.contains("add")   ? BinaryOp::Add
                             : Name.contains("sub") ? BinaryOp::Sub
                                                    : BinaryOp::Mul,
                             E);
  // The twin of a C function is called as that function is.
  if (Context.BuiltinInfo.isLibFunction(Function->getBuiltinID()) &&
      !Context.BuiltinInfo.hasCustomTypechecking(Function->getBuiltinID()))
    return std::nullopt;
  const Operands Args =
      F.Calls.arguments({E->getArgs(), E->getNumArgs()}, nullptr);
  for (const auto [Arg, Value] : llvm::zip(E->arguments(), Args))
    if (Arg->getType()->isPointerType() &&
        !Arg->getType()->getPointeeType().isConstQualified())
      F.Memory.havoc(Value);
  return E->getType()->isVoidType()
             ? integer(0)
             : F.lost("the result of '__builtin_" + Name + "'");
}

} // namespace wakeproof::lower
