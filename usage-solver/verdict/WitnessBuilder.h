/// \file
/// Turns a path of the net into a witness: a counterexample trace in the names
/// of the source.
///
/// Invariant: a witness is built only from a path that replays, and its first
/// stuck thread is the one to blame.

#ifndef WAKEPROOF_USAGE_SOLVER_VERDICT_WITNESSBUILDER_H
#define WAKEPROOF_USAGE_SOLVER_VERDICT_WITNESSBUILDER_H

#include "usage-solver/verdict/Blame.h"

namespace wakeproof {

/// \p Stem leads to the hang, and \p Loop goes round it if threads still move.
/// None if the path does not replay.
std::optional<Witness> witnessOfHang(const Exploration &Run, const Hang &Found,
                                     llvm::ArrayRef<TransitionId> Stem,
                                     llvm::ArrayRef<TransitionId> Loop);

/// The last transition of \p Path commits the misuse.
std::optional<Witness> witnessOfMisuse(const Exploration &Run,
                                       llvm::ArrayRef<TransitionId> Path);

} // namespace wakeproof

#endif
