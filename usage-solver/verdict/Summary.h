/// \file
/// What an inquiry contributes to its entry's result.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_SUMMARY_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_SUMMARY_H

#include "usage-solver/Solver.h"
#include "usage-solver/verdict/Inquiry.h"

namespace wakeproof {

/// Adds the witnesses, and what was covered.
void collect(Inquiry &Done, EntryResult &Result);
/// Sets the verdict from the witnesses and from \p Worst.
void conclude(EntryResult &Result, const std::optional<Caveat> &Worst);
/// Prints the stage that the options ask for, if any.
void dump(Inquiry &Done, const SolverOptions &Options);
std::string pastBudget(uint64_t Markings);

} // namespace wakeproof

#endif
