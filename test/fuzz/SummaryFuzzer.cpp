#include "test/fuzz/RoundTrip.h"

void wakeproof::fuzz(llvm::StringRef Bytes) {
  // Next to no mutant would get past the checksum on its own.
  const std::string Sealed = outputOf([&](llvm::raw_ostream &OS) {
    ir::sealSummary(Bytes.substr(ir::SummaryHeaderSize), OS);
  });
  for (const llvm::StringRef Input : {Bytes, llvm::StringRef(Sealed)})
    if (const auto M = unlessRefused(ir::readSummary(Input, InputName)))
      requireRoundTrips(*M);
}
