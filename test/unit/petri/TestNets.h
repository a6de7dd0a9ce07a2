/// \file
/// Nets for tests: written as text, or drawn at random.

#ifndef WAKEPROOF_TEST_UNIT_PETRI_TESTNETS_H
#define WAKEPROOF_TEST_UNIT_PETRI_TESTNETS_H

#include "petri/Firing.h"

#include "llvm/ADT/StringRef.h"

namespace wakeproof::petri {

/// Each line or ";"-separated part is a marking, "a b*2", or a transition,
/// "a b*2 ?read !inhibitor*3 -> c". A transition is named by its text.
Net parseNet(llvm::StringRef Text);

PlaceId placeNamed(const Net &N, llvm::StringRef Name);

/// A small net with weights, read arcs and inhibitor arcs, often unbounded.
Net randomNet(unsigned Seed);

} // namespace wakeproof::petri

#endif
