#include "test/fuzz/RoundTrip.h"
#include "usage-solver/proc/Proc.h"

void wakeproof::fuzz(llvm::StringRef Bytes) {
  if (const auto M = unlessRefused(parseProc(Bytes, InputName)))
    requireRoundTrips(*M);
}
