/// \file
/// The record of one step while it runs: the thread's state, the edge so far,
/// the choices taken, and whether the step may go on. This is a transaction in
/// the sense of Lipton's reduction: a sequence of operations that can be
/// treated as indivisible, because each commutes with other threads in the
/// right direction.
///
/// Invariants:
/// 1. Outside an indivisible section, an operation that may block is the first
///    of its step, so a blocked thread stands right at it.
/// 2. At most one access that may race follows. It commits the step, as do a
///    release and a fork. After the commit, no such access is made.
/// 3. A step is a function of its state, the cells that it reads and its
///    choices, so it can be run again.
///
/// A function called claim...() asks for a place in the step. If there is none,
/// it ends the step and returns false. The caller then leaves the statement
/// undone, and the next step starts with it.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_TRANSACTION_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_TRANSACTION_H

#include "usage-solver/interpreter/Feasibility.h"
#include "usage-solver/interpreter/Sharing.h"

#include "llvm/ADT/Twine.h"

namespace wakeproof {

/// What all steps of one search share.
struct StepContext {
  Catalog &Names;
  StateTable &States;
  const SearchMode Mode;
  const Refinements &Learnt;
  Feasibility &Conditions;
  /// Outside a critical section a step touches one cell, so that it does not
  /// tie unrelated objects together. A proof by clusters turns this on once the
  /// first thread has set the program up.
  bool KeepsObjectsApart = false;
};

namespace step {

class Transaction {
public:
  /// Takes the alternatives in \p Choices, and after those always the first.
  /// Appends what the thread does to \p Trace, unless that is null.
  Transaction(const StepContext &Context, StateId From,
              llvm::ArrayRef<uint16_t> Choices, std::vector<Event> *Trace);

  const StepContext &Context;
  ThreadState T;
  Edge Result;
  /// Why the thread cannot move, or can only by a spurious wake-up.
  Blocker Blocked;
  /// How many statements have been run.
  uint32_t Statements = 0;

  // Where the thread stands.
  const Statement &statement() const { return P.Code[T.Frames.back().At]; }
  /// Completes the statement with this result, unless the step has stopped.
  void next(Value Result = {});
  void goTo(Site Target) { T.Frames.back().At = Target; }
  /// A value that is not followed from this statement on.
  Value lost() const { return Value::of(Value::Lost, T.Frames.back().At); }
  /// The method that a synthesized client is calling, or 0.
  ir::Symbol clientCall() const { return P.Code[T.Frames.front().At].Name; }
  CellId cellOf(Value Address) const;
  /// The thread's hold on \p Lock, or null.
  HeldLock *held(Value Lock);

  // Choices.
  /// Returns one of 0 to \p Count - 1.
  unsigned choose(unsigned Count);
  /// Returns 0 or 1, and marks the edge as depending on \p Unfollowed.
  unsigned guess(Value Unfollowed);
  /// How many alternatives each of Result.Choices had.
  llvm::ArrayRef<uint16_t> alternatives() const { return Alternatives; }
  /// The next choice only says which values of a counter the edge is for.
  void noteCounterChoice() { ++CounterChoices; }
  /// A choice has narrowed an input, which later steps must agree with.
  void noteNarrowing() { Narrowed = true; }
  /// Whether the thread is blocked only for the values that this step chose.
  bool isBlockedByNarrowing() const {
    return IsBlocked && Narrowed && hasChosen(1);
  }
  /// Takes the thread back to where the step began, so that the edge does
  /// nothing but narrow. The caller undoes the stores.
  void rewind();
  /// Whether the program itself has made \p Count choices or more.
  bool hasChosen(size_t Count) const {
    return Result.Choices.size() >= Count + CounterChoices;
  }

  // Places in the step.
  /// For an operation that may block.
  bool claimBlockingPoint();
  /// For an operation that may race.
  bool claimRacingAccess();
  /// For any access. One that is taken not to race is recorded for Sharing.
  bool claimAccess(Value Address, bool IsWrite);
  /// Under SearchMode::OneAction, for any statement.
  bool claimAction(const Statement &S);
  /// No access that may race can follow in this step.
  void commit() { Committed = true; }
  bool isRacy(Value Address) const;

  // Indivisible sections, in which each claim succeeds.
  void beginSection() {
    InSection = true;
    SectionPolls = false;
  }
  void endSection() { InSection = false; }
  bool inSection() const { return InSection; }
  /// The thread has read an atomic or volatile cell.
  void notePoll() { SectionPolls |= InSection; }
  bool inPollingSection() const { return InSection && SectionPolls; }

  // Ways to end the step.
  /// The thread goes on in its next step.
  void pause() { Stopped = true; }
  /// Has no effect if the step has stopped already.
  void stop(Ending How);
  /// These choices give no edge: the thread is blocked, or they contradict.
  void discard() { Stopped = Discarded = true; }
  /// Takes back a pause() or a discard().
  void resume() { Stopped = Discarded = IsBlocked = false; }
  /// Discards the step, and records what the thread waits for.
  void block(Obstacle Kind, Value Object);
  void blockOn(ir::BlockKind Kind, Value Object = {});
  void cutOff(Verdict Limit, const llvm::Twine &Reason);
  void misuse(ir::MisuseKind Kind, Value Object);
  /// Asks for a new search, in which the threads of \p G have this identity.
  void relearn(GroupId G, Identity Needs = Identity::Named);
  /// Calls relearn() and returns true if isJoining(): what happens between the
  /// joins of a counted group could depend on which of its threads has ended.
  bool abandonIfJoining();
  /// Whether the thread has joined some threads of a counted group, not all.
  bool isJoining() const { return T.Joining != NoGroup; }
  bool isStopped() const { return Stopped; }
  bool isDiscarded() const { return Discarded; }

  // What the edge records.
  /// No verdict that rests on this edge is better than \p Limit.
  void limit(Verdict Limit, const llvm::Twine &Reason);
  void act(Act::Sort Kind, Value Object);
  /// The net cannot do without \p Lock.
  void needLock(Value Lock);
  /// The new event, or null if the step is not traced.
  Event *trace(Action Kind, CellId Object = NoCell);

private:
  Caveat caveat(Verdict Limit, const llvm::Twine &Reason) const;

  Catalog &Names;
  const Program &P;
  const SearchMode &Mode;
  llvm::ArrayRef<uint16_t> Planned;
  std::vector<Event> *Trace;
  llvm::SmallVector<uint16_t> Alternatives;
  size_t CounterChoices = 0;
  /// The last position in Result.Accesses, by cell and direction.
  llvm::SmallDenseMap<uint32_t, uint32_t, 16> LastAccess;

  bool Stopped = false;
  bool Discarded = false;
  bool IsBlocked = false;
  bool Narrowed = false;
  bool Committed = false;
  bool InSection = false;
  bool SectionPolls = false;
};

/// The base of each part of a step. It has no state of its own, and only gives
/// short names to what all parts use.
class Part {
protected:
  explicit Part(Transaction &Tx)
      : Tx(Tx), T(Tx.T), Result(Tx.Result), Names(Tx.Context.Names),
        P(Names.Code), Mode(Tx.Context.Mode) {}
  Part(const Part &) = delete;

  Transaction &Tx;
  ThreadState &T;
  Edge &Result;
  Catalog &Names;
  const Program &P;
  const SearchMode &Mode;
};

} // namespace step

} // namespace wakeproof

#endif
