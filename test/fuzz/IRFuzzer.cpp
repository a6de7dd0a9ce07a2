#include "test/fuzz/RoundTrip.h"

void wakeproof::fuzz(llvm::StringRef Bytes) {
  if (const auto M = unlessRefused(ir::parse(Bytes, InputName)))
    requireRoundTrips(*M);
}
