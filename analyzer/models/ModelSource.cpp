#include "analyzer/models/Injection.h"

namespace wakeproof {

llvm::StringRef modelSource() {
  return
#include "analyzer/models/ModelSource.inc"
      ;
}

} // namespace wakeproof
