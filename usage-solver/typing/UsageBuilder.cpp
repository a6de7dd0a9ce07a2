#include "usage-solver/typing/UsageBuilder.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/SetVector.h"

namespace wakeproof::sites {

UsageBuilder::UsageBuilder(Typing &Types, FunctionId F)
    : Types(Types), Facts(Types.Facts), Table(Facts.Table), F(F) {}

/// Whether \p Chain is short enough to lie wholly in wrappers.
static bool isShallow(const Typing &Types, ChainId Chain) {
  unsigned Depth = 0;
  for (; Chain && Depth <= budget::WrapperDepth;
       Chain = Types.Chains.rest(Chain))
    Depth += Types.Facts.Code.isUsers(Types.functionOf(Chain));
  return Depth <= budget::WrapperDepth;
}

void UsageBuilder::addOperation(const Operation &Op) {
  if (!Facts.Code.isModel(F) && Op.Kind <= EventKind::Release &&
      (Op.Kind == EventKind::SetKind || Op.Taken || isShallow(Types, Op.Chain)))
    Operations.insert(Op);
}

void UsageBuilder::approximate(Approximation::Sort Kind, ir::Label At,
                               TermId Lock) {
  if (llvm::none_of(Type.Approximations, [&](const Approximation &Known) {
        return Known.Kind == Kind && Known.Lock == Lock;
      }))
    Type.Approximations.push_back({Kind, {F, At}, Lock});
}

void UsageBuilder::addImbalance(Imbalance::Sort Kind, const Hold &Lock) {
  if (llvm::none_of(Type.Imbalances, [&](const Imbalance &Known) {
        return Known.Kind == Kind && Known.Lock.Chain == Lock.Chain;
      }))
    Type.Imbalances.push_back({Kind, Lock});
}

void UsageBuilder::changeLock(PathState &State, Hold Change, TermId Name) {
  if (Change.Count > 0)
    return addHold(State.Locks, Change);
  const ir::Label At = Types.Chains.first(Change.Chain).At;
  const Hold *Held = findHold(Table, State.Locks, Change.Lock);
  addOperation({EventKind::Release, 0, Change.Lock, NoTerm, Name, Change.Chain,
                Held ? Held->Chain : NoChain});
  if (Held && Held->Lock != Change.Lock) {
    approximate(Approximation::AssumedAlias, At, Held->Lock);
    Change.Lock = Held->Lock;
  }
  const bool IsRepeated =
      !Held && !Facts.Code.isModel(F) &&
      (countOf(State.Locks, Change.Lock) < 0 ||
       llvm::any_of(State.Releases, [&](const PathState::Release &Earlier) {
         return Earlier.Lock == Change.Lock && Earlier.WasOwn;
       }));
  if (IsRepeated)
    return addImbalance(Imbalance::ExtraRelease, Change);
  State.noteRelease(Change.Lock, At, Held);
  addHold(State.Locks, Change);
}

void UsageBuilder::addNestings(const Event &E, const Operation &Inner) {
  // A lock that the thread has already makes it wait for nobody else.
  const bool IsRepeated =
      E.Kind == EventKind::Acquire && countOf(E.Locks, E.Object) > 0;
  for (const Hold &Outer : E.Locks)
    if (Outer.Count > 0 && (!IsRepeated || Outer.Lock == E.Object) &&
        Nestings.emplace(Outer.Lock, Outer.Chain, Inner).second)
      Type.Nestings.push_back({Outer, Inner});
}

void UsageBuilder::addEvent(Event E, TermId Name) {
  if (E.Kind == EventKind::Wait && E.LacksMutex)
    if (Hold *Held = findHold(Table, E.Locks, E.Other)) {
      E.Other = Held->Lock;
      E.LacksMutex = false;
      addHold(E.Locks, {Held->Lock, -1});
    }
  const Operation Op{E.Kind,  E.Mode,  E.Object, E.Other, Name,
                     E.Chain, NoChain, E.Group,  E.IsKept};
  addOperation(Op);
  const bool MayBlock = E.Kind != EventKind::Notify &&
                        E.Kind != EventKind::SetKind &&
                        E.Kind != EventKind::TryAcquire;
  if (!MayBlock) {
    E.Locks.clear();
    if (E.Kind == EventKind::SetKind || isShallow(Types, E.Chain))
      exportEvent(std::move(E));
    return;
  }
  // Only a model's caller knows which locks the model means.
  if (!Facts.Code.isModel(F)) {
    addNestings(E, Op);
    llvm::erase_if(E.Locks, [](const Hold &H) { return H.Count > 0; });
  }
  if (E.LacksMutex && Facts.Graph.isThreadEntry(F))
    addImbalance(Imbalance::WaitWithoutLock, {E.Other, 0, {}, E.Chain});
  exportEvent(std::move(E));
}

bool UsageBuilder::isMeaningfulToCallers(const Event &E) const {
  if (E.Kind == EventKind::Summary)
    return false;
  if (!E.Object || E.Kind == EventKind::Call || Facts.Code.isModel(F) ||
      (E.LacksMutex && Type.Summary.Events.size() < 2 * budget::UsageEvents))
    return true;
  const Term &Path = Table[E.Object];
  return Table[Table.rootOf(E.Object)].Birth == 0 && !Path.IsLost &&
         Path.Size <= budget::ExportedPath;
}

void UsageBuilder::summarize(const Event &E) {
  if (E.Kind == EventKind::Notify || E.Kind == EventKind::SetKind ||
      E.Kind == EventKind::TryAcquire)
    return;
  auto Into = llvm::find_if(Summaries, [&](const Summarized &Known) {
    return sameCounts(Known.Locks, E.Locks);
  });
  if (Into == Summaries.end())
    Into = Summaries.insert(Into, {E.Locks, E.Chain});
  if (E.Kind == EventKind::Summary)
    Into->Includes.insert(E.Group);
  else
    Into->Members.insert({E.Kind, E.Mode, E.Object, E.Other, NoTerm, E.Chain});
}

void UsageBuilder::exportEvent(Event E) {
  if (!isMeaningfulToCallers(E))
    return summarize(E);
  E.Guard.forget([&](TermId T) { return Table[T].Birth != 0; });
  std::vector<Event> &Events = Type.Summary.Events;
  for (Event &Known : Events)
    if (Known.Kind == E.Kind && Known.Mode == E.Mode &&
        Known.Object == E.Object && Known.Other == E.Other &&
        Known.LacksMutex == E.LacksMutex && Known.Args == E.Args &&
        (E.Kind != EventKind::Unsupported || !Facts.Code.isModel(F) ||
         Known.Chain == E.Chain) &&
        sameCounts(Known.Locks, E.Locks)) {
      Known.Guard.join(Table, E.Guard, /*Widens=*/false);
      return;
    }
  if (Events.size() >= budget::UsageEvents && E.Object && !E.LacksMutex &&
      E.Kind != EventKind::Call)
    return summarize(E);
  // The oldest terms are the parameters, which callers can decide best.
  if (const auto All = E.Guard.entries(); All.size() > budget::GuardTerms)
    E.Guard.forget(
        [Last = All[budget::GuardTerms].first](TermId T) { return T >= Last; });
  Events.push_back(std::move(E));
}

void UsageBuilder::addOutcome(const PathState &State, bool Throws) {
  Outcome End{Throws, State.Interferes, State.get(0), State.Locks, State.Guard};
  llvm::SmallDenseSet<TermId, 8> Visible;
  Visible.insert(End.Result);
  // Twice, so that a cell of a new object counts once a pointer to it does.
  for (const bool IsOfNewObject : {false, true})
    for (const Cell &C : State.Memory) {
      const TermId Root = Table.rootOf(C.Address);
      if (IsOfNewObject ? Table[Root].Birth == 0 || !Visible.contains(Root)
                        : Table[Root].Birth != 0)
        continue;
      if (State.selectsLock(C.Address) ||
          (End.Writes.size() < budget::UsageWrites &&
           Table[C.Address].Size <= budget::ExportedPath)) {
        End.Writes.push_back(C);
        Visible.insert(C.Value);
      } else {
        End.Interferes = true;
      }
    }
  End.Guard.forget(
      [&](TermId T) { return Table[T].Birth != 0 && !Visible.contains(T); });
  Type.Summary.Outcomes.push_back(std::move(End));
}

bool UsageBuilder::canTellApart(const Outcome &A, const Outcome &B) const {
  const auto AreDisjoint = [&](TermId X, TermId Y) {
    return X && Y &&
           A.Guard.rangeOf(Table, X).meet(B.Guard.rangeOf(Table, Y)).isEmpty();
  };
  if (AreDisjoint(A.Result, B.Result) || A.Guard.contradicts(Table, B.Guard))
    return true;
  return llvm::any_of(A.Writes, [&](const Cell &Mine) {
    return llvm::any_of(B.Writes, [&](const Cell &Theirs) {
      return Mine.Address == Theirs.Address && !Mine.IsStale &&
             !Theirs.IsStale && AreDisjoint(Mine.Value, Theirs.Value);
    });
  });
}

void UsageBuilder::balance(TermId Lock) {
  std::vector<Outcome> &Ends = Type.Summary.Outcomes;
  const auto CountIn = [&](const Outcome &End) {
    return countOf(End.Locks, Lock);
  };
  bool IsConfusing = Types.leaks(F) || Facts.Graph.isThreadEntry(F);
  for (const Outcome &A : Ends)
    for (const Outcome &B : Ends)
      IsConfusing |= !A.Throws && !B.Throws && CountIn(A) != CountIn(B) &&
                     !canTellApart(A, B);
  // A function that only ever releases does so on purpose, even if it leaks.
  const bool AlwaysReleases =
      !Facts.Graph.isThreadEntry(F) &&
      llvm::all_of(Ends, [&](const Outcome &End) { return CountIn(End) < 0; });
  for (Outcome &End : Ends) {
    auto *Held =
        llvm::find_if(End.Locks, [&](const Hold &H) { return H.Lock == Lock; });
    if (Held == End.Locks.end() || AlwaysReleases ||
        !(IsConfusing || (End.Throws && Held->Count > 0)))
      continue;
    addImbalance(Held->Count < 0 ? Imbalance::ExtraRelease
                 : End.Throws    ? Imbalance::LeakOnThrow
                                 : Imbalance::Leak,
                 *Held);
    End.Locks.erase(Held);
  }
}

FunctionType UsageBuilder::finish() {
  llvm::SmallSetVector<TermId, 4> Changed;
  for (const Outcome &End : Type.Summary.Outcomes)
    for (const Hold &H : End.Locks)
      Changed.insert(H.Lock);
  if (!Facts.Code.isModel(F))
    for (const TermId Lock : Changed)
      balance(Lock);

  for (const Summarized &Set : Summaries) {
    Event E{.Kind = EventKind::Summary, .Chain = Set.Chain, .Locks = Set.Locks};
    E.Group =
        Set.Members.empty() && Set.Includes.size() == 1
            ? *Set.Includes.begin()
            : Types.addGroup({{Set.Members.begin(), Set.Members.end()},
                              {Set.Includes.begin(), Set.Includes.end()}});
    Type.Summary.Events.push_back(std::move(E));
  }
  Type.Operations.assign(Operations.begin(), Operations.end());
  return std::move(Type);
}

} // namespace wakeproof::sites
