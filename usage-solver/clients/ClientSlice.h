/// \file
/// The slice of a class under a client that calls some of its methods, with the
/// context and the budget that all searches of that slice share.
///
/// Invariant: routine 0 is the harness. It takes the number of threads and of
/// calls, so one slice serves clients of each size.

#ifndef WAKEPROOF_USAGE_SOLVER_CLIENTS_CLIENTSLICE_H
#define WAKEPROOF_USAGE_SOLVER_CLIENTS_CLIENTSLICE_H

#include "usage-solver/Solver.h"
#include "usage-solver/search/Exploration.h"

namespace wakeproof {

class ClientSlice {
public:
  ClientSlice(ModuleView &View, const ir::Entry &E,
              std::vector<ir::Symbol> Methods, const SolverOptions &Options,
              llvm::ArrayRef<ir::Symbol> SetUp = {});

  /// Whether anything but the harness synchronizes, or polls.
  bool synchronizes() const;
  /// The routine of each method, or NoRoutine where slicing left nothing.
  std::vector<RoutineId> methodRoutines() const;
  /// Whether one of the methods may join a thread.
  bool clientsCanJoin() const;

  const ir::Entry &Class;
  const std::vector<ir::Symbol> Methods;
  const Program Code;
  SearchContext Context;
  const uint64_t Budget;
};

} // namespace wakeproof

#endif
