#include "analyzer/driver/FixTrial.h"

#include "analyzer/driver/Pipeline.h"
#include "checks/Fingerprint.h"
#include "checks/Fixes.h"

using namespace llvm;
using namespace wakeproof;

/// A fingerprint ends in a count, which shifts when a like finding goes.
static std::string identityOf(const Finding &F) {
  return hashOf(F.Fingerprint).str();
}

static bool hasAllOf(std::map<std::string, int> Whole,
                     const std::map<std::string, int> &Part) {
  return all_of(
      Part, [&](const auto &Fact) { return Fact.second <= Whole[Fact.first]; });
}

FixTrial::FixTrial(const Outcome &Before, const SolveOptions &Solving,
                   Sources &Files, Reanalysis Again)
    : SourceRoot(Solving.SourceRoot), Files(Files), Again(std::move(Again)),
      Original(factsOf(Before, Files)) {}

FixTrial::Facts FixTrial::factsOf(Outcome Done, Sources &Texts) const {
  Done.Scope = {};
  SolveOptions Unfiltered;
  Unfiltered.SourceRoot = SourceRoot;
  Report R =
      reportOf(std::move(Done), Unfiltered, Texts, {.ObeysNoLint = false});
  Facts Result;
  for (const Finding &F : R.Findings)
    ++Result.Findings[identityOf(F)];
  for (const EntryVerdict &V : R.Verdicts) {
    std::string Entry = V.Place.File + ":" + V.Entry;
    ++Result.Entries[Entry];
    Result.Unknown[Entry] += V.Outcome == Verdict::Unknown ? 1 : 0;
  }
  for (const FailedFile &F : R.Failures)
    ++Result.Failures[F.File];
  return Result;
}

bool FixTrial::passes(ArrayRef<const Finding *> Fixed, ArrayRef<Edit> Edits) {
  std::optional<Buffers> Edited = expectedToOptional(applyEdits(Edits, Files));
  if (!Edited)
    return false;
  Sources Texts = Files;
  for (const auto &[File, Text] : *Edited)
    Texts.setBuffer(File, Text);
  Facts After = factsOf(Again(*Edited), Texts);
  // With these counted in, only what was not to be fixed may be left.
  for (const Finding *F : Fixed)
    ++After.Findings[identityOf(*F)];
  return hasAllOf(Original.Findings, After.Findings) &&
         hasAllOf(Original.Unknown, After.Unknown) &&
         hasAllOf(Original.Failures, After.Failures) &&
         hasAllOf(After.Entries, Original.Entries);
}

bool FixTrial::confirms(const Finding &F, const Fix &Proposal) {
  return passes({&F}, Proposal.Edits);
}

bool FixTrial::passTogether(ArrayRef<const Finding *> Fixed) {
  std::vector<Edit> Edits;
  for (const Finding *F : Fixed)
    append_range(Edits, F->Repair->Edits);
  // Each has passed alone.
  return Fixed.size() < 2 || passes(Fixed, Edits);
}

void FixTrial::keepFixesThatCombine(MutableArrayRef<Finding> Findings) {
  std::vector<Finding *> Fixable;
  for (Finding &F : Findings)
    if (F.Repair)
      Fixable.push_back(&F);
  if (passTogether(Fixable))
    return;
  std::vector<const Finding *> Kept;
  for (Finding *F : Fixable) {
    Kept.push_back(F);
    if (!passTogether(Kept)) {
      Kept.pop_back();
      F->Repair.reset();
    }
  }
}
