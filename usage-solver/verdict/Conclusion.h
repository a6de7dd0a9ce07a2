/// \file
/// What an inquiry contributes to its entry's result.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_CONCLUSION_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_CONCLUSION_H

#include "usage-solver/Solver.h"
#include "usage-solver/verdict/SearchDriver.h"

namespace wakeproof {

/// Adds the witnesses, and what was covered.
void collect(SearchDriver &Done, EntryResult &Result);
/// Sets the verdict from the witnesses and from \p Worst.
void conclude(EntryResult &Result, const std::optional<Caveat> &Worst);
/// Applies the fork rule and prints a stage, if the options ask for that.
void inspect(SearchDriver &Done, const SolverOptions &Options,
             EntryResult &Result);
/// Notes the files and the waits of \p P.
void collectCode(const Program &P, EntryResult &Result);
std::string pastBudget(uint64_t Markings);

} // namespace wakeproof

#endif
