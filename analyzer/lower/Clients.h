/// \file
/// Offers classes and groups of functions as entries, for code without a main.

#ifndef WAKEPROOF_ANALYZER_LOWER_CLIENTS_H
#define WAKEPROOF_ANALYZER_LOWER_CLIENTS_H

#include "analyzer/lower/Definitions.h"
#include "analyzer/lower/UnitLowering.h"

namespace wakeproof::lower {

/// Adds a Client entry for each class of the user's that a client can construct
/// and that may synchronize, and one for each file whose free functions do.
void addClients(UnitLowering &Unit, const Definitions &Defined);

} // namespace wakeproof::lower

#endif
