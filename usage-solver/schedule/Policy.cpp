#include "usage-solver/schedule/Policy.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <array>

namespace wakeproof {

// Each in the order of its enumeration.
static constexpr std::array<llvm::StringRef, 6> SchedulerNames = {
    "any",         "cyclic",      "persistent",
    "cooperative", "preemptions", "fair-threads"};
static constexpr std::array<llvm::StringRef, 5> FairnessNames = {
    "none", "impartial", "live", "weak", "strong"};

llvm::Expected<Scheduler> parseScheduler(llvm::StringRef Text) {
  const auto [Name, Number] = Text.split(':');
  if (const auto *It = llvm::find(SchedulerNames, Name);
      It != SchedulerNames.end()) {
    Scheduler Result{static_cast<Scheduler::Sort>(It - SchedulerNames.begin())};
    const bool IsCyclic = Result.Kind == Scheduler::Cyclic;
    const bool NeedsBound = Result.Kind == Scheduler::Preemptions;
    const uint32_t Least = IsCyclic ? 1 : 0;
    Result.Bound = Least;
    if (Name == Text ? !NeedsBound
                     : (IsCyclic || NeedsBound) &&
                           !Number.getAsInteger(10, Result.Bound) &&
                           Result.Bound >= Least)
      return Result;
  }
  return llvm::createStringError(
      "unknown scheduler '" + Text +
      "'; the valid ones are any, cyclic, cyclic:K (K from 1), persistent, "
      "cooperative, preemptions:K (K from 0), fair-threads");
}

llvm::Expected<petri::Fairness> parseFairness(llvm::StringRef Text) {
  if (const auto *It = llvm::find(FairnessNames, Text);
      It != FairnessNames.end())
    return static_cast<petri::Fairness>(It - FairnessNames.begin());
  return llvm::createStringError("unknown fairness '" + Text +
                                 "'; the valid ones are " +
                                 llvm::join(FairnessNames, ", "));
}

std::string nameOf(Scheduler Policy) {
  std::string Name = SchedulerNames[Policy.Kind].str();
  if (Policy.Kind == Scheduler::Preemptions || Policy.Bound > 1)
    Name += ":" + std::to_string(Policy.Bound);
  return Name;
}

std::string nameOf(petri::Fairness Assumed) {
  return FairnessNames[static_cast<size_t>(Assumed)].str();
}

} // namespace wakeproof
