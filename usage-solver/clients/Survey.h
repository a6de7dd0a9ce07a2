/// \file
/// Looks into a class whose clients are too large to search.
///
/// Each input gets one value, so that a call has few runs. Each method is
/// called alone, and what it does there says which pairs of methods are
/// candidates for a hang. Only those pairs are searched together.

#ifndef WAKEPROOF_USAGE_SOLVER_CLIENTS_SURVEY_H
#define WAKEPROOF_USAGE_SOLVER_CLIENTS_SURVEY_H

#include "usage-solver/clients/ClientSlice.h"

namespace wakeproof {

/// Adds what it finds to \p Result, and says how far it got.
Caveat survey(ClientSlice &Clients, const SolverOptions &Options,
              EntryResult &Result);

} // namespace wakeproof

#endif
