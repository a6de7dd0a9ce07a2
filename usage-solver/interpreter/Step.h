/// \file
/// The step function of the IR: runs one thread, alone, up to the next point at
/// which another could make a difference.
///
/// A step has the shape that Lipton showed to be indivisible: at most one
/// operation that may block, which comes first; at most one access that may
/// race; then releases and forks. Protected accesses may stand anywhere.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_STEP_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_STEP_H

#include "usage-solver/interpreter/Feasibility.h"
#include "usage-solver/interpreter/Sharing.h"

#include "llvm/ADT/Twine.h"

namespace wakeproof {

/// The values of the shared cells.
using SharedMemory = llvm::function_ref<FactId(CellId)>;

/// What all steps of one search share.
struct StepContext {
  Catalog &Names;
  StateTable &States;
  const SearchMode Mode;
  const Refinements &Learnt;
  Feasibility &Conditions;
  /// Outside a critical section a step touches one cell, so that it does not
  /// tie objects together that have nothing to do with each other.
  bool KeepsObjectsApart = false;
};

class Step {
public:
  /// Takes the alternatives in \p Choices, and after those always the first.
  Step(const StepContext &Context, StateId From, SharedMemory Memory,
       llvm::ArrayRef<uint16_t> Choices, std::vector<Event> *Trace = nullptr);

  /// False if the thread cannot move with these choices.
  bool run();

  /// Cells to treat as token counts: whatever they hold, and changed by a
  /// constant.
  const llvm::DenseSet<CellId> *Counters = nullptr;

  Edge Result;
  /// Why it cannot move, or can only by a spurious wake-up.
  Blocker Blocked;
  /// How many alternatives each of Result.Choices had.
  llvm::SmallVector<uint16_t> Alternatives;
  uint32_t Statements = 0;

private:
  // Step.cpp: control.
  const Statement &statement() const { return P.Code[T.Frames.back().At]; }
  Value operand(ir::Operand Source);
  Value arg(unsigned Position) { return operand(statement().Args[Position]); }
  void execute(const Statement &S);
  void next(Value Result = {});
  void goTo(Site Target) { T.Frames.back().At = Target; }
  void closeLoop(Site Head);
  void branch(const Statement &S);
  void forgetLoopCounters(const Statement &Exit, Value Unfollowed);
  std::optional<RoutineId> callee(const Statement &S);
  void enter(ThreadState &Thread, RoutineId Callee, llvm::ArrayRef<Value> Args);
  void call(const Statement &S);
  void popFrame();
  void leave(Value Returned);
  void unwind();
  ir::Symbol clientCall() const { return P.Code[T.Frames.front().At].Name; }
  void passMark(const Statement &S);
  unsigned choose(unsigned Count);
  unsigned guess(Value Unfollowed);
  Value lost() const { return Value::of(Value::Lost, T.Frames.back().At); }
  Caveat caveat(Verdict Limit, const llvm::Twine &Reason) const;
  void limit(Verdict Limit, const llvm::Twine &Reason);
  void stop(Ending How);
  void cutOff(Verdict Limit, const llvm::Twine &Reason);
  void misuse(ir::MisuseKind Kind, Value Object);
  Event *trace(Action Kind, CellId Object = NoCell);

  // StepMemory.cpp: cells, and where a step must end.
  Value allocate();
  Value global(ir::Symbol Name);
  Value at(Value Object, Key Part);
  Value at(Value Object, Hidden Part) { return at(Object, Key::hidden(Part)); }
  Value untagged(Value Address) const;
  Value offset(Value Base, Value Distance);
  CellId cellOf(Value Address);
  Change &change(CellId Cell);
  Value get(Value Address);
  void set(Value Address, Value V);
  Value get(Value Object, Hidden Part) { return get(at(Object, Part)); }
  void set(Value Object, Hidden Part, int64_t N) {
    set(at(Object, Part), Value::integer(N));
  }
  /// These two also work on a counter.
  bool isPositive(Value Address) {
    return !binary(ir::BinaryOp::Lt, Value(), get(Address)).isZero();
  }
  void add(Value Address, int64_t N) {
    set(Address, binary(ir::BinaryOp::Add, get(Address), Value::integer(N)));
  }
  Value *counter(CellId Cell);
  void recordCounts();
  Value publish(Value V);
  bool isRacy(Value Address);
  bool mayBlock();
  bool mayRace();
  bool mayAccess(Value Address, bool IsWrite);
  bool requireAddress(Value Address);
  void load(const Statement &S);
  void store(const Statement &S);
  void havoc(const Statement &S);
  Value readHavocked(Value Address, Value Stored);

  // StepValues.cpp: arithmetic on numbers, times and addresses.
  Value binary(ir::BinaryOp Operator, Value A, Value B);
  Value pointInTime();
  Value onClocks(ir::BinaryOp Operator, Value A, Value B);
  Value onAddressBits(ir::BinaryOp Operator, Value Address, int64_t N);
  Value onReferences(ir::BinaryOp Operator, Value A, Value B);
  Value wrap(Value V, unsigned Bits, bool IsSigned);
  Value real(const Statement &S);
  Value askClass(const Statement &S);

  // StepTexts.cpp
  Value text(const Statement &S);
  Value onTexts(ir::TextOp Operator, llvm::ArrayRef<Value> Args);

  // StepInputs.cpp: values that the environment chooses.
  struct Range {
    int64_t Low;
    int64_t High;
  };
  Value newInput(Range Bounds);
  bool pinsInputs();
  Value anyNumber(Range Bounds);
  Value input(const Statement &S);
  Value pick(const Statement &S);
  Range rangeOf(Value Input);
  Value settled(Value V);
  void narrow(Value Input, Range Part);
  void checkDerived(Value Input);
  Value sample(Value Input, bool IsText = false);
  bool split(ir::BinaryOp Operator, Value Input, int64_t Constant,
             bool IsInputLeft);
  Value derive(Value Input, Derivation How);
  Value onInputs(ir::BinaryOp Operator, Value A, Value B);

  // StepFolding.cpp: arrays of any length.
  bool isFolded(Value Address) const;
  void refuseFolded();
  Value repeatsOf(int64_t Counter);
  Value stepWithinFolded(Value Base, int64_t Distance);
  void foldArray(uint32_t Object, PathId Array,
                 llvm::DenseSet<int64_t> &Counters);
  void foldLoopIndex();
  void foldInputs();
  void fold();

  // StepLocks.cpp: locks, wait sets and sections.
  HeldLock *held(Value Lock);
  bool isFree(Value Lock, bool AsReader);
  void take(Value Lock, bool AsReader, uint32_t Levels);
  void giveUp(HeldLock &Lock, uint32_t Levels);
  void act(Act::Sort Kind, Value Object);
  void block(Obstacle Kind, Value Object);
  void acquire(const Statement &S);
  void tryAcquire(const Statement &S);
  void release();
  void enterWaitSet(Value WaitSet);
  void fallAsleep(const Statement &S);
  void wakeUp(const Statement &S);
  void onWaitSet(const Statement &S);
  void beginOnce();
  void endOnce();
  void beginSection(const Statement &S);
  void notePermit(Value Object, bool IsTaken);

  // StepThreads.cpp: forks and joins.
  Value groupObject(GroupId G);
  void relearn(GroupId G, Identity Needs = Identity::Named);
  bool isJoining();
  ThreadState childState(const Statement &S, RoutineId Start);
  GroupId newGroup(const Statement &S, const ThreadState &Child);
  std::string handleName();
  void fork(const Statement &S);
  std::optional<GroupId> handle(ir::MisuseKind IfNone);
  void join();
  void detach();
  void self();
  void endThread(Value Returned);
  void vanish(Value Returned);
  bool isAlive(GroupId G);
  void markFirstThreadRunning();

  // StepLifecycle.cpp: what threads do to each other, and to the scheduler.
  bool mayExecute(const Statement &S);
  int64_t flag(GroupId G, Hidden Part) {
    return get(groupObject(G), Part).Data;
  }
  void setFlag(GroupId G, Hidden Part, int64_t N) {
    set(groupObject(G), Part, N);
  }
  void addToFlag(GroupId G, Hidden Part, int64_t N) {
    setFlag(G, Part, flag(G, Part) + N);
  }
  void blockOn(ir::BlockKind Kind, Value Object = {});
  GroupId obeyOthers();
  void standBackFor(GroupId Owner);
  bool mayFork(const Statement &S);
  void admit(GroupId Child);
  void dismiss();
  void control(const Statement &S);
  bool applyControl(const Statement &S, GroupId G);
  void atomicBlock(bool Begins);
  void leaveAtomicBlock();
  void yield();

  // StepInstants.cpp: fair threads.
  void onInstant(const Statement &S);
  void rest();
  void awaitEvent(const Statement &S);
  void generate(const Statement &S);

  const StepContext &Context;
  Catalog &Names;
  const Program &P;
  SharedMemory Memory;
  llvm::ArrayRef<uint16_t> Planned;
  std::vector<Event> *Trace;
  ThreadState T;
  /// The frames that the step started in, as far as they are still there.
  llvm::SmallVector<Frame, 12> StartFrames;
  llvm::SmallDenseMap<CellId, uint32_t, 16> ChangeIndex;
  /// By cell and direction.
  llvm::SmallDenseMap<uint32_t, uint32_t, 16> LastAccess;

  struct OpenCounter {
    CellId Cell;
    Value Before;
    Value Now;
  };
  llvm::SmallVector<OpenCounter, 0> OpenCounters;
  /// The choices that only say which values of a counter the edge is for.
  size_t CounterChoices = 0;

  bool Stopped = false;
  /// These choices lead nowhere: the thread is blocked, or they contradict.
  bool Discarded = false;
  /// Past the one place where a racing access may stand.
  bool Committed = false;
  bool InSection = false;
  bool SectionPolls = false;
};

/// Runs the step from \p From with each combination of its choices.
void forEachOutcome(const StepContext &Context, StateId From,
                    SharedMemory Memory, const llvm::DenseSet<CellId> *Counters,
                    llvm::function_ref<void(Step &, bool Moves)> Visit);

} // namespace wakeproof

#endif
