#include "usage-solver/sites/WaitJudge.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/monitors/LostWakeups.h"

#include "llvm/ADT/StringExtras.h"

namespace wakeproof::sites {

WaitJudge::WaitJudge(LockRuns &Runs, bool SeesAllCode,
                     std::vector<Witness> &Witnesses)
    : Runs(Runs), Typed(Runs.Machine.Typed), SeesAllCode(SeesAllCode),
      Witnesses(Witnesses) {
  Runs.Machine.renewAllowance();
  // A call that may sleep in several ways is judged by one without a timeout.
  for (const bool IsTimed : {false, true})
    for (const NamedOperation &Site : Typed.sites().all())
      if ((Site.Op.Kind == EventKind::Wait ||
           Site.Op.Kind == EventKind::Block) &&
          Site.isTimed() == IsTimed && !Limits.contains(Site.Point))
        Limits[Site.Point] = judgeWait(Site);
}

SiteLimit WaitJudge::limitOf(const NamedOperation &Site) const {
  return Site.Op.Kind == EventKind::Join ? judgeJoin(Site)
                                         : Limits.at(Site.Point);
}

bool WaitJudge::isNeverNotified(const NamedOperation &Wait) const {
  const ProjectFacts &Facts = Typed.Facts;
  const TermId Name = Wait.Op.Name;
  const ir::Symbol Variable = Name ? Facts.Table.cellOf(Name) : 0;
  if (!Variable || Variable != Facts.variableOf(Name) ||
      Facts.Table.objectOf(Wait.Op.Object) != Facts.Table.objectOf(Name))
    return false;
  // The variable must not be notified by any path, or through any pointer.
  for (const FunctionId F : Facts.Code.functions()) {
    if (!Typed.types()[F] || Typed.sites().isWrapper(F) ||
        (Wait.UsesEvent && Typed.sites().isEventMethod(F)))
      continue;
    for (const Operation &Op : Typed.types()[F]->Operations) {
      if (Op.Kind != EventKind::Notify)
        continue;
      for (TermId Part = Op.Object; Facts.Table.kind(Part) >= TermKind::Global;
           Part = Facts.Table[Part].Left)
        if (Facts.Table.cellOf(Part) == Variable)
          return false;
    }
  }
  return true;
}

SiteLimit WaitJudge::judgeWait(const NamedOperation &Wait) {
  if (Wait.Op.Kind == EventKind::Block)
    return {
        Verdict::Unknown,
        "whether it ends depends on how often other threads act, which only "
        "a search from a main or a client decides"};
  if (Wait.isTimed())
    return {Verdict::Bounded,
            "it times out, and a loop around it is taken to end"};
  Monitor Waits(Runs, Wait);
  if (SeesAllCode && Waits.Notifiers.empty() && isNeverNotified(Wait) &&
      !Waits.hasLoop())
    if (Confirmation Outcome = confirmNeverNotified(Waits); Outcome.isFound()) {
      Witnesses.push_back(std::move(*Outcome.Evidence));
      return {Verdict::Deadlock};
    }
  if (!Waits.isReached())
    return {Verdict::Unknown, "no run that was tried gets to it"};
  if (!Waits.hasLoop())
    return {Verdict::Unknown,
            "it tests nothing in a loop, so whether it ends depends on the "
            "order of calls outside its monitor"};
  if (!Waits.Notifiers.empty())
    return judgeMonitor(Waits);
  // With no notifier in sight, a search can show a hang but cannot clear one.
  if (isNeverNotified(Wait) && judgeMonitor(Waits).Outcome == Verdict::Deadlock)
    return {Verdict::Deadlock};
  return {Verdict::Unknown, "no code that is analyzed is seen to notify it"};
}

SiteLimit WaitJudge::judgeMonitor(Monitor &Waits) {
  const Project &Code = Typed.Facts.Code;
  std::vector<std::string> Names;
  for (const ir::Symbol Variable : Waits.variables())
    Names.push_back("'" + Code.shortName(Variable).str() + "'");
  const std::string Data = llvm::join(Names, ", ");
  SiteLimit Limit{Verdict::Bounded,
                  "from any state, no one call that changes " + Data +
                      " leaves one sleeper asleep with its condition true"};
  const std::vector<FunctionId> Writers = Waits.writers();
  if (Writers.size() > budget::RolesTried)
    Limit = {Verdict::Unknown, "too many functions change " + Data};
  for (const FunctionId Writer :
       llvm::ArrayRef(Writers).take_front(budget::RolesTried)) {
    RoleOutcome Outcome = runAgainst(Waits, Writer);
    const std::string Name = "'" + Code.name(Writer).str() + "'";
    if (Outcome.Search.isFound()) {
      Witnesses.push_back(std::move(*Outcome.Search.Evidence));
      Limit.Outcome = Verdict::Deadlock;
    } else if (Outcome.Search.Result == SearchResult::OverBudget) {
      Limit.lowerTo({Verdict::Unknown,
                     "the search through " + Name + " was past its budget"});
    } else if (!Outcome.OutsideData.empty()) {
      Limit.lowerTo({Verdict::Unknown, "whether " + Name +
                                           " wakes it depends on " +
                                           Outcome.OutsideData +
                                           ", which lies outside its monitor"});
    }
  }
  return Limit;
}

SiteLimit WaitJudge::judgeJoin(const NamedOperation &Join) const {
  const std::vector<FunctionId> Entries = Typed.joinedAt(Join.Op);
  if (Entries.empty())
    return {Verdict::Unknown,
            "no code that is analyzed is seen to start its thread"};
  const llvm::BitVector Reached = Typed.Facts.Graph.reachableFrom(Entries);
  for (const auto &[Wait, Limit] : Limits)
    if (Reached[Wait.Function] && Limit.Outcome == Verdict::Unknown)
      return {Verdict::Unknown, "its thread may stay at a wait that is unknown",
              Wait};
  return {Verdict::Bounded,
          "its thread is taken to be told to end, and its waits have verdicts "
          "of their own"};
}

} // namespace wakeproof::sites
