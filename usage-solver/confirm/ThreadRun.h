/// \file
/// One depth-first search over the paths of one thread: the meaning of each
/// instruction in a World.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_THREADRUN_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_THREADRUN_H

#include "usage-solver/confirm/Executor.h"

namespace wakeproof::sites {

class ThreadRun {
public:
  ThreadRun(Executor &Machine, ThreadIndex T, const Plan &Steps)
      : Machine(Machine), Facts(Machine.Facts), Table(Machine.Table),
        Memory(Machine.Memory), T(T), Steps(Steps) {}

  bool run(World Start);

private:
  /// Each of these returns Proceed if the path goes on in \p W.
  Decision step(World &W);
  Decision branch(World &W, const ir::Instr &I);
  Decision call(World &W, const ir::Instr &I);
  Decision leave(World &W, TermId Result, bool Throws);
  Decision write(World &W, const ir::Instr &I);
  Decision acquire(World &W, const ir::Instr &I);
  Decision release(World &W, TermId Lock);
  Decision wait(World &W, const ir::Instr &I);
  Decision block(World &W, const ir::Instr &I);
  Decision notify(World &W, const ir::Instr &I);
  /// Advances if the scenario lets the thread pass \p Here.
  Decision ask(World &W, const Stop &Here, TermId Result);
  Decision advance(World &W, TermId Result = NoTerm);

  TermId compute(World &W, const ir::Instr &I);
  TermId operand(World &W, const ir::Instr &I, size_t Index) const;
  TermId address(World &W, const ir::Instr &I, size_t Index) const;
  std::optional<ThreadIndex> holderOf(const World &W, TermId Lock,
                                      HoldMode Mode) const;
  TermId heldAlias(const World &W, TermId Lock) const;
  void letOthersRun(World &W);
  bool dependsOnUnknownState(const World &W) const;

  bool canReachGoal(const World &W) const;
  bool mayVisit(World &W);
  uint64_t hashOf(const World &W) const;
  CallFrame &top(World &W) const { return W.Threads[T].Stack.back(); }

  Executor &Machine;
  const ProjectFacts &Facts;
  Terms &Table;
  SymbolicMemory &Memory;
  const ThreadIndex T;
  const Plan &Steps;
  std::vector<World> Pending;
  llvm::DenseMap<uint64_t, unsigned> Visits;
  llvm::DenseSet<uint64_t> TakenBranches;
};

/// Adds \p Change to the thread's count of the same lock.
void changeCount(SymbolicThread &Thread, const HeldLock &Change);

} // namespace wakeproof::sites

#endif
