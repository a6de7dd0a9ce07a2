#include "usage-solver/interpreter/Step.h"

#include "usage-solver/Budgets.h"

namespace wakeproof {

using namespace ir;

bool Step::run() {
  assert(Tx.Statements == 0 && !Tx.isStopped() && "a step runs once");
  const SearchMode &Mode = Tx.Context.Mode;
  Edge &Result = Tx.Result;
  GroupId BlockOwner = NoGroup;
  if (Mode.Controls) {
    if (const std::optional<Value> Returned = Control.takeTermination())
      Forks.finish(*Returned);
    else
      BlockOwner = Control.checkRunnable();
  }
  for (; !Tx.isStopped(); ++Tx.Statements) {
    if (Tx.hasChosen(budget::ChoicesPerStep) && !Tx.inSection())
      break;
    if (Tx.Statements > budget::LongestStep && !Tx.inSection())
      break;
    if (Mode.OneAction && !Tx.claimAction(Tx.statement()))
      break;
    execute(Tx.statement());
  }
  // An input that blocks the thread keeps its narrower range, and the thread
  // then blocks in its next step without a choice.
  if (Tx.isBlockedByNarrowing()) {
    Data.undoStores();
    Tx.rewind();
  }
  if (BlockOwner != NoGroup)
    Control.yieldToAtomicBlock(BlockOwner);
  if (Tx.isDiscarded())
    return false;
  if (Mode.Folds && Tx.T.Group == FirstThread && Result.Ends == Ending::Pause) {
    Tx.resume();
    Fold.fold();
  }
  if (Mode.ElidesLocks)
    Sync.revealHeldLocks();
  Mem.recordCounts();
  StateTable &States = Tx.Context.States;
  if (Result.Ends == Ending::Pause) {
    Result.To = States.intern(Tx.T);
    const auto &Before = States.info(Result.From).Roots;
    const auto &After = States.info(Result.To).Roots;
    Result.MayDropRoots |= !std::includes(After.begin(), After.end(),
                                          Before.begin(), Before.end());
  } else {
    Result.MayDropRoots = true;
    Result.IsIndependent &= Result.Ends == Ending::ThreadEnd;
  }
  return true;
}

/// Moves \p Choices on to the next combination. False after the last.
static bool advance(llvm::SmallVectorImpl<uint16_t> &Choices,
                    llvm::ArrayRef<uint16_t> Alternatives) {
  while (!Choices.empty() &&
         ++Choices.back() == Alternatives[Choices.size() - 1])
    Choices.pop_back();
  return !Choices.empty();
}

void forEachOutcome(const StepContext &Context, StateId From,
                    SharedMemory Memory, const llvm::DenseSet<CellId> *Counters,
                    llvm::function_ref<void(Step &, bool Moves)> Visit) {
  llvm::SmallVector<uint16_t> Choices;
  for (bool More = true; More;) {
    Step Run(Context, From, Memory, Choices, nullptr, Counters);
    const bool Moves = Run.run();
    Choices.assign(Run.edge().Choices.begin(), Run.edge().Choices.end());
    More = advance(Choices, Run.alternatives());
    Visit(Run, Moves);
  }
}

void Step::execute(const Statement &S) {
  switch (S.Opcode) {
  case Op::Copy:
    return Tx.next(Data.copy(S));
  case Op::Binary:
    return Tx.next(Val.binary(S.mode<BinaryOp>(), Mem.arg(0), Mem.arg(1)));
  case Op::Wrap:
    return Tx.next(Val.wrap(Mem.arg(0), Mem.arg(1).Data, S.Mode));
  case Op::Real:
    return Tx.next(Val.real(S));
  case Op::Text:
    return Tx.next(Strings.text(S));
  case Op::Input:
  case Op::Choose:
    // The threads are the same whatever is chosen, so start them just once.
    if (!Tx.inSection() && !Tx.Result.Acts.empty() &&
        Tx.Result.Acts.back().Kind == Act::Fork)
      return Tx.pause();
    return Tx.next(S.Opcode == Op::Input ? In.input(S)
                                         : In.chooseAlternative(S));
  case Op::Lost:
    return Tx.next(Tx.lost());
  case Op::Alloc:
    return Tx.next(Mem.allocate());
  case Op::Field:
    return Tx.next(Data.field(S));
  case Op::Offset:
    return Tx.next(Data.offset(Mem.untagged(Mem.arg(0)), Mem.arg(1)));
  case Op::Load:
    return Data.load(S);
  case Op::Store:
    return Data.store(S);
  case Op::Havoc:
    return Data.havoc(S);
  case Op::Expose:
    return Tx.next();
  case Op::Lookup:
  case Op::IsA:
    return Tx.next(Val.queryClass(S));
  case Op::Jump:
    return closesLoop(S) ? Flow.closeLoop(S.Target) : Tx.goTo(S.Target);
  case Op::Branch:
    return Flow.branch(S);
  case Op::Call:
    return Flow.call(S);
  case Op::Return: {
    const Value Returned = S.Args.empty() ? Value() : Mem.arg(0);
    return Tx.T.Frames.size() == 1 ? Forks.endThread(Returned)
                                   : Flow.returnFrom(Returned);
  }
  case Op::Throw:
    return Flow.unwind();
  case Op::Exit:
    return Flow.exit(S.mode<ExitKind>());
  case Op::Unsupported: {
    const llvm::StringRef What = Tx.Context.Names.Code.View->text(S.Name);
    // A model can only stand for a function, whose name is in quotes.
    Tx.limit(Verdict::Unknown,
             "the analysis cannot follow " + What +
                 (What.starts_with("'")
                      ? "; a model in .wakeproof.yaml would help"
                      : ""));
    return Clobber.skipConstruct() ? Tx.next() : Tx.stop(Ending::CutOff);
  }
  case Op::Misuse:
    return Tx.misuse(S.mode<MisuseKind>(),
                     S.Args.empty() ? Value() : Mem.arg(0));
  case Op::Acquire:
    return Sync.acquire(S);
  case Op::TryAcquire:
    return Sync.tryAcquire(S);
  case Op::Release:
    return Sync.release();
  case Op::Holds: {
    const HeldLock *Lock = Tx.held(Mem.at(Mem.arg(0), Hidden::Lock));
    return Tx.next(Value::integer(Lock ? Lock->Levels : 0));
  }
  case Op::Wait:
    return Tx.T.Sleeps == Sleep::Awake ? Sync.fallAsleep(S) : Sync.wakeUp(S);
  case Op::Enqueue:
  case Op::Notify:
  case Op::NotifyAll:
  case Op::DestroyWait:
    return Sync.onWaitSet(S);
  case Op::OnceBegin:
    return Sync.beginOnce();
  case Op::OnceEnd:
    return Sync.endOnce();
  case Op::AtomicBegin:
    return Sync.beginSection(S);
  case Op::AtomicEnd:
    Tx.endSection();
    return Tx.next();
  case Op::Block:
    return Tx.blockOn(S.mode<BlockKind>(), Mem.arg(0));
  case Op::Permit:
    Sync.notePermit(Mem.arg(0), S.Mode);
    return Tx.next();
  case Op::Fork:
    return Forks.fork(S);
  case Op::Join:
    // Any number of fair threads may join one.
    if (Tx.Context.Mode.Instants && Tx.Context.Mode.IsProcess)
      return Fair.awaitEvent(S);
    return Forks.join();
  case Op::Detach:
    return Forks.detach();
  case Op::Self:
    return Forks.self();
  case Op::Yield:
    return Control.yield();
  case Op::Idle:
    return Flow.passMark(S);
  case Op::Suspend:
  case Op::Resume:
  case Op::Terminate:
  case Op::IsAlive:
    return Control.control(S);
  case Op::LimitThreads:
    Mem.setFlag(FirstThread, Hidden::ThreadLimit,
                std::clamp<int64_t>(In.sample(Mem.arg(0)).Data, 0, INT32_MAX) +
                    1);
    return Tx.next();
  case Op::AtomicBlock:
    return Control.atomicBlock(S.Mode);
  case Op::Cooperate:
  case Op::AwaitEvent:
  case Op::Generate:
  case Op::EventValue:
    return Fair.onInstant(S);
  }
}

} // namespace wakeproof
