#include "analyzer/lower/Assembly.h"

#include "analyzer/lower/FunctionLowering.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// Ordered from the most to the least harmless.
enum class AssemblyEffect : uint8_t { None, Hint, OnOperands, Unknown };

AssemblyEffect effectOfInstruction(StringRef Line) {
  static const llvm::Regex Hint(
      "^(rep|pause|nop|yield|[lms]?fence|dmb|dsb|isb|rdtscp?|cpuid|"
      "prefetch[a-z0-9]*|rep +nop|(lock +)?(add|or)[lq]? +\\$0, *"
      "-?[0-9]*\\(%%?[er]sp\\))([ \t].*)?$");
  // Of x86 and Arm. None of them jumps, traps or is atomic.
  static const llvm::Regex Computes(
      "^(v?mov[a-z0-9]*|cmov[a-z]+|set[a-z]+|(lea|add|adc|sub|sbb|i?mul|i?div|"
      "inc|dec|neg|and|x?or|not|s[ah][lr]d?|ro[lr]|bs[fr]|bswap|bt[crs]?|cmp|"
      "test|popcnt|[lt]zcnt|crc32|rdrand|rdseed|push|pop)[bwlq]?|xgetbv|rdpid|"
      "mrs|clz|rbit|rev|orr|eor|ls[lr]|umulh|(ld|st)r[bh]?)([ \t].*)?$");
  // An operand that is neither a register nor a number names a symbol.
  static const llvm::Regex NamesSymbol("[ \t,($][a-z_][a-z_0-9.]*");
  static const llvm::Regex IsArm("^(mrs|ldr|str)|[ ,][wx][0-9]");
  if (Line.empty() || Line.starts_with("#") || Line.starts_with("/*"))
    return AssemblyEffect::None;
  if (Hint.match(Line) && (!Line.starts_with("rep ") || Line.ends_with("nop")))
    return AssemblyEffect::Hint;
  if (!Computes.match(Line) || (NamesSymbol.match(Line) && !IsArm.match(Line)))
    return AssemblyEffect::Unknown;
  return AssemblyEffect::OnOperands;
}

AssemblyEffect effectOfAssembly(const GCCAsmStmt *S) {
  if (S->isAsmGoto())
    return AssemblyEffect::Unknown;
  const std::string Text = StringRef(textOf(S)).lower();
  llvm::SmallVector<StringRef> Lines;
  llvm::SplitString(Text, Lines, ";\n");
  auto Effect = AssemblyEffect::None;
  std::string Prefix;
  for (StringRef Line : Lines) {
    Line = Line.trim();
    if (Line == "lock") {
      Prefix = "lock ";
      continue;
    }
    // Position-independent code saves a register this way around cpuid.
    const bool SwapsRegisters = Line.starts_with("xchg") &&
                                StringRef(Text).contains("cpuid") &&
                                !Line.contains('(');
    if (!SwapsRegisters)
      Effect = std::max(Effect, effectOfInstruction(Prefix + Line.str()));
    Prefix.clear();
  }
  return Effect;
}

/// An empty template passes on each input that shares an output's register.
void lowerEmptyAssembly(FunctionLowering &F, const GCCAsmStmt *S) {
  Operands Inputs;
  for (const Expr *Input : S->inputs())
    Inputs.push_back(F.Scalars.evaluate(Input));
  for (unsigned Out = 0; Out < S->getNumOutputs(); ++Out) {
    const Operand Address = F.Addresses.address(S->getOutputExpr(Out));
    if (S->isOutputPlusConstraint(Out) ||
        StringRef(S->getOutputConstraint(Out)).contains('m'))
      continue;
    F.Memory.store(Address, F.lost("what inline assembly wrote"));
    for (unsigned In = 0; In < S->getNumInputs(); ++In)
      if (S->getInputConstraint(In) == std::to_string(Out) &&
          S->getInputExpr(In)->isPRValue())
        F.Memory.store(Address, Inputs[In]);
  }
}

} // namespace

void lowerAssembly(FunctionLowering &F, const AsmStmt *S) {
  const auto *Assembly = dyn_cast<GCCAsmStmt>(S);
  const AssemblyEffect Effect =
      Assembly ? effectOfAssembly(Assembly) : AssemblyEffect::Unknown;
  if (Effect == AssemblyEffect::Unknown) {
    F.unsupported("inline assembly");
    return;
  }
  if (Effect == AssemblyEffect::None)
    return lowerEmptyAssembly(F, Assembly);

  for (const Expr *Input : S->inputs()) {
    const Operand Value = F.Scalars.evaluate(Input);
    const QualType Written = Input->IgnoreParenCasts()->getType();
    QualType Reached;
    if (Input->isGLValue())
      Reached = Input->getType();
    else if (Written->isPointerType() || Written->isArrayType())
      Reached = QualType(Written->getPointeeOrArrayElementType(), 0);
    if (Effect == AssemblyEffect::Hint || Reached.isNull())
      continue;
    // A loop around the statement may be waiting for this memory to change.
    F.Code.when(Value, [&] { F.Code.compute(Op::Load, Value, ir::Polled); });
    F.Memory.havoc(Value);
    if (F.Reinterpretation.containsPointer(Reached))
      F.Code.emit(Op::Expose, Value, 0, F.Unit.intern("inline assembly"));
  }
  for (const Expr *Output : S->outputs()) {
    const Operand Address = F.Addresses.address(Output);
    if (Effect != AssemblyEffect::Hint && Output->getType()->isPointerType())
      F.Memory.havoc(F.Memory.load(Address));
    if (isAggregate(Output->getType()))
      F.Memory.havoc(Address);
    else
      F.Memory.store(Address, F.lost("what inline assembly wrote"));
  }
}

} // namespace wakeproof::lower
