/// \file
/// What the solver makes of a process, in one word.

#ifndef WAKEPROOF_TEST_UNIT_SCHEDULE_OUTCOME_H
#define WAKEPROOF_TEST_UNIT_SCHEDULE_OUTCOME_H

#include "usage-solver/Solver.h"
#include "usage-solver/proc/Proc.h"

#include <array>
#include <set>

namespace wakeproof {

/// The faults that are found, or else the verdict, or the parser's error. The
/// process may call Hang(), which is a lost wake-up.
inline std::string outcome(const std::string &Text,
                           llvm::StringRef Policy = "any",
                           llvm::StringRef Fairness = "") {
  llvm::Expected<ir::Module> M =
      parseProc("def Hang() = new h in acq(h).wait(h)\n" + Text, "p");
  if (!M)
    return toString(M.takeError());
  SolverOptions Options;
  Options.Policy = cantFail(parseScheduler(Policy));
  if (!Fairness.empty())
    Options.Fairness = cantFail(parseFairness(Fairness));
  const EntryResult Result = solve(*M, M->Entries.front(), Options);
  constexpr std::array Faults = {"lost-wakeup", "lock-cycle", "self-lock",
                                 "lock-leak",   "livelock",   "misuse",
                                 "starvation",  "fork-cycle"};
  constexpr std::array Verdicts = {"deadlock", "unknown", "bounded", "proved"};
  std::set<std::string> Found;
  for (const Witness &W : Result.Witnesses)
    Found.insert(Faults[static_cast<size_t>(W.Kind)]);
  std::string Words;
  for (const std::string &Word : Found)
    Words += (Words.empty() ? "" : " ") + Word;
  return Words.empty() ? Verdicts[static_cast<size_t>(Result.Outcome)] : Words;
}

} // namespace wakeproof

#endif
