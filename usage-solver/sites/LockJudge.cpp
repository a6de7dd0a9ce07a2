#include "usage-solver/sites/LockJudge.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/confirm/CycleFaults.h"
#include "usage-solver/confirm/SingleThreadFaults.h"

namespace wakeproof::sites {

LockJudge::LockJudge(LockRuns &Runs, bool ChecksCallbacks,
                     std::vector<Witness> &Witnesses)
    : Runs(Runs), Typed(Runs.Machine.Typed), Classes(Typed.classes()),
      ChecksCallbacks(ChecksCallbacks), Witnesses(Witnesses) {
  for (const FunctionId F : Typed.Facts.Code.functions())
    if (Typed.types()[F] && !Typed.Facts.Code.isModel(F))
      judgeFunction(F);
  for (const OrderEdge &Edge : Typed.order().edges())
    judgeEdge(Edge);
  Runs.Machine.renewAllowance();
  judgeCycles();
}

void LockJudge::limit(const ClassSet &Set, const SiteLimit &Limit) {
  for (const ClassId Id : Set)
    Limits[Id].lowerTo(Limit);
}

void LockJudge::record(const ClassSet &Set, Confirmation Outcome,
                       const std::string &Candidate, CodePoint Where) {
  if (Outcome.isFound()) {
    Witnesses.push_back(std::move(*Outcome.Evidence));
    limit(Set,
          {Verdict::Bounded,
           "no hang starts here, but its holder can hang in a finding", Where});
  } else if (Outcome.Result == SearchResult::OverBudget) {
    limit(Set, {Verdict::Unknown,
                "by its type " + Candidate +
                    ", and the search for such a run was past its budget",
                Where});
  } else {
    limit(Set, {Verdict::Bounded,
                "by its type " + Candidate +
                    ", but no run does, among a few through each branch",
                Where});
  }
}

/// Whether \p Lock is one of many that a loop goes through.
static bool liesInLoop(const Typing &Types, const Hold &Lock) {
  const Term &Path = Types.Facts.Table[Lock.Lock];
  if (Path.Birth == 0 && !Path.IsLost)
    return false;
  for (ChainId Rest = Lock.Chain; Rest; Rest = Types.Chains.rest(Rest))
    if (Types.Facts.Code.isInLoop(Types.Chains.first(Rest)))
      return true;
  return false;
}

/// What is taken for granted of an imbalance that a run could not judge fairly,
/// or null.
static const char *whyNotToRun(const TypedProject &Typed, FunctionId F,
                               const Imbalance &Odd) {
  const ProjectFacts &Facts = Typed.Facts;
  const bool IsLeak = Odd.Kind <= Imbalance::LeakOnThrow;
  if (Typed.sites().isWrapper(F))
    return "a wrapper's result is taken to say whether it has locked";
  if (!IsLeak && liesInLoop(Typed.types(), Odd.Lock))
    return "a loop is taken to release just the locks that another has taken";
  if (IsLeak && Facts.Code.hasFlag(F, ir::Destructor) &&
      Facts.Table.objectOf(Odd.Lock.Lock) == Facts.Table.parameter(0))
    return "a destructor keeps it, and nobody is taken to want it after that";
  if (Typed.handovers().hasReleaser(Typed.classes().of(Odd.Lock)) &&
      llvm::any_of(Facts.Graph.callers(F),
                   [&](CodePoint Call) { return Call.Function == F; }))
    return "a recursion that passes locks along is taken to release each";
  return nullptr;
}

void LockJudge::judgeFunction(FunctionId F) {
  const FunctionType &Type = *Typed.types()[F];
  const CallChains &Chains = Typed.types().Chains;
  for (const Imbalance &Odd : Type.Imbalances) {
    if (Reported.contains(Odd.Lock.Chain))
      continue;
    if (const char *Reason = whyNotToRun(Typed, F, Odd)) {
      limit(Classes.of(Odd.Lock),
            {Verdict::Bounded, Reason, Chains.first(Odd.Lock.Chain)});
      continue;
    }
    const bool IsLeak = Odd.Kind <= Imbalance::LeakOnThrow;
    Confirmation Outcome =
        IsLeak ? confirmLeak(Runs, Odd) : confirmMisuse(Runs, Odd);
    if (Outcome.isFound())
      Reported.insert(Odd.Lock.Chain);
    // Types see a throw behind most large calls, and a release too many leaves
    // no thread waiting.
    if (Odd.Kind != Imbalance::Leak &&
        Outcome.Result == SearchResult::OverBudget) {
      limit(Classes.of(Odd.Lock),
            {Verdict::Bounded,
             std::string(
                 IsLeak ? "no exception is taken to pass while it is held"
                        : "no path is taken to give it up without holding it") +
                 "; the search for one that does was past its budget",
             Chains.first(Odd.Lock.Chain)});
      continue;
    }
    record(Classes.of(Odd.Lock), std::move(Outcome),
           IsLeak ? "a path may leave it locked"
                  : "a path may give it up without holding it",
           Chains.first(Odd.Lock.Chain));
  }

  static constexpr llvm::StringLiteral Reasons[] = {
      "a function that uses it has too many paths to be typed",
      "a release by another path is taken to mean the lock that is held",
      "a recursive or indirect call is taken to lock and unlock in pairs"};
  for (const Approximation &Doubt : Type.Approximations) {
    const SiteLimit Limit{Doubt.Kind == Approximation::OverBudget
                              ? Verdict::Unknown
                              : Verdict::Bounded,
                          Reasons[Doubt.Kind].str(), Doubt.Where};
    if (Doubt.Lock)
      limit(Classes.of(F, Doubt.Lock), Limit);
    for (const Operation &Op : Type.Operations)
      if (!Doubt.Lock && Op.Kind == EventKind::Acquire && Op.IsKept)
        limit(Classes.of(Op), Limit);
  }

  if (!Typed.sites().canHoldSite(F) || !Runs.Above.isOpenToAnyone(F))
    return;
  for (const Outcome &End : Type.Summary.Outcomes)
    for (const Hold &Kept : End.Locks)
      if (Kept.Count > 0)
        limit(Classes.of(Kept),
              {Verdict::Bounded,
               "the callers of '" + Typed.Facts.Code.name(F).str() +
                   "' are taken to give it back",
               Chains.first(Kept.Chain)});
}

bool LockJudge::isFirst(const OrderEdge &Edge, CodePoint Site) {
  return !Reported.contains(Edge.Outer.Chain) &&
         Judged
             .emplace(Edge.Outer.Chain, Edge.Inner.Kind, Edge.locksAgain(),
                      Site)
             .second;
}

void LockJudge::judgeSameClass(const OrderEdge &Edge) {
  const ClassSet &Lock = Classes.of(Edge.Outer);
  const FunctionId F = Edge.Call.Function;
  const auto Inner = static_cast<HoldMode>(Edge.Inner.Mode);
  if (Inner == HoldMode::Once)
    return limit(Lock, {Verdict::Bounded,
                        "its initializer is taken not to need its own result",
                        Edge.Call});
  if (Inner == HoldMode::Shared && Edge.Outer.Mode == HoldMode::Shared)
    return limit(Lock,
                 {Verdict::Bounded,
                  "it is read-locked twice, which hangs only if a waiting "
                  "writer goes first",
                  Edge.Call});
  const bool IsRecursive =
      Inner == HoldMode::Recursive || Classes.surelyHasKind(F, Edge.Outer.Lock);
  const bool IsSame =
      Edge.locksAgain() || (Lock.size() == 1 && Classes[Lock.front()].IsSingle);
  if ((IsRecursive && IsSame) || !isFirst(Edge))
    return;
  Confirmation Outcome;
  if (!IsRecursive)
    Outcome = confirmSelfLock(Runs, Edge.Outer, IsSame ? 0 : 1);
  // Two objects of one class may be taken in both orders.
  if (!IsSame && !Outcome.isFound() && Edge.IsExact &&
      confirmEdge(Runs, Edge, Lock.front()) == SearchResult::Found)
    Outcome.merge(confirmCycle(Runs, {&Edge, &Edge}));
  if (Outcome.isFound())
    Reported.insert(Edge.Outer.Chain);
  record(Lock, std::move(Outcome),
         IsSame ? "its holder may lock it again"
                : "a lock of its class may be taken under it",
         Edge.Call);
}

void LockJudge::judgeEdge(const OrderEdge &Edge) {
  const ClassSet &Lock = Classes.of(Edge.Outer);
  const auto Bound = [&](const char *Reason) {
    limit(Lock, {Verdict::Bounded, Reason, Edge.Call});
  };
  const auto Confirm =
      [&](Confirmation (*Confirmer)(LockRuns &, const OrderEdge &)) {
        if (!isFirst(Edge, Typed.sites().siteOf(Edge.Inner.Chain)))
          return;
        if (Confirmation Outcome = Confirmer(Runs, Edge); Outcome.isFound())
          record(Lock, std::move(Outcome), "", Edge.Call);
      };
  switch (Edge.Inner.Kind) {
  case EventKind::Acquire:
    if (Edge.locksAgain() || overlap(Lock, Classes.of(Edge.Inner)))
      judgeSameClass(Edge);
    break;
  case EventKind::Wait:
    if (!(Edge.Inner.Mode & ir::Timed))
      Confirm(confirmWaitUnderLock);
    [[fallthrough]];
  case EventKind::Block:
    Bound("it is held across a wait, which is taken to end");
    break;
  case EventKind::Join:
    Confirm(confirmJoinUnderLock);
    Bound("it is held across a join, and that thread is taken to end");
    break;
  case EventKind::Poll:
    Bound("it is held in a loop that may poll, which is taken to end");
    break;
  case EventKind::Unseen:
    Bound("it is held across a call of code that is not analyzed, which is "
          "taken not to block");
    break;
  case EventKind::Callback:
    if (ChecksCallbacks)
      Confirm(confirmCallback);
    Bound("it is held across a callback from outside, which is taken not to "
          "call back in");
    break;
  case EventKind::Unsupported: {
    const CodePoint Where = Typed.types().Chains.last(Edge.Inner.Chain);
    const Project &Code = Typed.Facts.Code;
    limit(Lock, {Verdict::Unknown,
                 "it is held across " +
                     Code.view().text(Code.instr(Where).Name).str() +
                     ", which may block and is not understood",
                 Typed.sites().siteOf(Edge.Inner.Chain)});
    break;
  }
  default:
    break;
  }
}

llvm::ArrayRef<const OrderEdge *> LockJudge::realEdges(ClassId From,
                                                       ClassId To) {
  auto [It, IsNew] = Real.try_emplace({From, To});
  if (!IsNew)
    return It->second;
  std::vector<const OrderEdge *> All = Typed.order().after(From).at(To);
  llvm::stable_sort(All, [](const OrderEdge *A, const OrderEdge *B) {
    return A->IsExact > B->IsExact;
  });
  llvm::DenseSet<ChainId> Seen;
  for (const OrderEdge *Edge : All) {
    if (It->second.size() == budget::PlacesPerEdge)
      break;
    if (Reported.contains(Edge->Outer.Chain) ||
        Edge->Outer.Mode == HoldMode::Once ||
        Edge->Inner.Mode == uint8_t(HoldMode::Once) ||
        !Seen.insert(Edge->Outer.Chain).second)
      continue;
    const SearchResult Result = confirmEdge(Runs, *Edge, To);
    if (Result == SearchResult::Found)
      It->second.push_back(Edge);
    else if (Result == SearchResult::OverBudget)
      record({From}, {Result}, "it may lie on a cycle of locks", Edge->Call);
  }
  return It->second;
}

void LockJudge::judgeCycle(llvm::ArrayRef<ClassId> Path) {
  std::vector<llvm::ArrayRef<const OrderEdge *>> Choices;
  size_t Combinations = 1;
  for (const auto [Index, From] : llvm::enumerate(Path)) {
    Choices.push_back(realEdges(From, Path[(Index + 1) % Path.size()]));
    Combinations *= Choices.back().size();
    if (Combinations == 0)
      return;
  }
  Confirmation Outcome;
  std::vector<const OrderEdge *> Cycle;
  for (size_t Number = 0; Number < Combinations && !Outcome.isFound();
       ++Number) {
    Cycle.clear();
    size_t Rest = Number;
    for (const llvm::ArrayRef<const OrderEdge *> Edges : Choices) {
      Cycle.push_back(Edges[Rest % Edges.size()]);
      Rest /= Edges.size();
    }
    // A thread may pass through the lock that another is to keep.
    for (size_t Turn = 0; Turn < Cycle.size() && !Outcome.isFound(); ++Turn) {
      Outcome.merge(confirmCycle(Runs, Cycle));
      std::rotate(Cycle.begin(), Cycle.begin() + 1, Cycle.end());
    }
  }
  record(ClassSet(Path), std::move(Outcome), "it may lie on a cycle of locks",
         Cycle.front()->Call);
}

void LockJudge::extendCycle(std::vector<ClassId> &Path) {
  const LockOrder &Order = Typed.order();
  if (Path.size() > 1 && Order.after(Path.back()).contains(Path.front()))
    judgeCycle(Path);
  if (Path.size() == budget::CycleLength)
    return;
  // Each cycle is met once, from its least class.
  for (const ClassId Next : llvm::make_first_range(Order.after(Path.back())))
    if (Next > Path.front() && Order.areOnCycle(Path.front(), Next) &&
        !llvm::is_contained(Path, Next) &&
        (Path.size() == 1 || !realEdges(Path.front(), Path.back()).empty())) {
      Path.push_back(Next);
      extendCycle(Path);
      Path.pop_back();
    }
}

void LockJudge::judgeCycles() {
  const LockOrder &Order = Typed.order();
  for (ClassId From = 0, End = Classes.size(); From < End; ++From) {
    std::vector<ClassId> Path = {From};
    extendCycle(Path);
    for (const auto &[To, Edges] : Order.after(From))
      if (Order.areOnCycle(From, To))
        limit({From},
              {Verdict::Bounded,
               "by its type it lies on a cycle with '" + Classes[To].Name +
                   "', but no run of up to " +
                   std::to_string(budget::CycleLength) + " threads closes that",
               Edges.front()->Call});
  }
}

void LockJudge::allowForOtherFiles(CodePoint Unseen) {
  for (ClassId Id = 0; Id < Classes.size(); ++Id)
    if (Classes[Id].IsVisible)
      limit({Id}, {Verdict::Bounded,
                   "the files that are not analyzed are taken not to keep it; "
                   "-p analyzes them all",
                   Unseen});
}

void LockJudge::propagate() {
  for (ClassId Id = 0; Id < Classes.size(); ++Id)
    if (Classes[Id].IsForeign)
      limit({Id},
            {Verdict::Bounded,
             "it may come from outside the project, which is taken not to "
             "keep it"});
  for (bool HasChanged = true; std::exchange(HasChanged, false);)
    for (ClassId From = 0; From < Classes.size(); ++From)
      for (const auto &[To, Edges] : Typed.order().after(From))
        if (const Verdict Inner = Limits[To].Outcome;
            Inner < Limits[From].Outcome)
          HasChanged |= Limits[From].lowerTo(
              {Inner,
               "its holder may wait for '" + Classes[To].Name + "', which is " +
                   (Inner == Verdict::Unknown ? "unknown" : "only bounded"),
               Edges.front()->Call});
}

SiteLimit LockJudge::limitOf(const NamedOperation &Site) const {
  SiteLimit Weakest{Verdict::Proved,
                    "for any number of threads, each holder gives it back and "
                    "waits for nothing that can hang"};
  for (const ClassId Id : Classes.of(Site))
    if (const auto It = Limits.find(Id); It != Limits.end())
      Weakest.lowerTo(It->second);
  return Weakest;
}

} // namespace wakeproof::sites
