#include "usage-solver/interpreter/Acceleration.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/ir/Arithmetic.h"
#include "usage-solver/slice/Body.h"

#include "llvm/ADT/STLExtras.h"

namespace wakeproof::step {

using namespace ir;

/// What \p S adds to its first operand, if it does nothing else but copy it.
static std::optional<int64_t> strideOf(const Statement &S) {
  if (S.Opcode == Op::Copy || S.Opcode == Op::Wrap)
    return 0;
  if (S.Opcode != Op::Binary || S.Args[1].Kind != Operand::Integer ||
      !llvm::isInt<16>(S.Args[1].Value))
    return std::nullopt;
  if (S.mode<BinaryOp>() == BinaryOp::Add)
    return S.Args[1].Value;
  if (S.mode<BinaryOp>() == BinaryOp::Sub)
    return -S.Args[1].Value;
  return std::nullopt;
}

/// \p Index as a counter of \p Loop, which begins at \p Head, if it is one.
static std::optional<Acceleration::Counter>
asCounter(llvm::ArrayRef<Statement> Loop, Site Head, Reg Index) {
  llvm::SmallDenseSet<int64_t> Copies = {Index};
  auto IsCopy = [&](Operand Arg) {
    return Arg.isReg() && Copies.contains(Arg.Value);
  };
  for (size_t Before = 0;
       std::exchange(Before, Copies.size()) != Copies.size();)
    for (const Statement &S : Loop)
      if (S.Dst != NoReg && strideOf(S) && IsCopy(S.Args[0]))
        Copies.insert(S.Dst);

  Acceleration::Counter C{Index};
  Site Test = NoSite;
  for (const auto [Position, S] : llvm::enumerate(Loop)) {
    if (closesLoop(S) && Test != NoSite && S.Target <= Test)
      return std::nullopt;
    if (const std::optional<int64_t> Stride = strideOf(S);
        Stride && IsCopy(S.Args[0])) {
      if ((*Stride != 0 && std::exchange(C.Stride, *Stride) != 0) ||
          (S.Dst != NoReg && S.Dst != Index && Loop.front().Live.test(S.Dst)))
        return std::nullopt;
      if (S.Opcode == Op::Wrap)
        C.Wraps.push_back(&S);
      continue;
    }
    const auto Uses = llvm::count_if(S.Args, IsCopy);
    const bool Compares =
        S.Opcode == Op::Binary && isComparison(S.mode<BinaryOp>());
    if ((S.Dst != NoReg && Copies.contains(S.Dst)) || Uses > 1 ||
        (Uses == 1 &&
         (Test != NoSite || !(Compares || S.Opcode == Op::Branch))))
      return std::nullopt;
    if (Uses == 1) {
      Test = Head + Position;
      C.Bound = Compares ? S.Args[IsCopy(S.Args[0])] : Operand::integer(0);
    }
  }
  if (C.Stride == 0 || Test == NoSite)
    return std::nullopt;
  // At the latch, the bound's register must hold what the test has read.
  if (C.Bound.isReg() &&
      llvm::any_of(Loop.drop_front(Test - Head),
                   [&](const Statement &S) { return S.Dst == C.Bound.Value; }))
    return std::nullopt;
  return C;
}

Acceleration::Snapshot Acceleration::snapshot(Reg Index) {
  const Value Kept = std::exchange(reg(Index), Value());
  const StateId State = Tx.Context.States.intern(T);
  reg(Index) = Kept;
  return {State, Result.Changes, Result.Acts.size(), Result.Choices.size()};
}

/// The counter's value a few rounds before its bound, if that is far ahead.
std::optional<int64_t> Acceleration::skipTarget(const Counter &C) {
  const Value Now = reg(C.Index);
  const Value Bound =
      C.Bound.isReg() ? reg(C.Bound.Value) : Value::integer(C.Bound.Value);
  if (Now.Kind != Value::Integer || Bound.Kind != Value::Integer ||
      (!C.Bound.isReg() && C.Bound.Kind != Operand::Integer) ||
      Now.Data < std::abs(C.Stride) || Bound.Data < 0)
    return std::nullopt;
  // The test may read the counter before or after the round's addition.
  const int64_t Rounds = (Bound.Data - Now.Data) / C.Stride - 2;
  if (Rounds < budget::RoundsBeforeSkipping)
    return std::nullopt;
  const int64_t Target = Now.Data + Rounds * C.Stride;
  for (const Statement *Wrap : C.Wraps)
    for (const int64_t N : {Now.Data, Target})
      if (wrapInteger(N, Wrap->Args[1].Value, Wrap->Mode) != N)
        return std::nullopt;
  return Target;
}

void Acceleration::noteRound(LoopSite Loop) {
  Progress &Seen = Loops[{Loop.Depth, Loop.Latch}];
  const unsigned Phase = ++Seen.Rounds % budget::RoundsBeforeSkipping;
  const Site Head = T.Frames.back().At;
  if (Seen.Rounds == budget::RoundsBeforeSkipping)
    for (const Reg R : P.Code[Head].Live.set_bits())
      if (!Seen.Counts)
        Seen.Counts = asCounter(
            llvm::ArrayRef(P.Code).slice(Head, Loop.Latch - Head), Head, R);
  if (!Seen.Counts || Phase > 1)
    return;
  const Counter &C = *Seen.Counts;
  const std::optional<int64_t> Target = skipTarget(C);
  const Snapshot Now = Target ? snapshot(C.Index) : Snapshot();
  if (Phase == 0) {
    Seen.Before = Now;
    Seen.IndexBefore = reg(C.Index).Data;
  } else if (Target && Now == Seen.Before &&
             reg(C.Index).Data - C.Stride == Seen.IndexBefore) {
    reg(C.Index).Data = *Target;
  }
}

} // namespace wakeproof::step
