/// \file
/// Writes the net that a search has grown as an ordinary place/transition net
/// with inhibitor arcs, for other tools to read. A cell that holds 0 gets a
/// complement place.
///
/// Invariant: if the search was complete and unreduced, the exported net has
/// its markings.

#ifndef WAKEPROOF_USAGE_SOLVER_ENCODE_EXPORT_H
#define WAKEPROOF_USAGE_SOLVER_ENCODE_EXPORT_H

#include "usage-solver/encode/Encoder.h"

namespace wakeproof {

/// The transitions of \p Grown that fire in \p Seen, with what
/// the encoder checks by itself spelt out in arcs: the cells that an edge
/// reads, and the number of sleepers in each wait set.
petri::Net exportNet(const Encoder &Grown, const petri::Graph &Seen,
                     StateId Start);

} // namespace wakeproof

#endif
