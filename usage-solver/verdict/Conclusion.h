/// \file
/// Puts what searches have found into an entry's result, and draws the verdict
/// from it.
///
/// Invariant: the verdict is Deadlock if there is a witness. Without one, it is
/// the limit of the worst caveat, and Proved only if there is no caveat.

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
