#include "usage-solver/typing/CallTyper.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::sites {

using namespace ir;

/// Turns a callee's terms into its caller's.
class CallTyper::Substitution {
public:
  Substitution(const CallTyper &Owner, llvm::ArrayRef<TermId> Args)
      : Owner(Owner), Table(Owner.Table), Args(Args) {}

  TermId operator()(TermId T) {
    if (!T)
      return NoTerm;
    const TermId Value =
        Table.rewrite(T, [&](TermId Part) { return leaf(Part); });
    return Table[Value].Size > budget::TermSize ? unknown(T) : Value;
  }
  TermId path(TermId T) { return T ? Table.settled((*this)(T)) : NoTerm; }

  /// The start of \p Path that the caller passes: an argument, or the lock that
  /// it once gave to a guard.
  TermId name(TermId Path) {
    if (!Path)
      return NoTerm;
    for (; Table.kind(Path) >= TermKind::Field &&
           Table.kind(Path) <= TermKind::Reread;
         Path = Table[Path].Left)
      if (Table.kind(Path) == TermKind::Contents &&
          Owner.Before.selectsLock(Table[Path].Left))
        return path(Path);
    return Table.kind(Path) == TermKind::Parameter ? path(Path) : NoTerm;
  }

  /// Adds \p Theirs to \p Mine. Returns false if they contradict each other.
  bool restrict(Constraints &Mine, const Constraints &Theirs) {
    return llvm::all_of(Theirs.entries(), [&](const Constraints::Entry &E) {
      return Mine.restrict(Table, (*this)(E.first), E.second);
    });
  }

private:
  TermId unknown(TermId T) {
    return Table.local(TermKind::Unknown, Owner.Call.At, 0, T);
  }

  TermId leaf(TermId T) {
    const Term &Part = Table[T];
    switch (Part.Kind) {
    case TermKind::Parameter:
      return size_t(Part.Value) < Args.size() ? Args[Part.Value] : unknown(T);
    case TermKind::Contents:
      return Owner.Before.load((*this)(Part.Left), Owner.Call.At);
    case TermKind::Reread: {
      const TermId Inner = path(Part.Left);
      return Table.integerOf(Inner)
                 ? unknown(T)
                 : Table.local(TermKind::Reread, Owner.Call.At, -int64_t(T),
                               Inner);
    }
    case TermKind::Object:
    case TermKind::Unknown:
      return Part.IsLost ? T : Table.local(Part.Kind, Owner.Call.At, 0, T);
    default:
      return NoTerm;
    }
  }

  const CallTyper &Owner;
  Terms &Table;
  llvm::ArrayRef<TermId> Args;
};

CallTyper::CallTyper(Typing &Types, UsageBuilder &Out, CodePoint Call,
                     const PathState &Before)
    : Types(Types), Facts(Types.Facts), Table(Facts.Table), Out(Out),
      Call(Call), Code(Facts.Code.instr(Call)), Before(Before) {}

llvm::SmallVector<FunctionId, 2> CallTyper::targetsOf(TermId Callee) const {
  if (Table.kind(Callee) == TermKind::Function)
    if (const FunctionId Named = Facts.Code.idOf(Table[Callee].Value);
        Named != NoFunction)
      return {Named};
  return Facts.Graph.targets(Call);
}

bool CallTyper::needsUsage(FunctionId Target) const {
  if (Facts.Graph.has(Target, Synchronizes))
    return true;
  if (Facts.Graph.has(Target, Defers))
    return Facts.Code.isModel(Call.Function) ||
           (Facts.Graph.traitsOfCall(Call) & Synchronizes);
  return Facts.Graph.isSmall(Target) && !Facts.Code.hasFlag(Target, Stub);
}

void CallTyper::addOwnEvent(EventKind Kind, const Holds &Locks, GroupId Group) {
  Out.addEvent({.Kind = Kind,
                .Group = Group,
                .Chain = chain(NoChain),
                .Locks = Locks,
                .Guard = Before.Guard},
               NoTerm);
}

void CallTyper::addEventsOfTraits(uint16_t Traits, const Holds &Locks) {
  if (Traits & CallsUnseen)
    addOwnEvent(EventKind::Unseen, Locks);
  if (Traits & CallsOutside)
    addOwnEvent(EventKind::Callback, Locks);
  if (Traits & Yields && Traits & Polls)
    addOwnEvent(EventKind::Poll, Locks);
}

/// The hidden field from which \p Callee was read, or 0.
static Symbol fieldOfCallee(Terms &Table, TermId Callee) {
  Callee = Table.settled(Callee);
  return Table.kind(Callee) == TermKind::Contents
             ? Table.cellOf(Table[Callee].Left)
             : 0;
}

void CallTyper::applyEvents(const Usage &Callee, Substitution &Values,
                            const Holds &Locks, unsigned Depth) {
  for (const Event &Theirs : Callee.Events) {
    Event Mine{Theirs.Kind, Theirs.Mode, Theirs.LacksMutex};
    Mine.Guard = Before.Guard;
    if (!Values.restrict(Mine.Guard, Theirs.Guard))
      continue;
    Mine.Object = Values.path(Theirs.Object);
    Mine.Other = Theirs.Kind == EventKind::SetKind ? Values(Theirs.Other)
                                                   : Values.path(Theirs.Other);
    Mine.Group = Theirs.Group;
    Mine.IsKept = Callee.keeps(Theirs.Object);
    Mine.Chain = chain(Theirs.Chain);
    Mine.Locks = Locks;
    for (Hold Change : Theirs.Locks) {
      Change.Lock = Values.path(Change.Lock);
      Change.Chain = chain(Change.Chain);
      if (const Hold *Held = findHold(Table, Mine.Locks, Change.Lock);
          Held && Change.Count < 0)
        Change.Lock = Held->Lock;
      addHold(Mine.Locks, Change);
    }
    if (Theirs.Kind != EventKind::Call) {
      Out.addEvent(std::move(Mine), Values.name(Theirs.Object));
      continue;
    }
    Mine.Object = Values(Theirs.Object);
    for (const TermId Arg : Theirs.Args)
      Mine.Args.push_back(Values(Arg));
    Mine.Field = Theirs.Field;
    resolveCall(std::move(Mine), Depth);
  }
}

void CallTyper::resolveCall(Event Deferred, unsigned Depth) {
  llvm::SmallVector<FunctionId, 2> Targets;
  if (Table.kind(Deferred.Object) == TermKind::Function) {
    Targets = targetsOf(Deferred.Object);
  } else if (Facts.Code.isModel(Call.Function)) {
    Deferred.Object = Table.settled(Deferred.Object);
    return Out.addEvent(std::move(Deferred), NoTerm);
  } else if (const IndirectCall *Known = Facts.Flow.indirectCall(Call)) {
    for (const Callable Target : Known->Targets)
      if (Target.Field == Deferred.Field)
        Targets.push_back(Target.Function);
    if (Known->MayLeave)
      addOwnEvent(EventKind::Callback, Deferred.Locks);
  }
  for (const FunctionId Target : Targets) {
    if (!Facts.Graph.has(Target, Synchronizes | Defers)) {
      addEventsOfTraits(Facts.Graph.traits(Target), Deferred.Locks);
      continue;
    }
    const Usage *Callee = Types.usageOf(Target);
    if (!Callee || Depth == budget::DeferredCalls ||
        Targets.size() > budget::ExactTargets) {
      addOwnEvent(EventKind::Summary, Deferred.Locks, Target);
    } else {
      Substitution Values(*this, Deferred.Args);
      applyEvents(*Callee, Values, Deferred.Locks, Depth + 1);
    }
    if (Callee && !Callee->isBalanced())
      Out.approximate(Approximation::UnbalancedCall, Call.At, NoTerm);
  }
}

void CallTyper::applyOutcome(const Outcome &End, Substitution &Values,
                             Continuation Continue) {
  PathState After = Before;
  if (!Values.restrict(After.Guard, End.Guard))
    return;
  for (Hold Change : End.Locks) {
    const TermId Name = Values.name(Change.Lock);
    Change.Lock = Values.path(Change.Lock);
    Change.Chain = chain(Change.Chain);
    Out.changeLock(After, Change, Name);
  }
  if (End.Interferes)
    After.interfere();
  for (const Cell &Write : End.Writes) {
    const TermId Address = Values.path(Write.Address);
    After.store(Address, Values(Write.Value));
    After.Memory.back().IsStale = Write.IsStale;
  }
  if (!End.Throws)
    After.set(Code.Dst, End.Result ? Values(End.Result) : Table.integer(0));
  Continue(std::move(After), End.Throws);
}

void CallTyper::skipCall(uint16_t Traits, Continuation Continue) {
  PathState After = Before;
  if (Traits & (Writes | Synchronizes | Defers))
    After.interfere();
  if (Traits & Throws)
    Continue(After, true);
  After.set(Code.Dst, Table.local(TermKind::Unknown, Call.At));
  if (Traits & Returns)
    Continue(std::move(After), false);
}

/// Whether code that gets \p Args could call back, or reach a lock that is
/// held.
bool CallTyper::handsOverLock(llvm::ArrayRef<TermId> Args) const {
  return llvm::any_of(Args, [&](TermId Arg) {
    return Table.kind(Arg) == TermKind::Function ||
           llvm::any_of(Before.Locks, [&](const Hold &H) {
             return Table.startsWith(H.Lock, Table.settled(Arg));
           });
  });
}

void CallTyper::run(llvm::ArrayRef<TermId> Values, Continuation Continue) {
  const llvm::SmallVector<FunctionId, 2> Targets = targetsOf(Values.front());
  const llvm::ArrayRef<TermId> Args = Values.drop_front();
  const uint16_t CallTraits = Facts.Graph.traitsOfCall(Call);
  const bool IsDirect = Table.kind(Values.front()) == TermKind::Function;
  if (!IsDirect && Targets.empty() && (CallTraits & Defers)) {
    Event Deferred{.Kind = EventKind::Call,
                   .Object = Table.settled(Values.front()),
                   .Chain = chain(NoChain),
                   .Locks = Before.Locks,
                   .Guard = Before.Guard};
    Deferred.Field = fieldOfCallee(Table, Values.front());
    Deferred.Args.assign(Args.begin(), Args.end());
    Out.addEvent(std::move(Deferred), NoTerm);
    return skipCall(CallTraits, Continue);
  }

  // The traits of the targets whose outcomes are not applied.
  uint16_t Skipped = 0;
  const IndirectCall *Indirect = Facts.Flow.indirectCall(Call);
  if (!IsDirect && (Targets.empty() || (Indirect && Indirect->MayLeave))) {
    Skipped = Returns | Writes;
    addEventsOfTraits(CallsOutside, Before.Locks);
  }
  llvm::SmallVector<const Usage *, 2> Balanced, Unbalanced;
  for (const FunctionId Target : Targets) {
    if (!needsUsage(Target) ||
        (Targets.size() > 1 && !Facts.Graph.has(Target, Synchronizes))) {
      const uint16_t Traits =
          IsDirect && Facts.Code.directCallee(Code) == Target
              ? CallTraits
              : Facts.Graph.traits(Target);
      const bool IsUnseen =
          Facts.Code.hasFlag(Target, Stub) && !Facts.Code.isModel(Target);
      addEventsOfTraits(Traits |
                            (IsUnseen && handsOverLock(Args) ? CallsUnseen : 0),
                        Before.Locks);
      // Code with no body throws what the handler around the call expects.
      Skipped |= Traits;
      if (IsUnseen && !Args.empty() &&
          Table.kind(Args.back()) == TermKind::Class)
        Skipped |= Throws;
      continue;
    }
    const Usage *Callee = Types.usageOf(Target);
    if (!Callee ||
        (Targets.size() > budget::ExactTargets && Callee->isBalanced())) {
      addOwnEvent(EventKind::Summary, Before.Locks, Target);
      Skipped |= Facts.Graph.traits(Target);
      continue;
    }
    Substitution Mapping(*this, Args);
    applyEvents(*Callee, Mapping, Before.Locks, 0);
    (Callee->isBalanced() ? Balanced : Unbalanced).push_back(Callee);
  }

  // A lock behind a pointer comes with a dummy, for builds without threads.
  if (!Unbalanced.empty() && (Skipped || !Balanced.empty())) {
    Out.approximate(Approximation::UnbalancedCall, Call.At, NoTerm);
    Skipped = 0;
  }
  for (const Usage *Callee : Unbalanced.empty() ? Balanced : Unbalanced) {
    Substitution Mapping(*this, Args);
    for (const Outcome &End : Callee->Outcomes)
      applyOutcome(End, Mapping, Continue);
  }
  // What a model calls through a pointer may throw, too.
  if (IsDirect && Indirect && !Indirect->Targets.empty())
    Skipped |= CallTraits & (Throws | Writes);
  skipCall(Skipped, Continue);
}

void CallTyper::listOperations(llvm::ArrayRef<TermId> Values) {
  const FunctionId Target = Facts.Code.directCallee(Code);
  const Usage *Callee =
      Target != NoFunction && Facts.Graph.has(Target, Synchronizes)
          ? Types.usageOf(Target)
          : nullptr;
  if (!Callee)
    return;
  Substitution Mapping(*this, Values.drop_front());
  for (const Event &E : Callee->Events)
    if (E.Kind <= EventKind::Join)
      Out.addOperation({E.Kind, E.Mode, Mapping.path(E.Object),
                        Mapping.path(E.Other), Mapping.name(E.Object),
                        chain(E.Chain), NoChain, 0, Callee->keeps(E.Object)});
}

} // namespace wakeproof::sites
