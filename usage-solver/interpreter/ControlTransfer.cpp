#include "usage-solver/interpreter/ControlTransfer.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::step {

using namespace ir;

void ControlTransfer::passMark(const Statement &S) {
  if (S.Mode == Throws) {
    Tx.trace(Action::Throw);
  } else if (S.Mode == CallEnds) {
    T.Permits.clear();
    Result.EndsCall = true;
    if (!T.Held.empty())
      Result.ReturnsHolding = S.Name;
  } else if (S.Mode == CallBegins && Result.EndsCall) {
    Tx.pause();
  } else if (Event *E =
                 S.Mode == CallBegins ? Tx.trace(Action::Call) : nullptr) {
    E->Other = S.Name;
  }
  Tx.next();
}

void ControlTransfer::closeLoop(Site Head) {
  const LoopSite Loop{static_cast<uint32_t>(T.Frames.size()),
                      T.Frames.back().At};
  if (Loop.isOutside(Result.Outermost))
    Result.Outermost = Loop;
  Result.BeginsRound |=
      Tx.statement().Opcode != Op::Jump ||
      Tx.statement().mode<JumpKind>() != JumpKind::LoopWithExit;
  // A synthesized client's own loop leads to its next call.
  const bool IsClients = Mode.TracksPermits && Loop.Depth == 1;
  if (!IsClients && Loop.Depth <= StartFrames.size() &&
      StartFrames.back().At >= Head && StartFrames.back().At < Loop.Latch)
    (Result.WritesData ? Result.RetestsLate : Result.Retests) = true;
  Tx.goTo(Head);
  if (!Mode.IsProcess && !Mode.Unreduced && !Mode.OneAction)
    Skipper.noteRound(Loop);
  if (Tx.inSection() && Tx.Statements < budget::LongestSection)
    return;
  if (Tx.inSection())
    return Tx.cutOff(Verdict::Unknown, "an indivisible section does not end");
  if (Tx.Statements > budget::LongStep ||
      Result.Acts.size() > budget::ActsPerStep) {
    Result.IsLong = true;
    Tx.pause();
  } else if (Tx.hasChosen(1) || Mode.Folds ||
             (Result.WritesData && !T.Held.empty())) {
    // End the step here, or a loop that drains a queue would give a different
    // edge for each length of the queue.
    Tx.pause();
  }
}

void ControlTransfer::branch(const Statement &S) {
  const Value Condition = Val.binary(BinaryOp::Ne, Mem.arg(0), Value());
  if (Tx.isStopped())
    return;
  if (Condition.Kind == Value::Integer)
    return Tx.goTo(Condition.Data ? S.Target : S.Else);
  // An abort hangs nobody, so assume that the assertion holds.
  if (S.Fatal != NoSite)
    return Tx.goTo(S.Fatal == S.Target ? S.Else : S.Target);
  forgetLoopCounters(S, Condition);
  Tx.goTo(Tx.guess(Condition) ? S.Target : S.Else);
}

/// Makes large counters of the loop lost values. If only a guess ends the loop,
/// they would give new states for ever.
void ControlTransfer::forgetLoopCounters(const Statement &Exit,
                                         Value Unfollowed) {
  const int64_t Limit = budget::GuessedRounds;
  const Frame &Top = T.Frames.back();
  for (Site Latch = Top.At; Latch < std::max(Exit.Target, Exit.Else); ++Latch) {
    if (!closesLoop(P.Code[Latch]) || P.Code[Latch].Target > Top.At)
      continue;
    const Site Head = P.Code[Latch].Target;
    for (const Statement &S : llvm::ArrayRef(P.Code).slice(Head, Latch - Head))
      if (S.Dst != NoReg && P.Code[Head].Live.test(S.Dst)) {
        Value &V = T.Regs[Top.FirstReg + S.Dst];
        if (V.Kind == Value::Address
                ? Names.splitIndex(V.Data).second > Limit
                : (V.Kind == Value::Integer || V.Kind == Value::Literal) &&
                      V.Data > Limit)
          V = Unfollowed;
      }
  }
}

std::optional<RoutineId> ControlTransfer::callee(const Statement &S) {
  const Value Callee = Mem.arg(0);
  if (Callee.Kind == Value::Function)
    for (const auto &[Name, Routine] : S.Targets)
      if (Name == Callee.Data)
        return Routine;
  if (Callee.isZero()) {
    Mem.requireAddress(Callee);
    return std::nullopt;
  }
  Tx.limit(Verdict::Unknown,
           "it is not known which function is called here; the "
           "file that supplies it would help");
  Result.IsBlind |= S.Opcode != Op::Call || !Clobber.skipConstruct();
  return std::nullopt;
}

void ControlTransfer::call(const Statement &S) {
  Result.BeginsExit |= S.Exits;
  Result.Fails |= S.ExitsWithFailure;
  const RoutineId Callee = callee(S).value_or(NoRoutine);
  if (Callee == NoRoutine)
    return Tx.next(Tx.lost());
  if (T.Frames.size() >= budget::Frames)
    return Tx.cutOff(Verdict::Bounded, "calls nest at most " +
                                           llvm::Twine(budget::Frames) +
                                           " deep");
  llvm::SmallVector<Value> Args;
  for (const Operand Arg : llvm::drop_begin(S.Args))
    Args.push_back(Mem.operand(Arg));
  if (!Mode.IsProcess)
    return pushFrame(P, T, Callee, Args);
  popFrame();
  pushFrame(P, T, Callee, Args);
  closeLoop(T.Frames.back().At);
}

void ControlTransfer::popFrame() {
  T.Regs.resize(T.Frames.pop_back_val().FirstReg);
  StartFrames.truncate(std::min(StartFrames.size(), T.Frames.size()));
}

void ControlTransfer::returnFrom(Value Returned) {
  Returned = Clobber.result(Tx.statement(), Returned);
  popFrame();
  assert(!T.Frames.empty() && "the last return ends the thread");
  Tx.next(Returned);
}

void ControlTransfer::exit(ExitKind How) {
  if (How == ExitKind::Abort)
    return Tx.stop(Ending::Abort);
  if (!Tx.claimRacingAccess())
    return;
  Result.Fails = llvm::any_of(
      T.Frames, [&](const Frame &F) { return P.Code[F.At].ExitsWithFailure; });
  Tx.stop(Ending::Exit);
}

void ControlTransfer::unwind() {
  while (T.Frames.size() > 1) {
    popFrame();
    if (Tx.statement().Else != NoSite)
      return Tx.goTo(Tx.statement().Else);
  }
  Tx.stop(Ending::Abort);
}

} // namespace wakeproof::step
