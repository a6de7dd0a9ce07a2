/// \file
/// What a run may do at a call: enter one of its targets, or step over it.
///
/// A target behind an unknown pointer is entered only if the project stores
/// that function, or an object of that class, where the pointer was read from.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_CALLCHOICE_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_CALLCHOICE_H

#include "usage-solver/confirm/Executor.h"

namespace wakeproof::sites {

struct CallOption {
  /// NoFunction steps over the call.
  FunctionId Enters = NoFunction;
  /// As CallFrame::IsCommitted.
  bool IsCommitted = false;
  /// The function or class that the unknown pointer is then taken to be.
  TermId Assumes = NoTerm;
};

class CallChoice {
public:
  /// \p Values are the callee and its arguments.
  CallChoice(Executor &Machine, ThreadIndex T, const Plan &Steps,
             const World &Before, llvm::ArrayRef<TermId> Values);

  bool mayLeaveProject() const { return MayLeave; }
  /// The most promising first.
  llvm::SmallVector<CallOption, 2> options() const;
  /// Returns false if the run cannot go on.
  bool take(World &W, const CallOption &Option) const;

private:
  struct Target {
    FunctionId Function;
    TermId Assumes = NoTerm;
  };

  void findVirtualTargets(const VirtualCall &Virtual);
  void findPointerTargets();
  bool isGuess() const;
  bool isPlausible(const Target &Callee) const;
  bool changesLocks(FunctionId F) const;
  bool isWorthEntering(FunctionId F) const;
  uint32_t depthOf(FunctionId F) const;
  Interval resultsOf(FunctionId F) const;
  bool stepOver(World &W) const;

  Executor &Machine;
  const ProjectFacts &Facts;
  Terms &Table;
  const ThreadIndex T;
  const Plan &Steps;
  const World &Before;
  const CodePoint Call;
  const TermId Pointer;
  const llvm::ArrayRef<TermId> Args;
  llvm::SmallVector<Target, 1> Targets;
  /// The unknown function or class that decides among the targets, if any.
  TermId Unknown = NoTerm;
  bool IsVirtual = false;
  bool MayLeave = false;
};

} // namespace wakeproof::sites

#endif
