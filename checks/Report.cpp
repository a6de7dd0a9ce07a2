#include "checks/Report.h"

#include "checks/Fingerprint.h"
#include "checks/Fixes.h"
#include "checks/FormerFingerprint.h"
#include "checks/NoLint.h"
#include "checks/SiteMerger.h"
#include "checks/wording/Diagnosis.h"
#include "checks/wording/Names.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/STLExtras.h"

#include <map>

using namespace llvm;

namespace wakeproof {
namespace {

struct Candidate {
  Finding Worded;
  std::vector<CauseKey> Causes;
  /// The count of the filter that hides it, or null.
  unsigned HiddenCounts::*HiddenBy = nullptr;
};

/// Of two candidates with one cause, the earlier one is shown.
bool comesBefore(const Finding &A, const Finding &B) {
  const auto Rank = [](const Finding &F) {
    std::vector<std::pair<StringRef, SourcePlace>> Steps;
    for (const ScheduleNote &Step : F.Schedule)
      Steps.emplace_back(Step.Text, Step.Place);
    return std::make_tuple(F.Place, F.Check, F.Advice.Place, F.Schedule.size(),
                           F.Evidence.Schedule.size(), StringRef(F.Entry),
                           StringRef(F.Message), std::move(Steps));
  };
  return A.Place != B.Place ? A.Place < B.Place : Rank(A) < Rank(B);
}

std::vector<Candidate> wordWitnesses(const SiteMerger &Merged, Sources &Files,
                                     Report &R) {
  std::vector<Candidate> Candidates;
  for (const auto &[Result, Original] : Merged.witnesses()) {
    if (const StringRef Flaw = findFlaw(*Original); !Flaw.empty()) {
      R.Failures.push_back(
          {Result->EntryPlace.File, "internal error: " + Flaw.str()});
      continue;
    }
    const Witness W = withoutIdleThreads(Merged.atSites(*Original));
    const Story S(W, Files);
    Diagnosis D = diagnose(S);
    Finding F = describe(S, D);
    F.Entry = Result->isOfSites() ? W.Threads.front() : Result->Entry;
    F.Blocked = blockedThreads(Story(*Original, Files));
    F.FormerFingerprints = {formerFingerprint(*Original, Files)};
    // The two analyses name an object in their own ways, but share its site.
    for (FaultPart &Part : F.Parts)
      if (const SiteResult *Site = Merged.siteAt(Part.Place)) {
        Part.Function = withoutPlace(Site->Function);
        Part.Object = identifierOf(Site->Object);
      }
    Candidates.push_back({std::move(F), std::move(D.Causes)});
  }
  sort(Candidates, [](const Candidate &A, const Candidate &B) {
    return comesBefore(A.Worded, B.Worded);
  });
  return Candidates;
}

void applyFilters(std::vector<Candidate> &Candidates, Sources &Files,
                  const ReportOptions &Options, Report &R) {
  NoLintComments Comments(Files);
  for (Candidate &C : Candidates) {
    const Finding &F = C.Worded;
    if (!Options.Checks.isEnabled(F.Check))
      C.HiddenBy = &HiddenCounts::ByChecks;
    else if (Options.Keep && !Options.Keep(F))
      C.HiddenBy = &HiddenCounts::ByPath;
    else if (Options.ObeysNoLint &&
             Comments.suppresses(F.Place, checkFor(F.Check).Name))
      C.HiddenBy = &HiddenCounts::ByNoLint;
  }
  for (const auto &[Place, Reason] : Comments.errors())
    R.Failures.push_back(
        {Place.File, "line " + std::to_string(Place.Line) + ": " + Reason});
}

std::vector<std::vector<Candidate *>>
groupByCause(std::vector<Candidate> &Candidates) {
  IntEqClasses Classes(Candidates.size());
  std::map<std::pair<Fault, CauseKey>, unsigned> FirstWith;
  for (const auto &[Index, C] : enumerate(Candidates))
    for (const CauseKey &Key : C.Causes)
      Classes.join(
          Index,
          FirstWith.try_emplace({C.Worded.Check, Key}, Index).first->second);
  Classes.compress();
  std::vector<std::vector<Candidate *>> Groups(Classes.getNumClasses());
  for (const auto &[Index, C] : enumerate(Candidates))
    Groups[Classes[Index]].push_back(&C);
  return Groups;
}

/// Picks the one that speaks for \p Group, and lets it name the other places.
Candidate &merge(ArrayRef<Candidate *> Group) {
  const auto IsShown = [](const Candidate *C) { return !C->HiddenBy; };
  const auto *Shown = find_if(Group, IsShown);
  if (Shown == Group.end())
    return *Group.front();
  Finding &F = (*Shown)->Worded;
  for (const Candidate *Other : Group)
    if (Other != *Shown)
      append_range(F.FormerFingerprints, Other->Worded.FormerFingerprints);
  std::set<SourcePlace> Named;
  for (const StuckThread &Stuck : F.Evidence.Stuck)
    Named.insert(Stuck.Place);
  for (const Candidate *Other : make_filter_range(Group, IsShown))
    if (Named.insert(Other->Worded.Place).second)
      F.Context.push_back({"the same cause can also leave " +
                               Other->Worded.Blocked.front().Thread +
                               " stuck here",
                           Other->Worded.Place});
  return **Shown;
}

std::optional<Fix> confirmedFix(const Finding &F, Sources &Files,
                                const ReportOptions &Options) {
  if (Options.ConfirmFix)
    for (const Fix &Proposal : proposeFixes(F.Evidence, Files))
      if (Options.ConfirmFix(F, Proposal))
        return Proposal;
  return std::nullopt;
}

std::vector<EntryVerdict> collectVerdicts(ArrayRef<EntryResult> Results) {
  std::vector<EntryVerdict> Verdicts;
  for (const EntryResult &R : Results)
    if (!R.isOfSites())
      Verdicts.push_back({R.Entry, R.EntryPlace, R.Outcome, R.Reason,
                          R.ReasonPlace, R.Waits, R.UnreachedWaits,
                          R.Markings});
  sort(Verdicts, [](const EntryVerdict &A, const EntryVerdict &B) {
    return std::tie(A.Place, A.Entry, A.Outcome, A.Reason) <
           std::tie(B.Place, B.Entry, B.Outcome, B.Reason);
  });
  return Verdicts;
}

std::vector<LockNesting> collectNestings(ArrayRef<EntryResult> Results) {
  std::vector<LockNesting> All;
  for (const EntryResult &R : Results)
    append_range(All, R.Nestings);
  sort(All, [](const LockNesting &A, const LockNesting &B) {
    return std::tie(A.Outer, A.Inner, B.IsOnCycle, A.Place) <
           std::tie(B.Outer, B.Inner, A.IsOnCycle, B.Place);
  });
  All.erase(llvm::unique(All,
                         [](const LockNesting &A, const LockNesting &B) {
                           return A.Outer == B.Outer && A.Inner == B.Inner;
                         }),
            All.end());
  return All;
}

} // namespace

Report makeReport(ArrayRef<EntryResult> Results, Sources &Files,
                  const ReportOptions &Options) {
  Report R;
  R.Verdicts = collectVerdicts(Results);
  const SiteMerger Merged(Results);
  R.Sites = Merged.sites();
  R.Nestings = collectNestings(Results);
  std::vector<Candidate> Candidates = wordWitnesses(Merged, Files, R);
  applyFilters(Candidates, Files, Options, R);

  std::vector<Candidate *> Chosen;
  for (const std::vector<Candidate *> &Group : groupByCause(Candidates))
    Chosen.push_back(&merge(Group));
  // They point into Candidates, which is sorted.
  sort(Chosen);

  // Hidden findings count too, so that hiding one renames no other.
  std::vector<Finding *> All;
  for (Candidate *C : Chosen)
    All.push_back(&C->Worded);
  assignFingerprints(All, Files);

  for (Candidate *C : Chosen) {
    if (C->HiddenBy) {
      ++(R.Hidden.*C->HiddenBy);
      continue;
    }
    C->Worded.Repair = confirmedFix(C->Worded, Files, Options);
    R.Findings.push_back(std::move(C->Worded));
  }
  return R;
}

bool touches(const Finding &F, function_ref<bool(StringRef)> Matches) {
  const auto IsInFile = [&](const auto &Part) {
    return !Part.Place.File.empty() && Matches(Part.Place.File);
  };
  const auto PassesThrough = [&](const StuckThread &Stuck) {
    return any_of(Stuck.Callers,
                  [&](const SourcePlace &Call) { return Matches(Call.File); });
  };
  return IsInFile(F) || IsInFile(F.Blocked.front()) ||
         any_of(notesOf(F), IsInFile) ||
         any_of(F.Evidence.Stuck, PassesThrough);
}

StringRef siteKindName(SiteKind Kind) {
  static constexpr StringLiteral Names[] = {"lock", "wait", "join"};
  return Names[static_cast<size_t>(Kind)];
}

StringRef verdictName(Verdict Outcome) {
  switch (Outcome) {
  case Verdict::Deadlock:
    return "deadlock";
  case Verdict::Unknown:
    return "unknown";
  case Verdict::Bounded:
    return "bounded";
  case Verdict::Proved:
    return "proved";
  }
  llvm_unreachable("unknown verdict");
}

Expected<Verdict> parseRequirement(StringRef Text) {
  for (const Verdict Outcome : {Verdict::Proved, Verdict::Bounded})
    if (Text == verdictName(Outcome))
      return Outcome;
  return createStringError("cannot require '" + Text +
                           "'; the choices are proved and bounded");
}

std::string describeSite(const SiteResult &Site) {
  return "this " + siteKindName(Site.Kind).str() +
         (Site.Object.empty()
              ? ""
              : (Site.Kind == SiteKind::Wait ? " on " : " of ") +
                    quote(Site.Object)) +
         (Site.Outcome == Verdict::Deadlock ? " is a " : " is ") +
         verdictName(Site.Outcome).str() + ": " + Site.Reason;
}

bool fallsShort(const Report &R, std::optional<Verdict> Required) {
  const auto IsWeaker = [&](const auto &Item) {
    return Item.Outcome < *Required;
  };
  return Required && (R.IsVacuous || any_of(R.Verdicts, IsWeaker) ||
                      any_of(R.Sites, IsWeaker));
}

int exitStatus(const Report &R, std::optional<Verdict> Required) {
  if (!R.Failures.empty())
    return 2;
  return fallsShort(R, Required) || !R.Findings.empty() ? 1 : 0;
}

} // namespace wakeproof
