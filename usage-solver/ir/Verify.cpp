#include "usage-solver/ir/Verify.h"

#include "usage-solver/ir/OpTable.h"
#include "usage-solver/ir/Symbols.h"
#include "usage-solver/ir/Syntax.h"
#include "usage-solver/ir/Text.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::ir {
namespace {

/// The least and the most operands, which for two ops depend on the mode.
std::pair<unsigned, unsigned> operandCounts(const Instr &I,
                                            const OpInfo &Info) {
  if (I.Opcode == Op::Input)
    return I.mode<InputKind>() == InputKind::Number ? std::pair(2U, 2U)
                                                    : std::pair(0U, 0U);
  if (I.Opcode == Op::Text)
    switch (I.mode<TextOp>()) {
    case TextOp::FromChars:
      return {1, 2};
    case TextOp::ToChars:
    case TextOp::FromInteger:
    case TextOp::Size:
    case TextOp::Source:
      return {1, 1};
    case TextOp::Repeat:
    case TextOp::Concat:
    case TextOp::Compare:
    case TextOp::CharAt:
      return {2, 2};
    case TextOp::Substring:
    case TextOp::Find:
      return {3, 3};
    }
  return {Info.MinArgs, Info.MaxArgs};
}

Error checkOperands(const Instr &I, const Function &F) {
  const OpInfo *Info = infoOf(I.Opcode);
  if (!Info)
    return createStringError("the op is not in the table of ops");
  if (!Info->allowsMode(I.Mode))
    return createStringError("the op has no such mode");
  const auto [Min, Max] = operandCounts(I, *Info);
  if (I.Args.size() < Min)
    return createStringError("too few operands: it needs " + Twine(Min));
  if (I.Args.size() > Max)
    return createStringError("too many operands: it takes " + Twine(Max));
  if (I.Opcode == Op::Lookup && I.Args.size() == 2 &&
      I.Args[1].Kind != Operand::Class)
    return createStringError("its static class is no class");
  if (I.Dst != NoReg && I.Dst >= F.NumRegs)
    return createStringError("the result's register is out of range");
  for (const Operand &A : I.Args) {
    if (A.Kind > Operand::Literal)
      return createStringError("an operand is of no known kind");
    if (A.isReg() && (A.Value < 0 || A.Value >= F.NumRegs))
      return createStringError("an operand's register is out of range");
  }
  return Error::success();
}

Error checkLabels(const Instr &I, size_t Position, size_t End) {
  const bool NeedsTarget = I.Opcode == Op::Jump || I.Opcode == Op::Branch;
  if ((NeedsTarget && I.Target == NoLabel) ||
      (I.Opcode == Op::Branch && I.Else == NoLabel))
    return createStringError("a label is missing");
  if ((!NeedsTarget && I.Target != NoLabel) ||
      (I.Opcode != Op::Branch && I.Opcode != Op::Call && I.Else != NoLabel))
    return createStringError("the op takes no such label");
  const bool ClosesLoop =
      I.Opcode == Op::Jump && I.mode<JumpKind>() != JumpKind::Forward;
  for (const Label L : {I.Target, I.Else}) {
    if (L != NoLabel && L >= End)
      return createStringError("a label is out of range");
    if (L <= Position && !ClosesLoop)
      return createStringError("only a jump that closes a loop goes backward");
  }
  return Error::success();
}

Error checkPart(const Function &F, const SymbolTable &Symbols) {
  unsigned UnknownFlags = F.Flags;
  for (const auto &[Flag, Word] : syntax::FunctionFlagNames)
    UnknownFlags &= ~Flag;
  if (UnknownFlags)
    return createStringError("it has an unknown flag");
  if (F.NumRegs > MaxRegs)
    return createStringError("it has more than " + Twine(MaxRegs) +
                             " registers");
  if (F.NumParams > F.NumRegs)
    return createStringError("it has more parameters than registers");
  for (size_t Position = 0; Position < F.Code.size(); ++Position) {
    const Instr &I = F.Code[Position];
    Error Problem = checkOperands(I, F);
    if (!Problem)
      Problem = checkLabels(I, Position, F.Code.size());
    if (!Problem)
      continue;
    std::string Text;
    raw_string_ostream OS(Text);
    print(I, Symbols, OS);
    return createStringError("instruction " + Twine(Position) + " (" + Text +
                             "): " + toString(std::move(Problem)));
  }
  if (F.Code.empty() ||
      !is_contained({Op::Return, Op::Jump, Op::Throw, Op::Exit},
                    F.Code.back().Opcode))
    return createStringError("it can run past its end");
  return Error::success();
}

Error checkPart(const Entry &E, const SymbolTable &) {
  if (E.Kind > Entry::Client)
    return createStringError("it is of no known kind");
  if (E.Kind != Entry::Client && E.Start == 0)
    return createStringError("it has no start");
  return Error::success();
}

template <class Part>
Error checkAll(const std::vector<Part> &Parts, StringRef Kind,
               const SymbolTable &Symbols) {
  BitVector Seen(Symbols.size());
  for (const auto [Index, P] : enumerate(Parts)) {
    bool InRange = true;
    forEachSymbol(P, [&](uint64_t S) { InRange &= S < Symbols.size(); });
    if (!InRange)
      return createStringError(Kind + " " + Twine(Index) +
                               ": a symbol is out of range");
    if (P.Name == 0)
      return createStringError(Kind + " " + Twine(Index) + ": it has no name");
    const auto Fail = [&, Name = P.Name](const Twine &Why) {
      return createStringError(Kind + " '" + Symbols[Name] + "': " + Why);
    };
    if (Seen[P.Name] && !std::is_same_v<Part, Entry>)
      return Fail("it is defined twice");
    Seen.set(P.Name);
    if constexpr (std::is_same_v<Part, Function> || std::is_same_v<Part, Entry>)
      if (Error Problem = checkPart(P, Symbols))
        return Fail(toString(std::move(Problem)));
  }
  return Error::success();
}

} // namespace

Error verify(const Module &M) {
  if (Error Problem = checkAll(M.Functions, "function", M.Symbols))
    return Problem;
  if (Error Problem = checkAll(M.Globals, "global", M.Symbols))
    return Problem;
  if (Error Problem = checkAll(M.Classes, "class", M.Symbols))
    return Problem;
  return checkAll(M.Entries, "entry", M.Symbols);
}

} // namespace wakeproof::ir
