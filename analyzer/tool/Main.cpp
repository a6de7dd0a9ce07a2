#include "analyzer/driver/Version.h"

#include "llvm/Support/raw_ostream.h"

int main() {
  llvm::errs() << "wakeproof " << wakeproof::toolVersion()
               << ": error: this build has no commands\n";
  return 2;
}
