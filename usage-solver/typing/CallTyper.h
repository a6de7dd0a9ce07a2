/// \file
/// Applies the usages of a call's targets to the state of its caller.

#ifndef WAKEPROOF_USAGE_SOLVER_TYPING_CALLTYPER_H
#define WAKEPROOF_USAGE_SOLVER_TYPING_CALLTYPER_H

#include "usage-solver/typing/UsageBuilder.h"

namespace wakeproof::sites {

class CallTyper {
public:
  /// Gets each state after the call, and whether the call threw.
  using Continuation = llvm::function_ref<void(PathState, bool)>;

  CallTyper(Typing &Types, UsageBuilder &Out, CodePoint Call,
            const PathState &Before);

  /// \p Values are the callee and its arguments.
  void run(llvm::ArrayRef<TermId> Values, Continuation Continue);
  /// Lists the operations of a call that no path reaches.
  void listOperations(llvm::ArrayRef<TermId> Values);

private:
  class Substitution;

  llvm::SmallVector<FunctionId, 2> targetsOf(TermId Callee) const;
  bool needsUsage(FunctionId Target) const;
  ChainId chain(ChainId Inner) const {
    return Types.Chains.prepend(Call, Inner);
  }
  /// An event that arises at this call itself.
  void addOwnEvent(EventKind Kind, const Holds &Locks, GroupId Group = 0);
  void addEventsOfTraits(uint16_t Traits, const Holds &Locks);
  void applyEvents(const Usage &Callee, Substitution &Values,
                   const Holds &Locks, unsigned Depth);
  void resolveCall(Event Deferred, unsigned Depth);
  void applyOutcome(const Outcome &End, Substitution &Values,
                    Continuation Continue);
  void skipCall(uint16_t Traits, Continuation Continue);
  bool handsOverLock(llvm::ArrayRef<TermId> Args) const;

  Typing &Types;
  const ProjectFacts &Facts;
  Terms &Table;
  UsageBuilder &Out;
  const CodePoint Call;
  const ir::Instr &Code;
  const PathState &Before;
};

} // namespace wakeproof::sites

#endif
