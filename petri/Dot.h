/// \file
/// Draws nets for Graphviz.

#ifndef WAKEPROOF_PETRI_DOT_H
#define WAKEPROOF_PETRI_DOT_H

#include "petri/Net.h"

#include "llvm/Support/raw_ostream.h"

namespace wakeproof::petri {

/// Places are ellipses, transitions boxes; an inhibitor arc ends in a circle.
void writeDot(const Net &N, llvm::raw_ostream &OS);

} // namespace wakeproof::petri

#endif
