/// \file
/// Guesses a general reason why some markings are unreachable.

#ifndef WAKEPROOF_PETRI_PROOF_GUESS_H
#define WAKEPROOF_PETRI_PROOF_GUESS_H

#include "petri/proof/Samples.h"

namespace wakeproof::petri {

/// A short cube that holds no sample, and holds the marking \p Example of \p C.
/// No sample may lie in \p C. \p Implied is what is known to follow from it.
///
/// A guess that covers all of \p C is preferred to one that covers only a part
/// unless it is longer by more than \p Tolerance.
Cube guessAround(const Cube &C, const Cube &Implied, const Marking &Example,
                 size_t Tolerance, Samples &Reachable);

} // namespace wakeproof::petri

#endif
