/// \file
/// What must hold of any module that a reader accepts.

#ifndef WAKEPROOF_TEST_FUZZ_ROUNDTRIP_H
#define WAKEPROOF_TEST_FUZZ_ROUNDTRIP_H

#include "test/fuzz/Fuzzer.h"
#include "usage-solver/ir/Link.h"
#include "usage-solver/ir/Summary.h"
#include "usage-solver/ir/Text.h"
#include "usage-solver/ir/Verify.h"

namespace wakeproof {

inline void requireRoundTrips(const ir::Module &M) {
  const auto Text = [](const ir::Module &Code) {
    return outputOf([&](llvm::raw_ostream &OS) { print(Code, OS); });
  };
  const auto Summary = [](const ir::Module &Code) {
    return outputOf([&](llvm::raw_ostream &OS) { writeSummary(Code, OS); });
  };
  const std::string Printed = Text(M), Stored = Summary(M);
  require(Summary(readBack(ir::parse(Printed, "text"))) == Stored,
          "the text loses nothing");
  require(Text(readBack(ir::readSummary(Stored, "summary"))) == Printed,
          "the summary loses nothing");
  require(toString(verify(ir::link({&M, &M}))).empty(),
          "linking keeps a module valid");
}

} // namespace wakeproof

#endif
