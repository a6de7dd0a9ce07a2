#include "usage-solver/confirm/LockRuns.h"

namespace wakeproof::sites {

const Route &LockRuns::routeTo(std::vector<CodePoint> Goals) {
  return Routes.try_emplace(Goals, Machine.Facts, Goals).first->second;
}

const Route &LockRuns::routeToLocks(const ClassSet &Classes) {
  std::vector<CodePoint> Goals;
  for (const NamedOperation &Site : Machine.Typed.sites().all())
    if (Site.Op.Kind == EventKind::Acquire &&
        overlap(Machine.Typed.classes().of(Site), Classes))
      Goals.push_back(Site.Point);
  return routeTo(std::move(Goals));
}

const llvm::BitVector &LockRuns::fatalReports() {
  if (FatalReports)
    return *FatalReports;
  const ProjectFacts &Facts = Machine.Facts;
  const auto EndsProcess = [&](const ir::Instr &I) {
    const FunctionId Callee = Facts.Code.directCallee(I);
    return Callee != NoFunction && Facts.Code.isUsers(Callee) &&
           !Facts.Graph.has(Callee, Returns | Throws);
  };
  std::vector<FunctionId> Notifiers;
  for (const NamedOperation &Wait : Machine.Typed.sites().all())
    if (Wait.Op.Kind == EventKind::Wait &&
        Facts.Graph.isThreadEntry(Wait.Point.Function) &&
        llvm::any_of(llvm::ArrayRef(Facts.Code.body(Wait.Point.Function).Code)
                         .drop_front(Wait.Point.At),
                     EndsProcess))
      for (const NamedOperation *Notifier : Machine.Typed.notifiersOf(Wait))
        Notifiers.push_back(Notifier->Point.Function);
  return FatalReports.emplace(Facts.Graph.reaching(Notifiers));
}

bool LockRuns::isAtGoal(const World &W, ThreadIndex T, const Route &Way) {
  return llvm::any_of(W.Threads[T].Stack, [&](const CallFrame &Frame) {
    return Way.isGoal(Frame.point());
  });
}

bool LockRuns::take(World W, ThreadIndex T, const Hold &Lock,
                    llvm::function_ref<bool(World &, TermId)> Then) {
  const CodePoint Call = Machine.Typed.types().Chains.first(Lock.Chain);
  // Typing and a run have different names for the objects that a function
  // makes.
  const TermId Shape = Machine.Table.rewrite(Lock.Lock, [&](TermId Part) {
    return Machine.Table.kind(Part) == TermKind::Object ? Machine.Table.lost()
                                                        : NoTerm;
  });
  const auto At = [&](World &Now, const Stop &Here) {
    return foundIf(
        Here.Kind == Stop::Acquired && Executor::isAt(Now, T, Call) &&
        Now.Threads[T].holds(Here.Object) &&
        Machine.Table.mayAlias(Here.Object, Shape) && Then(Now, Here.Object));
  };
  return Machine.run(std::move(W), T, {&routeTo({Call}), At});
}

bool LockRuns::whileHolding(World W, ThreadIndex T, const Hold &Lock,
                            const Route *Toward, Judge At,
                            const llvm::BitVector *Avoids) {
  return take(std::move(W), T, Lock, [&](World &Taken, TermId Held) {
    const int Levels = Taken.Threads[T].find(Held)->Count;
    const auto Watch = [&](World &Now, const Stop &Here) {
      const HeldLock *Still = Now.Threads[T].find(Held);
      return !Still || Still->Count < Levels ? Decision::Abandon
                                             : At(Now, Here, Held);
    };
    return Machine.run(Taken, T,
                       {.Toward = Toward, .At = Watch, .Avoids = Avoids});
  });
}

} // namespace wakeproof::sites
