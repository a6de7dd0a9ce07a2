/// \file
/// Gives every lock, wait and join of a linked module a verdict, without
/// running the program from its start.
///
///     project/   what is stored where, and who calls whom
///     typing/    a usage for each function; the sites; the lock order
///     confirm/   runs of the candidates, from an unknown state
///     monitors/  the same for each wait, on the data that it tests
///
/// Each candidate has a budget and a result of its own, so none hides another.

#ifndef WAKEPROOF_USAGE_SOLVER_SITES_SITEANALYSIS_H
#define WAKEPROOF_USAGE_SOLVER_SITES_SITEANALYSIS_H

#include "usage-solver/Solver.h"

namespace wakeproof::sites {

/// How much of the code a module has.
enum class Coverage : uint8_t {
  Program, ///< A main, which makes all calls.
  Files,   ///< Some files of a project.
  Project, ///< All files of a project, which other code may call.
};

/// Deterministic. See EntryResult::Sites for what the result holds.
EntryResult analyzeSites(const ir::Module &M, Coverage Covers,
                         const SolverOptions &Options);

} // namespace wakeproof::sites

#endif
