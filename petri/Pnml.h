/// \file
/// Reads and writes place/transition nets as PNML (ISO/IEC 15909-2).

#ifndef WAKEPROOF_PETRI_PNML_H
#define WAKEPROOF_PETRI_PNML_H

#include "petri/Net.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/MemoryBufferRef.h"
#include "llvm/Support/raw_ostream.h"

namespace wakeproof::petri {

/// Reads the one net of a document in UTF-8, UTF-16, UTF-32 or Latin-1.
/// Whatever would change the net's behaviour and is not understood is an error,
/// which reads "FILE:LINE: cause".
llvm::Expected<Net> readPnml(llvm::MemoryBufferRef Document);

/// Writes UTF-8. Ids are made from positions, so names need not be unique.
void writePnml(const Net &N, llvm::raw_ostream &OS);

} // namespace wakeproof::petri

#endif
