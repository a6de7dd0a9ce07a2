#include "checks/SiteMerger.h"

#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof {

/// The search of the main that \p OfSites belongs to, if it saw all its runs.
static const EntryResult *finishedMain(const EntryResult &OfSites,
                                       ArrayRef<EntryResult> Results) {
  const auto *Main = find_if(Results, [&](const EntryResult &R) {
    return !R.isOfSites() && OfSites.EntryPlace.Line != 0 &&
           R.EntryPlace == OfSites.EntryPlace;
  });
  return Main != Results.end() && Main->Outcome != Verdict::Unknown &&
                 (Main->Outcome != Verdict::Bounded || !Main->StoppedEarly)
             ? Main
             : nullptr;
}

SiteMerger::SiteMerger(ArrayRef<EntryResult> Results) {
  for (const EntryResult &Result : Results)
    if (Result.isOfSites())
      addSites(Result, finishedMain(Result, Results));
  for (const EntryResult &Result : Results) {
    if (Result.isOfSites())
      continue;
    for (const Witness &W : Result.Witnesses)
      Witnesses.emplace_back(&Result, &W);
    for (const SourcePlace &Wait : Result.Waits)
      if (const auto It = Sites.find({Wait, SiteKind::Wait});
          It != Sites.end() && It->second.Outcome == Verdict::Unknown &&
          Result.Outcome >= Verdict::Bounded) {
        It->second.Outcome = Verdict::Bounded;
        It->second.Reason = "no run of " + quote(Result.Entry) +
                            " hangs here; beyond those, " + It->second.Reason;
      }
  }
  for (const EntryResult &Result : Results)
    if (Result.isOfSites() && !finishedMain(Result, Results))
      for (const Witness &W : Result.Witnesses)
        if (!isKnown(W))
          Witnesses.emplace_back(&Result, &W);

  for (const Witness *W : make_second_range(Witnesses))
    for (StuckThread Stuck : W->Stuck)
      if (const SiteResult *At = moveToSite(Stuck)) {
        SiteResult &Site = Sites[{At->Place, At->Kind}];
        Site.Outcome = Verdict::Deadlock;
        Site.Reason = "a finding shows the hang";
        Site.ReasonPlace = {};
      }
}

void SiteMerger::addSites(const EntryResult &Result, const EntryResult *Main) {
  for (SiteResult Site : Result.Sites) {
    if (Main &&
        (Main->Outcome == Verdict::Proved || Site.Outcome < Verdict::Bounded)) {
      const bool HasFinding = Main->Outcome == Verdict::Deadlock;
      Site.Outcome = HasFinding ? Verdict::Unknown : Main->Outcome;
      Site.Reason = HasFinding ? "the search of main ended at another hang"
                               : "from main, " + Main->Reason;
      Site.ReasonPlace = Main->ReasonPlace;
    }
    const auto [It, IsNew] = Sites.try_emplace({Site.Place, Site.Kind}, Site);
    if (!IsNew && std::tie(Site.Outcome, Site.Reason) <
                      std::tie(It->second.Outcome, It->second.Reason))
      It->second = std::move(Site);
  }
}

std::vector<SiteResult> SiteMerger::sites() const {
  const auto All = make_second_range(Sites);
  return {All.begin(), All.end()};
}

const SiteResult *SiteMerger::moveToSite(StuckThread &Stuck) const {
  if (Stuck.At == Obstacle::Loop || Stuck.At == Obstacle::Destroy)
    return nullptr;
  const SiteKind Kind =
      Stuck.At == Obstacle::Join ? SiteKind::Join
      : Stuck.At == Obstacle::Sleep || Stuck.At == Obstacle::Other
          ? SiteKind::Wait
          : SiteKind::Lock;
  std::vector<SourcePlace> Places = {Stuck.Place};
  // Only a lock that is taken right here stands for a thread that goes on.
  if (Stuck.At != Obstacle::None && Stuck.At != Obstacle::Once)
    append_range(Places, Stuck.Callers);
  const std::vector<std::string> Functions = Stuck.CallerFunctions;
  const SiteResult *Site = nullptr;
  // The use of an event is a site above the event's own wait.
  for (const auto [Depth, Place] : enumerate(Places))
    if (const auto It = Sites.find({Place, Kind});
        It != Sites.end() && (!Site || Kind == SiteKind::Wait)) {
      Site = &It->second;
      if (Depth == 0)
        continue;
      Stuck.Place = Place;
      Stuck.Function = Site->Function;
      Stuck.Callers.assign(Places.begin() + Depth + 1, Places.end());
      Stuck.CallerFunctions =
          ArrayRef(Functions).drop_front(std::min(Depth, Functions.size()));
    }
  return Site;
}

void SiteMerger::moveToSite(ScheduleStep &Step) const {
  if (!is_contained({Action::Lock, Action::LockShared, Action::Sleep},
                    Step.Kind))
    return;
  const SiteKind Kind =
      Step.Kind == Action::Sleep ? SiteKind::Wait : SiteKind::Lock;
  if (Sites.contains({Step.Place, Kind}))
    return;
  const auto Site = find_if(Step.Callers, [&](const SourcePlace &Caller) {
    return Sites.contains({Caller, Kind});
  });
  if (Site == Step.Callers.end())
    return;
  Step.Place = *Site;
  Step.Callers.erase(Step.Callers.begin(), Site + 1);
}

const SiteResult *SiteMerger::siteAt(const SourcePlace &Place) const {
  const auto It = Sites.lower_bound({Place, SiteKind::Lock});
  return It != Sites.end() && It->first.first == Place ? &It->second : nullptr;
}

/// Drops the wrapper's own fields from the name of a lock: the site of
/// "db.mutex.raw" calls it "db.mutex".
static void dropWrapperFields(Witness &W, const std::string &Lock,
                              const SiteResult &Site) {
  const StringRef Wrapper = identifierOf(Site.Object);
  const size_t At = findWord(Lock, Wrapper);
  if (At == StringRef::npos || identifierOf(Lock) == Wrapper)
    return;
  const std::string Shorter = Lock.substr(0, Lock.find('.', At));
  std::vector<std::string *> Names;
  for (ScheduleStep &Step : W.Schedule) {
    Names.push_back(&Step.Object);
    append_range(Names, make_pointer_range(Step.Held));
  }
  for (StuckThread &Stuck : W.Stuck) {
    Names.insert(Names.end(), {&Stuck.Object, &Stuck.Mutex});
    append_range(Names, make_pointer_range(Stuck.Held));
  }
  // Two locks must not get one name.
  if (none_of(Names, [&](const std::string *Name) { return *Name == Shorter; }))
    for (std::string *Name : Names)
      if (*Name == Lock)
        *Name = Shorter;
}

Witness SiteMerger::atSites(Witness W) const {
  for (ScheduleStep &Step : W.Schedule)
    moveToSite(Step);
  for (StuckThread &Stuck : W.Stuck)
    moveToSite(Stuck);
  for (const StuckThread &Stuck : W.Stuck)
    if (const SiteResult *Site = siteAt(Stuck.Place);
        Site && Stuck.At == Obstacle::Lock)
      dropWrapperFields(W, std::string(Stuck.Object), *Site);
  for (const ScheduleStep &Step : W.Schedule)
    if (const SiteResult *Site = siteAt(Step.Place);
        Site && Step.Kind == Action::Lock)
      dropWrapperFields(W, std::string(Step.Object), *Site);
  return W;
}

/// Whether a search has found the fault of \p New, perhaps with another thread
/// as its victim.
bool SiteMerger::isKnown(const Witness &New) const {
  const Witness Mine = atSites(New);
  const StuckThread &Blamed = Mine.Stuck.front();
  const auto KeyPlace = [](const Witness &W) {
    return W.KeyStep ? W.Schedule[*W.KeyStep].Place : SourcePlace();
  };
  return any_of(Witnesses, [&](const Found &Known) {
    if (Known.first->isOfSites())
      return false;
    const Witness Theirs = atSites(*Known.second);
    if (Mine.KeyStep && KeyPlace(Mine) == KeyPlace(Theirs))
      return true;
    // Two cycles that share one site are two faults.
    if (Mine.Kind == Fault::LockCycle && Theirs.Kind == Fault::LockCycle)
      return all_of(Mine.Stuck, [&](const StuckThread &Member) {
        return any_of(Theirs.Stuck, [&](const StuckThread &Stuck) {
          return Stuck.Place == Member.Place ||
                 (Member.At == Stuck.At && siteAt(Stuck.Place) &&
                  siteAt(Member.Place) &&
                  siteAt(Stuck.Place)->Object == siteAt(Member.Place)->Object);
        });
      });
    return any_of(Theirs.Stuck, [&](const StuckThread &Stuck) {
      return Stuck.Place == Blamed.Place ||
             // Where both know the lock that leaks, that has decided.
             (Mine.Kind == Fault::LockLeak && Theirs.Kind == Fault::LockLeak &&
              !siteAt(KeyPlace(Theirs)) &&
              Known.second->Stuck.front().Place.File == Blamed.Place.File &&
              identifierOf(Stuck.Object) == identifierOf(Blamed.Object));
    });
  });
}

} // namespace wakeproof
