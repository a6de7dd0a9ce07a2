#include "checks/Config.h"
#include "test/fuzz/Fuzzer.h"

void wakeproof::fuzz(llvm::StringRef Bytes) {
  if (const auto C = unlessRefused(parseConfig(Bytes, InputName)))
    require(C->Exclude.empty() ? !C->excludes("a/b.cpp")
                               : C->excludes("a/b.cpp") >= C->excludes("a"),
            "excluding a folder excludes its files");
}
