#include "petri/Pnml.h"
#include "test/fuzz/Fuzzer.h"

void wakeproof::fuzz(llvm::StringRef Bytes) {
  const auto Written = [](const petri::Net &N) {
    return outputOf([&](llvm::raw_ostream &OS) { writePnml(N, OS); });
  };
  if (const auto N = unlessRefused(petri::readPnml({Bytes, InputName})))
    readBack(petri::readPnml({Written(*N), "output"}));
}
